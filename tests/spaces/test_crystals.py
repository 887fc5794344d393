"""Crystals as people hold them: CIF, POSCAR, extended xyz, ASE, pymatgen and Systre's blocks."""

import gzip
import itertools
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace

import ase.io
import numpy as np
import pytest
from ase import Atoms, build
from support import grw, grw_json, refusal

import lattice_grw
from lattice_grw import InputError, Lattice
from lattice_grw.spaces.lookup import space_of
from lattice_grw.spaces.periodic.facts import coordination_sequence

FILES = Path(__file__).parent / "crystals"
CELL = "".join(f"_cell_length_{axis} 4\n" for axis in "abc") + "".join(
    f"_cell_angle_{angle} 90\n" for angle in ("alpha", "beta", "gamma")
)
ATOMS = "loop_\n_atom_site_label\n_atom_site_fract_x\n_atom_site_fract_y\n_atom_site_fract_z\n"


def shells(lattice, **options):
    return coordination_sequence(space_of(lattice, **options).cell, 5)[1:]


def notes(lattice, **options):
    return " ".join(space_of(lattice, **options).notes())


@pytest.fixture
def saved(tmp_path):
    def save(text, name="crystal.txt"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("name", "dimension", "expected"),
    [
        ("body-centred.cif", 3, [8, 26, 56, 98]),
        ("POSCAR", 2, [3, 6, 9, 12]),
        ("crystal.xyz", 3, [12, 42, 92, 162]),
        ("net.pgr", 2, [4, 4, 12, 8]),
        ("slab-vacuum.toml", 2, [8, 25, 36, 48]),
    ],
)
def test_each_format_is_known_by_its_text(name, dimension, expected, tmp_path):
    (row,) = grw_json("lattices", FILES / name)["rows"]
    assert (row["dimension"], row["coordination_sequence"][1:5]) == (dimension, expected)
    text = (FILES / name).read_text().replace("\n", "\r\n")
    (tmp_path / "a.txt").write_text(text, encoding="utf-16", newline="")
    (tmp_path / "b").write_bytes(gzip.compress(text.encode("utf-8-sig")))
    for other in tmp_path.iterdir():
        assert space_of(other).cell == space_of(FILES / name).cell


@pytest.mark.parametrize("format", [None, "cif", "vasp", "extxyz"])
@pytest.mark.parametrize(
    ("atoms", "twin"),
    [
        (build.bulk("Si", cubic=True), "diamond"),
        (build.bulk("NaCl", "rocksalt", a=5.64), "z3"),
        (build.bulk("Mg"), "hcp"),  # Its two shortest distances differ by 0.4%.
        (build.graphene(vacuum=6, size=(2, 1, 1)), "honeycomb"),
        (build.fcc111("Cu", (1, 1, 1), vacuum=5), "triangular"),
        (Atoms("C", cell=[9, 1.3, 9], pbc=True), "z1"),
    ],
)
def test_a_crystal_is_the_lattice_of_the_catalogue(atoms, twin, format, tmp_path):
    if format:
        ase.io.write(tmp_path / "saved", atoms, format=format)
    space = space_of(tmp_path / "saved" if format else atoms)
    assert space.cell.dimension == space_of(twin).cell.dimension
    assert coordination_sequence(space.cell, 7) == coordination_sequence(space_of(twin).cell, 7)
    assert "nearest shell of neighbours" in space.notes()[0]


def test_the_fewest_shells_that_connect_are_bonded_and_named():
    tall = Atoms("Po", cell=[3, 3, 4.5], pbc=True)
    assert space_of(tall).cell.degrees == [10]
    assert "3 nearest shells of neighbours, at the distances 3, 4.243, 4.5" in notes(tall)
    graphite = build.graphene()
    graphite.cell[2], graphite.pbc = [0, 0, 3.35], True
    assert (space_of(graphite).cell.dimension, shells(graphite)[0]) == (3, 14)
    with pytest.raises(InputError, match="infinitely many pieces"):
        space_of(graphite, neighbours=1)


def test_thermal_noise_does_not_split_a_shell():
    atoms = build.bulk("Cu", cubic=True) * 2
    atoms.rattle(0.02, seed=1)
    assert shells(atoms) == [12, 42, 92, 162]
    assert "Warning: the next shell" in notes(build.bulk("Be"))


@pytest.mark.parametrize("options", [{"neighbours": 2}, {"cutoff": 3.1}])
def test_the_options_choose_other_bonds(options):
    iron = FILES / "body-centred.cif"
    assert shells(iron, **options) == [14, 50, 110, 194]
    assert space_of(iron, **options).parameters() == {"lattice": str(iron), **options}
    assert "2 nearest shells" in notes(iron, **options)
    assert space_of(iron).parameters() == {"lattice": str(iron)}


def test_the_options_apply_to_any_lattice_with_distances(saved):
    king = [8, 16, 24, 32]
    assert shells("z2", neighbours="2") == shells("z2", cutoff="sqrt(2)") == king
    assert shells(Lattice(basis=np.eye(2), cutoff=1), neighbours=2) == king
    assert shells(saved("basis = [[1, 0], [0, 1]]"), neighbours=2) == king
    for other in ("tree:3", "cycle:5", "z3-deleted:0.5", FILES / "net.pgr"):
        with pytest.raises(InputError, match="cutoff"):
            space_of(other, cutoff=2)
    with pytest.raises(InputError, match="not both"):
        space_of("z2", neighbours=1, cutoff=1)


def test_a_sheet_or_wire_may_lie_anywhere_in_its_cell():
    slab = build.fcc100("Ni", (1, 1, 3), vacuum=8, periodic=True)
    tube = build.nanotube(4, 0, vacuum=6)
    for atoms, dimension in ((slab, 2), (tube, 1)):
        expected = shells(atoms)
        for change in itertools.permutations([[1, 0, 1], [0, 1, 0], [1, 1, 2]], 3):
            moved = atoms.copy()
            moved.pbc = True
            moved.translate(-moved.get_center_of_mass())
            moved.set_cell(change @ moved.cell.array)
            moved.wrap()
            cell = space_of(moved).cell
            assert (cell.dimension, shells(moved)) == (dimension, expected)
            assert cell.bond_range == pytest.approx(space_of(atoms).cell.bond_range)
    assert shells(slab) == [8, 25, 36, 48]


def test_a_flat_sheet_has_two_coordinates():
    assert len(space_of(FILES / "POSCAR").origin.position) == 2


def test_heights_left_as_fractions_are_never_silent():
    assert "Warning" in notes(FILES / "slab-fractional.toml")
    assert "fractional" in notes(FILES / "slab-fractional.toml")
    basis = [[3.86, 0], [-1.93, "1.93 * sqrt(3)"]]
    silicene = [[0, 0, 0], ["2/3", "1/3", 0.45]]
    assert notes(Lattice(basis=basis, sites=silicene, fractional=True, neighbours=1)) == ""


@pytest.mark.parametrize("atoms", [build.bulk("Si"), build.graphene(), build.graphene(vacuum=7)])
def test_a_lattice_takes_the_cell_of_ase(atoms):
    for keys in (
        {"sites": atoms.positions},
        {"sites": atoms.positions, "neighbours": 1},
        {"sites": atoms.get_scaled_positions()[:, : sum(atoms.pbc)], "fractional": True},
    ):
        if not keys.get("fractional") or atoms.cell.rank == sum(atoms.pbc):
            assert shells(Lattice(basis=atoms.cell, **keys)) == shells(atoms)


class Structure(list):
    """Has the attributes of pymatgen's Structure that are read. Like it, it is a sequence."""

    def __init__(self, *occupancies):
        super().__init__(SimpleNamespace(species=each) for each in occupancies)
        self.lattice = SimpleNamespace(matrix=4 * np.eye(3), pbc=(True,) * 3)
        self.cart_coords, self.species = [[0, 0, 0], [2, 2, 2]], ["Cs+", "Cl-"]
        self.is_ordered = all(set(each.values()) == {1} for each in occupancies)


def test_a_structure_of_pymatgen():
    salt = Structure({"Cs+": 1}, {"Cl-": 1})
    assert shells(salt, origin="Cl1") == [8, 26, 56, 98]
    assert space_of(salt).name == "CsCl"
    with pytest.raises(InputError, match=r"Cs\+ has the partial occupancy 0\.7"):
        space_of(Structure({"Cs+": 0.7, "K+": 0.3}, {"Cl-": 1}))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("_atom_site_occupancy\nFe1 0 0 0 0.5\nNi1 0 0 0 0.5", "Fe1 has the partial occupancy 0.5"),
        ("_atom_site_occupancy\nFe1 0 0 0 1\nO1 .5 .5 .5 0.93(2)", "O1 has the partial occupancy"),
        ("Fe1 0 0 0\nNi1 0 0 0", "Fe and Ni share a site"),
    ],
)
def test_partial_occupancy_is_refused(rows, words, saved):
    path = saved(f"data_a\n{CELL}{ATOMS}{rows}\n", "a.cif")
    assert words in refusal("returns", path)
    if "share" not in words:
        with pytest.raises(InputError, match="partial occupancy"):
            space_of(ase.io.read(path))


@pytest.mark.parametrize(
    ("symmetry", "rows", "degree", "warns"),
    [
        ("", "_atom_site_occupancy\nPo1 0 0 0 ?", 6, False),
        ("loop_\n_space_group_symop_operation_xyz\nx,y,z\n1/2+x,1/2+y,1/2+z", "Fe 0 0 0", 8, False),
        ("_symmetry_space_group_name_H-M 'F m -3 m'", "Al1 0 0 0", 12, False),
        ("_symmetry_space_group_name_H-M 'F d -3 m :2'", "C1 .125 .125 .125", 4, False),
        ("_symmetry_Int_Tables_number 227", "C1 0 0 0", 4, True),
    ],
)
def test_the_symmetry_of_a_cif(symmetry, rows, degree, warns, saved):
    path = saved(f"data_a\n{CELL}{symmetry}\n{ATOMS}{rows}\n")
    assert set(space_of(path).cell.degrees) == {degree}
    assert ("lists no symmetry operators" in notes(path)) == warns


def test_thirds_with_three_digits_do_not_double_an_atom(saved):
    cell = CELL.replace("_c 4", "_c 6.53").replace("gamma 90", "gamma 120")
    path = saved(f"data_a\n{cell}_space_group_IT_number 194\n{ATOMS}Mg1 0.333 0.667 0.25\n")
    assert space_of(path).cell.degrees == [12, 12]


def test_a_poscar_that_names_no_elements_and_a_trajectory(saved):
    assert shells(saved((FILES / "POSCAR").read_text().replace(" C  \n", ""))) == [3, 6, 9, 12]
    assert "holds 2 structures" in notes(saved((FILES / "crystal.xyz").read_text() * 2))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("water.xyz", "3\nwater\nO 0.0 0.0 0.1\nH 0.0 0.8 -0.5\nH 0.0 -0.8 -0.5", "not periodic"),
        ("a.xyz", '2\nLattice="9 0 0 0 9 0 0 0 9"\nN 0 0 0\nN 0 0 1.1', "such as a molecule"),
        ("a.xyz", '2\nLattice="9 0 0 0 9 0 0 0 9"\nN 0 0 0', "damaged or incomplete"),
        ("POSCAR", "title\n1.0\n", "damaged or incomplete"),
        ("POSCAR", "", "POSCAR is empty"),
        ("a.pgr", " \n", "a.pgr is empty"),
        ("a.cif", f"data_a\n{CELL}", "lists no atoms"),
        ("a.cif", f"data_a\n{ATOMS}C 0 0 0\n", "three lengths"),
        ("a.pgr", "PERIODIC_GRAPH\nEDGES\n1 1 1 0\n1 1 0 1", "line 1: this block has no END"),
        ("a.pgr", "PERIODIC_GRAPH\nEDGES\n1 1 1 0\n1 1 1\nEND", "line 4: an edge must be"),
        ("a.cgd", "CRYSTAL\nNAME dia\nGROUP Fd-3m\nEND", "save it as an archive"),
    ],
)
def test_bad_files(name, text, words, saved):
    assert words in refusal("lattices", saved(text, name))


def test_without_ase_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "ase", None)
    assert f"{sys.executable} -m pip install ase" in refusal("returns", FILES / "POSCAR")
    assert shells(FILES / "net.pgr") == [4, 4, 12, 8]


def test_blocks_are_chosen_by_name(saved):
    path = saved(
        '# two nets\nperiodic_graph\nname "my chain"\nedge a b 1 # along\nb a\nend\n'
        "PERIODIC_GRAPH\nID square\nEDGES 1 1 1 0\n1 1 0 1\n1 1 -1 0\nEND\n"
    )
    assert shells(f"{path}:my chain", origin="b") == [2, 2, 2, 2]
    assert shells(f"{path}:square") == [4, 8, 12, 16]
    assert "Name a net" in refusal("returns", path)
    assert [row["net"] for row in grw_json("lattices", path)["rows"]] == ["my chain", "square"]


@pytest.mark.parametrize(
    "command",
    [
        "lattices",
        "exact --steps 2",
        "trace --steps 9",
        "returns --steps 9 --walks 9",
        "range --steps 9 --walks 9",
        "returns --walks 9 --sweep 'steps=4 9'",
    ],
)
def test_every_command_takes_a_crystal_and_names_its_shells(command):
    name, *options = shlex.split(command)
    asked = (name, FILES / "POSCAR", *options)
    assert "the nearest shell of neighbours" in " ".join(grw(*asked).stdout.split())
    result = grw_json(*asked, "--neighbours", 2)
    assert "2 nearest shells" in str(result)
    assert result["parameters"]["neighbours"] == 2


def test_a_walk_on_a_structure_is_stored_and_asked_again(tmp_path):
    iron, store = build.bulk("Fe"), tmp_path / "iron.grw"
    result = lattice_grw.returns(iron, cutoff=2.9, steps=9, walks=9, store=store)
    assert "walk on Fe (bonds up to length 2.9)" in repr(result)
    assert "2 nearest shells" in repr(lattice_grw.report(store))
    assert lattice_grw.returns(**result.parameters).rows == result.rows
    with pytest.raises(InputError, match="differs in lattice"):
        lattice_grw.returns(iron, steps=9, store=store)


def test_lattices_advises_no_option_that_it_lacks(saved):
    for text in ("my title\n1 2 3\n2 3 4\n", "0 1\n1 0\n", "1 2\n3 4\n", "a b c d\ne f g h\n"):
        message = refusal("lattices", saved(text))
        assert "grw cover" in message
        assert "--" not in message
