"""Reads CIF, POSCAR and extended xyz files, through ASE."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from lattice_grw.errors import InputError, install_command
from lattice_grw.spaces.periodic.crystal import (
    Crystal,
    check_occupancies,
    crystal_of,
    periodic_vectors,
)
from lattice_grw.textfile import FilePath

# Images of an atom under two symmetries are one atom if they are this close, in angstroms.
_SAME_PLACE = 0.1
_SYMMETRY_TAGS = (
    "_space_group_symop_operation_xyz",
    "_space_group_symop.operation_xyz",
    "_symmetry_equiv_pos_as_xyz",
)
_NUMBER_TAGS = "_space_group_it_number", "_space_group.it_number", "_symmetry_int_tables_number"
_SYMBOL_TAGS = "_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m"

_REAL = r"[ \t]*+[-+]?+(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?+"
# For each format, a pattern for the start of its text, and one for its file's name.
_FORMATS = {
    "CIF": (r"(?ims).*?^[ \t]*_cell[_.]length_a\b", r".*\.m?cif"),
    "POSCAR": (
        rf"(?i).*\n(?:{_REAL})++.*\n(?:(?:{_REAL}){{3}}.*\n){{3}}(?:.*\n){{1,2}}?"
        r"(?:\s*+s.*\n)?\s*+(?:d|c|k|direct\b.*|cart.*)[ \t]*\n",
        r"(.*\.)?(poscar|contcar)|.*\.vasp",
    ),
    "extended xyz": (
        r"\s*+\d+[ \t]*\n(?:.*\b(?i:lattice|properties) *="
        r"|.*\n[ \t]*[A-Z][a-z]?(?:[ \t]+[-+]?\d*\.\d\S*){3})",
        r".*\.extxyz",
    ),
}


def crystal_format(path: FilePath, start: str) -> str | None:
    """The crystal format of a file whose text begins with `start`, if it has one."""
    name = re.sub(r"\.(gz|bz2|xz)$", "", Path(path).name.lower())
    by_text = (kind for kind, (text, _) in _FORMATS.items() if re.match(text, start))
    by_name = (kind for kind, (_, names) in _FORMATS.items() if re.fullmatch(names, name))
    return next(by_text, None) or next(by_name, None)


def read_crystal(text: str, kind: str) -> Crystal:
    """Reads a text in the format `kind`. An error is a clause, for the caller to complete."""
    try:
        import ase  # noqa: F401
    except ImportError:
        raise InputError(
            f"this is a crystal in the {kind} format, which is read through ASE. Install that "
            f"with `{install_command('ase')}`"
        ) from None
    read = {"CIF": _read_cif, "POSCAR": _read_poscar, "extended xyz": _read_xyz}[kind]
    try:
        with warnings.catch_warnings(action="ignore"):
            count, crystal = read(text)
    except InputError:
        raise
    except Exception as error:  # ASE reports a damaged file with errors of many kinds.
        cause = f"{type(error).__name__}: {str(error)[:200]}".rstrip(": ")
        raise InputError(
            f"ASE cannot read this as {kind} ({cause}). The file may be damaged or incomplete"
        ) from error
    several = f"Warning: the file holds {count:,} structures, and only the last was used."
    return crystal._replace(notes=(several,) * (count > 1) + crystal.notes)


def _read_poscar(text: str) -> tuple[int, Crystal]:
    from ase.io.vasp import read_vasp

    lines = text.split("\n")
    if counts := re.match(r"[\d \t]+\d|\d", lines[5]):  # VASP 4 does not name the elements.
        lines.insert(5, "X " * len(counts[0].split()))
    return 1, crystal_of(read_vasp(io.StringIO("\n".join(lines))))


def _read_xyz(text: str) -> tuple[int, Crystal]:
    from ase.io import read

    frames = list(read(io.StringIO(text.strip() + "\n"), index=":", format="extxyz"))
    return len(frames), crystal_of(frames[-1])


def _read_cif(text: str) -> tuple[int, Crystal]:
    """ASE parses the file, and the symmetries are applied here.

    ASE's own reader mixes the listed symmetries with those of a standard setting, and doubles
    atoms whose coordinates have three digits.
    """
    from ase.io.cif import parse_cif

    start = re.search(r"(?im)^[ \t]*data_", text)
    text = text[start.start() :] if start else f"data_\n{text}"
    blocks = [block for block in parse_cif(io.StringIO(text)) if block.has_structure()]
    if not blocks:
        raise InputError("the CIF lists no atoms with elements and coordinates")
    block, atoms = blocks[-1], blocks[-1].get_unsymmetrized_structure()
    if atoms.cell.rank < 3:
        raise InputError("the CIF must give all three lengths and all three angles of the cell")
    symbols = atoms.get_chemical_symbols()
    labels = block.get("_atom_site_label", symbols)
    check_occupancies(zip(labels, block.get("_atom_site_occupancy", []), strict=False))
    rotations, shifts, notes = _symmetries(block, atoms.cell)
    images = np.einsum("sij,aj->asi", rotations, atoms.get_scaled_positions()) + shifts
    images = images.reshape(-1, 3).round(12) % 1
    symbols = np.repeat(symbols, len(shifts))
    kept = _distinct(images, symbols, atoms.cell.lengths())
    positions = atoms.cell.cartesian_positions(images[kept])
    crystal = Crystal(periodic_vectors(atoms.cell), positions, symbols[kept].tolist(), notes)
    return len(blocks), crystal


def _first_of(block: Any, tags: tuple[str, ...]) -> Any:
    return next((block[tag] for tag in tags if block.get(tag, "?") not in ("?", ".")), None)


def _symmetries(block: Any, cell: Any) -> tuple[np.ndarray, np.ndarray, tuple[str, ...]]:
    """The rotations and shifts that the file lists, or else those of its space group, and notes."""
    from ase.spacegroup.spacegroup import Spacegroup, SpacegroupError, parse_sitesym

    if listed := _first_of(block, _SYMMETRY_TAGS):
        rotations, shifts = parse_sitesym([listed] if isinstance(listed, str) else listed)
        return rotations, shifts, ()
    if any("symop" in tag for tag in block):
        raise InputError(f"the CIF must list its symmetries under {_SYMMETRY_TAGS[0]}")
    symbol, _, choice = str(_first_of(block, _SYMBOL_TAGS) or "P1").partition(":")
    group = Spacegroup(int(_first_of(block, _NUMBER_TAGS) or 0) or symbol.strip())
    choice = choice.strip() or str(block.get("_symmetry_space_group_setting", ""))
    if group.lattice == "R":
        choice = "1" if abs(cell.angles()[2] - 120) < 0.01 else "2"
    try:
        settings = [group, Spacegroup(group.no, 2)]
    except SpacegroupError:
        settings = [group]
    group = settings[-1] if choice == "2" else group
    # In the orthorhombic and monoclinic groups, the axes too can be chosen in several ways.
    letters = [re.sub(r"[\s_]", "", each).lower() for each in (symbol, group.symbol)]
    other_axes = 3 <= group.no <= 74 and letters[0] != letters[1]
    warning = (
        f"Warning: the CIF lists no symmetry operators, so setting {group.setting} of the space "
        f"group {group.symbol} was assumed. If the file has another origin or other axes, the "
        "atoms are misplaced: list its operators."
    )
    rotations, shifts = map(np.array, zip(*group.get_symop(), strict=True))
    return rotations, shifts, (warning,) * (other_axes or (len(settings) > 1 and not choice))


def _distinct(images: np.ndarray, symbols: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The indices of the first atom at each place. `images` are fractional coordinates."""
    from scipy.spatial import KDTree

    tree = KDTree(images * lengths % lengths, boxsize=lengths)
    kept, seen = [], np.zeros(len(images), bool)
    for index, point in enumerate(tree.data):
        if not seen[index]:
            same = tree.query_ball_point(point, _SAME_PLACE)
            if len(elements := sorted(set(symbols[same]))) > 1:
                raise InputError(
                    f"{' and '.join(elements)} share a site, so each has a partial occupancy and "
                    "the structure is not one periodic graph. Keep one of them"
                )
            seen[same] = True
            kept.append(index)
    return np.array(kept)
