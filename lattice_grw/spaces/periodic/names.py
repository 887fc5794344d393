"""Finds what a user means by a lattice, and by one of its sites."""

import os
import re
from dataclasses import replace
from typing import Any, NamedTuple

from lattice_grw.errors import InputError, suggestion, unknown
from lattice_grw.quantities import parse_count, parse_fraction
from lattice_grw.spaces.periodic import catalogue
from lattice_grw.spaces.periodic.aliases import usual_name
from lattice_grw.spaces.periodic.archive import read_net, split_name
from lattice_grw.spaces.periodic.cell import MAX_DIMENSION, MAX_SITES, DescribedCell
from lattice_grw.spaces.periodic.crystal import Crystal, crystal_of, is_structure
from lattice_grw.spaces.periodic.crystal_file import crystal_format, read_crystal
from lattice_grw.spaces.periodic.description import KEYS, BondOptions, describe
from lattice_grw.spaces.periodic.own import Lattice
from lattice_grw.spaces.periodic.systre_file import Net, has_blocks, read_nets
from lattice_grw.spaces.toml_file import REMARKS, naming, read_toml
from lattice_grw.textfile import FilePath, expanded, open_text, read_text

NAMES = (
    *catalogue.NAMED,
    *(f"{name}:W" for name in catalogue.WIDTHS),
    f"{catalogue.SPARSE}:EPS",
    *catalogue.ALIASES,
)


class UnknownLattice(InputError):
    """No periodic lattice has this name, though another kind of graph may."""


class Found(NamedTuple):
    """The lattice's usual name and its cell. `eps` is the EPS of z3-deleted:EPS."""

    name: str
    source: DescribedCell
    eps: float | None = None


def is_reserved(text: str) -> bool:
    """Whether this name means the catalogue's lattice even if a file has the same name."""
    family = re.sub(r"^z\^", "z", text.strip().lower().partition(":")[0])
    return re.sub("[_ ]", "-", family) in catalogue.RESERVED


def is_file(given: object) -> bool:
    """Unlike Path.is_file, this is False for a name too long to be a path."""
    return isinstance(given, str | os.PathLike) and os.path.isfile(expanded(given))  # noqa: PTH113


def start_of(path: FilePath) -> str:
    """Enough of a file's text to tell its format."""
    with open_text(path) as file:
        return file.read(10**5)


def several_nets(lattice: object) -> list[Net]:
    """The nets to choose from, if this names a Systre file and none of its nets. Otherwise []."""
    if not isinstance(lattice, str | os.PathLike) or is_reserved(text := os.fspath(lattice)):
        return []
    if is_file(text) and has_blocks(start_of(text)):
        nets = read_nets(text)
        return nets if len(nets) > 1 else []
    path, name = split_name(text) or (None, None)
    return read_nets(path) if path and not name else []


def look_up(lattice: Any, bonds: BondOptions) -> Found:
    """Finds a lattice from a name, a file, a Lattice, an ase.Atoms or a pymatgen Structure."""
    if isinstance(lattice, Lattice):
        return Found(lattice.name, lattice._build(bonds) if any(bonds) else lattice._as_given)
    if is_structure(lattice):
        with naming("this structure"):
            crystal = crystal_of(lattice)
            return Found(crystal.formula, _describe_crystal(crystal, bonds))
    if not isinstance(lattice, str | os.PathLike):
        raise InputError(
            "A lattice is a name such as 'z3', a file's path, a Lattice, an ase.Atoms or a "
            f"pymatgen Structure, not {lattice!r}."
        )
    text = os.fspath(lattice)
    if is_reserved(text) or not is_file(text):
        family, colon, argument = usual_name(text).partition(":")
        if found := _in_catalogue(family, argument if colon else None):
            return _with_other_bonds(found, bonds) if any(bonds) else found
        if re.fullmatch(r"z\d+", family) and not colon:
            raise InputError(f"There is no lattice {text}: Z^d runs from z1 to z{MAX_DIMENSION}.")
    start = start_of(text) if is_file(text) else ""
    if is_file(text) and not start.strip():
        raise InputError(f"{text} is empty.")
    if net := (text, "") if has_blocks(start) else split_name(text):
        if any(bonds):
            raise InputError(
                "A Systre net has no distances, so it takes no --neighbours or --cutoff."
            )
        return Found(text, read_net(*net))
    if kind := crystal_format(text, start):
        structure = read_text(text, most=10**8)
        with naming(text):
            return Found(text, _describe_crystal(read_crystal(structure, kind), bonds))
    is_a_path = os.sep in text or text.lower().endswith((".toml", ".xyz", ".pgr", ".cgd"))
    if is_a_path or os.path.exists(expanded(text)):  # noqa: PTH110
        return Found(text, read_toml(text, lambda keys: describe(_checked_keys(keys), bonds)))
    raise UnknownLattice(f"There is no lattice or file {text!r}.{suggestion(text, NAMES)}")


def _describe_crystal(crystal: Crystal, bonds: BondOptions) -> DescribedCell:
    described = describe(crystal.description(), bonds, is_crystal=True)
    return replace(described, notes=described.notes + crystal.notes)


def _checked_keys(document: dict[str, Any]) -> dict[str, Any]:
    for key in document:
        if key not in KEYS + REMARKS:
            raise unknown("key", key, KEYS + REMARKS)
    sites = document.get("sites")
    for key in KEYS if isinstance(sites, dict) else ():
        if key in sites and key not in document:  # type: ignore[operator]
            raise InputError(f"what follows [sites] belongs to it: put {key} above that line")
    return document


def _with_other_bonds(found: Found, bonds: BondOptions) -> Found:
    """Joins the sites of a lattice of the catalogue by distance, which keeps its symmetries."""
    if found.eps is not None:
        raise InputError(
            f"The bonds of {found.name} are fixed, so it takes no --neighbours or --cutoff."
        )
    cell = found.source.cell
    with naming(found.name):
        rebonded = describe({"basis": cell.basis, "sites": cell.sites, "fractional": False}, bonds)
    return Found(found.name, replace(found.source, cell=rebonded.cell, notes=rebonded.notes))


def _in_catalogue(family: str, argument: str | None) -> Found | None:
    if family in catalogue.NAMED and argument is None:
        return Found(family, DescribedCell(catalogue.NAMED[family][1](), transitive=True))
    if family in catalogue.WIDTHS:
        _, build, least = catalogue.WIDTHS[family]
        width = parse_count(argument or "", f"W in {family}:W", least=least, most=MAX_SITES)
        return Found(
            f"{family}:{width}", DescribedCell(build(width), transitive=family == "cylinder")
        )
    if family == catalogue.SPARSE:
        eps = float(parse_fraction(argument or "", f"EPS in {family}:EPS"))
        if not 0 < eps < 1:
            raise InputError(f"EPS in {family}:EPS must be above 0 and below 1, not {argument}.")
        return Found(f"{family}:{eps}", DescribedCell(catalogue.hypercubic(3)), eps)
    return None


def site_number(site: object, source: DescribedCell) -> int:
    """Finds a site by its name, or by its number from 0 if none of the names is a number."""
    text, names, count = str(site), source.names, len(source.cell.sites)
    if text in names:
        return names.index(text)
    if not any(name.isdecimal() for name in names) and text in map(str, range(count)):
        return int(text)
    if names:
        raise unknown("origin site", text, names)
    sites = f"sites are numbered from 0 to {count - 1}" if count > 1 else "only site is 0"
    raise InputError(f"The origin cannot be site {text!r}: this cell's {sites}.")
