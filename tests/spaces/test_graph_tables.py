"""Tables that are not edge lists, as files, arrays, lists and data frames; and unread formats."""

import gzip
import io
import itertools
import re
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from support import grw_json, refusal

from lattice_grw import InputError
from lattice_grw.spaces import lines
from lattice_grw.spaces.finite.load import request

INPUTS = Path(__file__).parent / "inputs"
MEMORY = 10**9


def edges_of(given, **keywords):
    graph, _ = request(given, 0, MEMORY, **keywords).load(MEMORY)
    tails = np.repeat(range(graph.vertices), graph.degrees).tolist()
    arcs = zip(tails, graph.neighbours.tolist(), strict=True)
    return {frozenset(str(graph.labels[end]) for end in arc) for arc in arcs}


def as_set(edges, shift=0):
    return {frozenset(str(end + shift if shift else end) for end in edge) for edge in edges}


def offered(given):
    """The graph that each flag of the refusal leads to, by the flag's value."""
    with pytest.raises(InputError) as refused:
        edges_of(given)
    flags = re.findall(r"(?:Give|or) --(\w+) (\S+) if", str(refused.value))
    return {value: edges_of(given, **{name: value}) for name, value in flags}


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


def text(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def forms(saved):
    """The same rows in each form that can hold them."""

    def each(rows):
        yield from (rows, saved(text(rows)), saved(text(rows, ",")))
        if len(set(map(len, rows))) == 1:
            frame = pd.DataFrame(rows)
            yield from (np.array(rows), np.array(rows, float), frame)
            yield saved(frame.to_csv())

    return each


@pytest.mark.parametrize(
    ("name", "vertices", "edges"),
    [
        ("neighbours.txt", 30, 60),
        ("bond-coordinates.txt", 15, 22),
        ("sparse-print.txt", 7, 12),
        ("dynamic.konect", 4, 3),
        ("hash.sif", 4, 3),
        ("exponent.gml", 2, 1),
        ("negative.net", 3, 3),
    ],
)
def test_kinds_of_file_that_people_have(name, vertices, edges):
    graph, _ = request(INPUTS / name, 0, MEMORY).load(MEMORY)
    assert (graph.vertices, graph.edges) == (vertices, edges)


@pytest.mark.parametrize(
    ("power", "product"),
    [("6^2", "6x6"), ("4**3", "4x4x4"), ("5\u00b2", "5x5"), ("4^2x3", "4x4x3"), ("10^1", "10")],
)
def test_a_power_of_a_torus_is_its_dimension(power, product):
    assert edges_of(f"torus:{power}") == edges_of(f"torus:{product}")


def test_elsewhere_a_power_is_a_number():
    assert len(edges_of("cycle:6^2")) == 36
    assert "too large" in refusal("cover", "torus:10^30")


GRAPHS = {
    "torus": nx.grid_2d_graph(4, 5, periodic=True),
    "cube": nx.hypercube_graph(3),
    "open grid": nx.grid_2d_graph(3, 4),
    "tree": nx.barabasi_albert_graph(20, 1, seed=1),
}


@pytest.mark.parametrize("padding", [None, -1, 0, 9999])
@pytest.mark.parametrize("name", GRAPHS)
def test_neighbour_tables(forms, name, padding):
    graph = nx.convert_node_labels_to_integers(GRAPHS[name])
    width = max(degree for _, degree in graph.degree)
    for base, indexed, counted in itertools.product((0, 1), repeat=3):
        rows = [
            [vertex + base] * indexed
            + [len(graph[vertex])] * counted
            + [other + base for other in sorted(graph[vertex])]
            + [padding] * (0 if padding is None else width - len(graph[vertex]))
            for vertex in graph
        ]
        for given in forms(rows):
            assert edges_of(given) == as_set(graph.edges, base)


def test_neighbour_tables_in_other_layouts(saved, monkeypatch):
    graph = nx.random_regular_graph(3, 400, seed=1)
    rows, expected = [list(graph[vertex]) for vertex in range(400)], as_set(graph.edges)
    assert edges_of(np.array(rows).T) == expected
    for top in ("400\n", "400 3\n", "nn1 nn2 nn3\n", "0 1 2\n", "A cubic graph, by row\n"):
        assert edges_of(saved(top + text(rows))) == expected
    assert edges_of(saved(text([f"{v}:", *graph[v]] for v in graph))) == expected
    named = [[f"v{vertex}" for vertex in (own, *graph[own])] for own in graph]
    assert edges_of(named) == as_set((f"v{one}", f"v{other}") for one, other in graph.edges)
    monkeypatch.setattr(lines, "_PIECE", 500)
    assert edges_of(saved(text(rows))) == expected


def test_a_neighbour_table_with_a_mistake_is_refused(forms):
    rows = np.loadtxt(INPUTS / "neighbours.txt", int)
    rows[7, 3] = 20
    for given in forms(rows.tolist()):
        with pytest.raises(InputError, match="not symmetric: of 7 and 13"):
            edges_of(given)


def test_lists_of_forward_neighbours_and_of_two_neighbours_need_a_flag(saved):
    forward = [[(i + step) % 27 for step in (1, 3, 9)] for i in range(27)]
    assert offered(saved(text(forward)))["neighbours"] == as_set(
        nx.circulant_graph(27, [1, 3, 9]).edges
    )
    ring = [[(i - 1) % 9, (i + 1) % 9] for i in range(9)]
    assert offered(ring) == {"neighbours": as_set(nx.cycle_graph(9).edges), "1,2": as_set(ring)}


def bonds(graph):
    place = {v: [round(x, 4) for x in graph.nodes[v].get("pos", v)] for v in graph}
    return [[*place[one], *place[other]] for one, other in graph.edges]


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(3, 4),
        nx.grid_2d_graph(4, 5, periodic=True),
        nx.grid_graph([2, 3, 3]),
        nx.hexagonal_lattice_graph(2, 2),
        nx.random_geometric_graph(15, 0.5, seed=1),
    ],
)
def test_bonds_as_coordinates(forms, graph):
    rows = bonds(graph)
    for each in (rows, [[*row, 0.5] for row in rows], [[i, *row] for i, row in enumerate(rows)]):
        for given in forms(each):
            assert nx.is_isomorphic(nx.Graph(map(tuple, edges_of(given))), graph)


def test_coordinates_in_other_layouts(saved):
    grid = nx.grid_2d_graph(3, 4)
    rows, expected = np.array(bonds(grid)), as_set(grid.edges)
    assert edges_of(rows.reshape(-1, 2, 2)) == edges_of(rows[:, [0, 2, 1, 3]]) == expected
    assert edges_of(saved("x1,y1,x2,y2\n0,0,0,1\n")) == as_set([((0, 0), (0, 1))])
    rounded = rows + np.random.default_rng(1).uniform(-1e-4, 1e-4, rows.shape)
    assert nx.is_isomorphic(nx.Graph(map(tuple, edges_of(rounded))), grid)


@pytest.mark.parametrize("columns", [1, 2, 3, 4])
def test_edges_with_weights_and_times_pass_for_nothing_else(saved, columns):
    random = np.random.default_rng(columns)
    for seed in range(10):
        edges = list(nx.barabasi_albert_graph(40, 2, seed=seed).edges)
        extra = np.column_stack([random.integers(1, 6, (76, 3)), 10**9 + np.arange(76)])
        rows = np.column_stack([edges, extra[:, 4 - columns :]])
        assert edges_of(saved(text(rows))) == as_set(edges)


def test_incidence_tables(saved):
    frame = pd.DataFrame([[1, 0, 1], [1, 1, 0], [0, 0, 1], [1, 0, 0]], list("pqrs"), list("xyz"))
    for given in (frame, frame > 0, saved(frame.to_csv()), saved(frame.to_string(), "printed")):
        assert edges_of(given) == as_set(["px", "pz", "qx", "qy", "rz", "sx"])
    assert offered(saved(text(frame.to_numpy())))["incidence"] >= as_set([("L1", "R3")])
    both = offered(INPUTS / "incidence.csv")
    assert (len(both["incidence"]), len(both["vertex-edge"])) == (4, 2)
    row = grw_json("cover", INPUTS / "incidence.csv", "--format", "incidence", "--walks", 2)
    assert (row["rows"][0]["vertices"], row["rows"][0]["edges"]) == (5, 4)
    wheel = nx.wheel_graph(6)
    signed = nx.incidence_matrix(wheel, oriented=True).toarray()
    assert edges_of(signed) == edges_of(signed.T) == as_set(wheel.edges)
    assert offered(abs(signed))["vertex-edge"] == as_set(wheel.edges)


def test_printed_sparse_matrices(saved):
    wheel = nx.wheel_graph(6)
    assert edges_of(saved(str(nx.adjacency_matrix(wheel)))) == as_set(wheel.edges)
    octave = "Compressed Column Sparse (rows = 3, cols = 3, nnz = 2 [22%])\n\n"
    entries = "  (2, 1) -> 0.5\n  (3, 2) -> 1\n"
    assert edges_of(saved(f"A =\n\n{octave}{entries}")) == as_set([(1, 2), (2, 3)])
    assert edges_of(saved('"  (0, 1)"\t"1"\n"  (1, 2)"\t"1"\n')) == as_set([(0, 1), (1, 2)])
    with pytest.raises(InputError, match="leaves entries out"):
        edges_of(saved(str(nx.adjacency_matrix(nx.wheel_graph(60)))))
    with pytest.raises(InputError, match="not square"):
        edges_of(saved(str(scipy.sparse.csr_array(np.ones((2, 3))))))


@pytest.mark.parametrize("names", [("u", "v"), ("person", "friend")])
def test_a_data_frames_index_may_hold_the_ends(names):
    rows = [(i, (i + k) % 9, 1 + i % 3, 1 + (i + k) % 4) for i in range(9) for k in (1, 2)]
    frame, ends = pd.DataFrame(rows, columns=[*names, "lanes", "grade"]), list(names)
    expected = as_set(row[:2] for row in rows)
    with_key = frame.assign(key=0, osmid=[[1, 2]] * 18).set_index([*names, "key"])
    for given in (frame.set_index(ends), frame.set_index(names[0]), frame.groupby(ends).size()):
        assert edges_of(given) == expected
    assert edges_of(with_key) == edges_of(with_key, columns=names) == expected
    assert edges_of(with_key, columns=(1, 2)) == as_set(r[2:] for r in rows if r[2] != r[3])
    assert edges_of(frame.rename_axis("id")) == edges_of(frame[::-1]) == expected


def test_konect_keeps_what_is_there_at_the_end(saved):
    events = "1 2 -1 7\n1 2 +1 5\n2 3 +1 1\n3 2 -1 2\n3 4 +1 1\n3 4 -1 2\n3 4 +1 3\n"
    assert edges_of(saved("% sym dynamic\n" + events)) == as_set(["34"])
    assert edges_of(saved("% asym dynamic\n" + events)) == as_set(["23", "34"])
    assert edges_of(saved("% sym signed\n" + events)) == as_set(["12", "23", "34"])


def test_sif_names_may_begin_with_a_comment_mark(saved):
    content = "# a comment\n#x pp #y\n%z pd #y\n1 pp 2 #x\n#not an interaction\n"
    expected = as_set([("#x", "#y"), ("%z", "#y"), "12", ("1", "#x")])
    assert edges_of(saved(content, "a.sif")) == expected
    assert edges_of(saved("#a\tpp\t#b c\n#b c\tpp\t#d\n", "a.sif")) == as_set(
        [("#a", "#b c"), ("#b c", "#d")]
    )


GML = "graph [\nnode [ id 0 ]\nnode [ id 1 ]\n{}\nedge [ source 0 target 1 {} ]\n]\n"
PAJEK = "*Vertices 3\n*Edges\n1 2\n"


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "content",
    [
        *(GML.format("", f"w {value}") for value in ("-Inf", "inf", "NaN", "1E5", "+2e-3")),
        GML.format('# a 3" disk', ""),
        GML.format("# graph [", 'note "a # b" key 1 self 2'),
        GML.format('note "two\nlines" more 1', 'label "also\n\n[ two" w 1'),
        "*Vertices 3\n*Edgeslist\n-1 2 -3\n",
        "Some text\n" * 30 + PAJEK,
        "*Title of it\n" + PAJEK + "*Description\nof 2 things\n*Arcs\n2 3\n",
    ],
)
def test_gml_and_pajek_that_igraph_reads(saved, content):
    path, is_gml = saved(content), content.startswith("graph")
    theirs = (igraph.Graph.Read_GML if is_gml else igraph.Graph.Read_Pajek)(str(path))
    assert edges_of(path) == as_set(theirs.get_edgelist(), int(not is_gml))


def zipped(*names):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(zipfile.ZipInfo(name), "1 2\n")
    return content.getvalue()


def matlab():
    scipy.io.savemat(content := io.BytesIO(), {"A": np.eye(3)})
    return content.getvalue()


DOT = "DOT.*gv2gml"
UNREAD = [
    (zipped("[Content_Types].xml", "xl/workbook.xml"), "Excel.*CSV"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0", "Excel.*CSV"),
    (zipped("edges.txt"), "zip.*Unzip"),
    (b"PAR1\x15\x04\x15\0\0PAR1", "Parquet.*read_parquet"),
    (matlab(), "MATLAB.*loadmat"),
    ((INPUTS / "alps.xml").read_text(), "ALPS.*TOML"),
    ('<?xml version="1.0"?>\n<!-- a <b> -->\n<GRAPH vertices="2">', "ALPS"),
    ((INPUTS / "graph.dot").read_text(), DOT),
    ('/* graph [\n*/ // more\nStrict DiGraph "a { b"\n{ graph [ sites=2 ] }', DOT),
    ("digraph{a->b}".encode("utf-16"), DOT),
    (gzip.compress(b"# 1\n" * 9000 + b"graph {\ngraph [a=1]\n}", mtime=0), DOT),
]


@pytest.mark.parametrize("case", range(len(UNREAD)))
def test_an_unread_format_is_named_with_a_way_to_convert_it(saved, case):
    content, words = UNREAD[case]
    for command in ("cover", "returns", "lattices", "mixing"):
        assert re.search(words, refusal(command, saved(content)), re.DOTALL)


def test_a_crystal_is_not_taken_for_a_table(saved):
    assert "is a crystal" in refusal("cover", saved("data_a\n_cell_length_a 2\n"))


@pytest.mark.parametrize(
    "text",
    [
        "green,red,\n0,1,ant\n1,1,bee\n1,0,cow\n",
        ",red,green,note\nant,1,0,x\nbee,1,1,x\ncow,0,1,x\n",
    ],
)
def test_columns_of_marks_are_not_taken_for_the_ends(text, tmp_path):
    (tmp_path / "marks.csv").write_text(text)
    assert "hold only 0 and 1" in refusal("cover", tmp_path / "marks.csv")
