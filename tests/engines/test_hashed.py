"""The engine for trees, tilings, groups and compiled graphs, against the plain walk."""

import gc
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from support import walks_of

import lattice_grw
from lattice_grw import Graph, InputError
from lattice_grw.compiling.checked import checked
from lattice_grw.engines.choice import engine_for
from lattice_grw.engines.hashed import driver, function
from lattice_grw.engines.hashed.engine import HashedEngine
from lattice_grw.engines.plain.engine import PlainEngine
from lattice_grw.runs.study import Context

FAMILIES = [
    *("tree:3", "tree-edge:3", "tree-line:3", "hyperbolic:7,3", "hyperbolic:6,4"),
    *("heisenberg", "lamplighter", "baumslag-solitar:2"),
]
OTHERS = ["simple", "non-backtracking", "vertex-greedy", "once-reinforced:5/2", "once-reinforced:0"]


def assert_same_walk(walks, index=0):
    engine, context = engine_for(walks), Context(10**8)
    assert isinstance(engine, HashedEngine)
    expected, plain = PlainEngine(walks).trace(7, index, context)
    route = engine.trace(7, index, context)[1]
    assert np.array_equal(route.vertices, plain.vertices)
    assert np.array_equal(route.new_edge, plain.new_edge)
    seen = engine.observe(7, 0, index + 2, context, engine.observes)
    for name in engine.observes:
        assert seen[name][:, index].tolist() == expected[name][:, 0].tolist(), name


@pytest.mark.parametrize("name", FAMILIES)
def test_the_engine_walks_as_exact_elements_do(name):
    assert_same_walk(walks_of(name, "greedy", "random", 10_000))
    for process in OTHERS:
        assert_same_walk(walks_of(name, process, "random", 300), index=2)


@pytest.mark.parametrize("name", ["tree:32", "tree-line:30", "hyperbolic:3,32", "hyperbolic:5,5"])
def test_high_degrees(name):
    for process in ("greedy", "vertex-greedy", "once-reinforced:9"):
        assert_same_walk(walks_of(name, process, "random", 100))


def test_a_group_from_a_file(tmp_path):
    path = tmp_path / "group.toml"
    path.write_text("generators = [[[0, 1], [1, 0]], [[3, 1], [0, -2]], [[0, -1], [1, -1]]]")
    for process in ("greedy", "simple"):
        assert_same_walk(walks_of(path, process, "random", 1000))


def test_a_long_walk_on_a_tree_never_meets_itself():
    walk = lattice_grw.trace("tree:3", steps=3e6, seed=1, max_memory=64 * 3e6)
    assert walk.vertices.tolist() == (walk.t + 1).tolist()
    far = lattice_grw.range("tree:4", steps=1e5, walks=3, seed=1)
    assert far.mean_square_distance.value.tolist() == (far.t**2).tolist()


def test_memory_changes_no_walk_and_is_held_to():
    ask = partial(lattice_grw.range, "lamplighter", steps=200_000, walks=4, seed=1, workers=1)
    assert list(ask(max_memory="7MB").mean_vertices) == list(ask().mean_vertices)
    with pytest.raises(lattice_grw.RunError, match=r"filled the 3.0 MB allowed after [\d,]+ of"):
        ask(max_memory="3MB")
    with pytest.raises(lattice_grw.RunError, match="needs over"):
        ask(max_memory="1MB")


def inside(x, y, z):
    return x >= 0 and abs(y) <= x and abs(z) <= x**0.5


def wedge(vertex):
    x, y, z = vertex
    steps = [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)]
    return [(x + a, y + b, z + c) for a, b, c in steps if inside(x + a, y + b, z + c)]


def test_a_compiled_graph_walks_as_the_plain_one():
    graph = Graph(wedge, (0, 0, 0), distance=lambda v: sum(map(abs, v)), compiled=True)
    walks = walks_of(graph, "greedy", "random", 10_000)
    assert_same_walk(walks)
    for process in OTHERS:
        other = walks_of(replace(graph, compiled=False), process, "random", 500)
        assert_same_walk(replace(other, space=walks.space), index=1)
    kept = len(function._COMPILED)
    del walks, other
    gc.collect()
    assert len(function._COMPILED) < kept


def comb(width):
    return lambda v: [(v[0], v[1] + 1), (v[0], v[1] - 1), (v[0] + width, 0), (v[0] - width, 0)][
        : 2 if v[1] else 4
    ]


def test_a_closure_on_a_cluster():
    asked = {"steps": 200, "walks": 60, "seed": 1}
    plain = lattice_grw.returns(Graph(comb(2), (0, 0)), **asked)
    fast = lattice_grw.returns(Graph(comb(2), (0, 0), compiled=True), scheduler="local", **asked)
    assert list(fast.mean_returns) == list(plain.mean_returns)


def line(vertex):
    return [(vertex[0] - 1, 0), (vertex[0] + 1, 0)]


def one_way(vertex):
    return line(vertex) if abs(vertex[0]) != 500 else [(vertex[0], 1)]


def heap(vertex):
    n = vertex[0]
    return [(2 * n, 0), (2 * n + 1, 0), (n // 2, 0)] if n else [(1, 0)]


def hidden_power(vertex):
    x = vertex[0]
    return line(vertex) if abs(x) < 300 or 2 ** (abs(x) - 300) > 0 else [(0, 0)]


def raising(vertex):
    return line((vertex[0] + 0 // (abs(vertex[0]) - 500), 0))


def repeating(vertex):
    return line(vertex) * (1 + (abs(vertex[0]) == 500))


@pytest.mark.parametrize(
    ("neighbours", "words"),
    [
        (one_way, r"undirected, but \(-?500, 0\) is a neighbour of \(-?499, 0\)"),
        (heap, r"\(\d{19}, 0\) overflows"),
        (hidden_power, r"\(-?363, 0\) overflows"),
        (raising, r"raised ZeroDivisionError at \(-?500, 0\)"),
        (repeating, r"\(-?500, 0\) repeat"),
        (
            lambda v: [(v[0] + int(s), 0) for s in eval("-1, 1")],
            "^numba cannot.{,350}compiled` off",
        ),
    ],
)
def test_faults_far_from_the_origin_are_refused(neighbours, words):
    with pytest.raises(InputError, match=words):
        lattice_grw.returns(Graph(neighbours, (0, 0), compiled=True), steps=1000, walks=1, seed=1)


def test_compiled_vertices_are_tuples_of_integers():
    with pytest.raises(InputError, match="tuples of 1 to 16 integers"):
        lattice_grw.returns(Graph(lambda x: [x - 1, x + 1], 0, compiled=True))


def test_builtins_are_checked_too():
    def work(x, case):
        return pow(x, 3) if case == 0 else sum([x] * 4) if case == 1 else int(x * 4.0)

    compiled = checked(work)
    assert [compiled(2, case) for case in range(3)] == [8, 8, 8]
    for case in range(3):
        with pytest.raises(OverflowError):
            compiled(2**62, case)
    assert checked(lambda n: (-1) ** n)(-3) == -1


def rungs(vertex):
    """A line with a rung whose length changes at every step, so that no two shapes are alike."""
    x, y = vertex
    return [(x, 0)] if y else [(x - 1, 0), (x + 1, 0), (x, x * x + 1)]


@pytest.mark.parametrize(("neighbours", "origin"), [(wedge, (0, 0, 0)), (rungs, (0, 0))])
def test_what_is_remembered_of_a_function_changes_no_walk(neighbours, origin, monkeypatch):
    walks = walks_of(Graph(neighbours, origin, compiled=True), "greedy", "random", 20_000)
    expected = PlainEngine(walks).observe(7, 0, 4, Context(10**8), ["vertices"])["vertices"]
    for room in (2**20, 1024):  # With room for two boxes, they keep replacing each other.
        monkeypatch.setattr(driver, "MOST_BYTES", room)
        seen = engine_for(walks).observe(7, 0, 4, Context(10**8), ["vertices"])
        assert seen["vertices"].tolist() == expected.tolist()
    # On `rungs`, that is more shapes than can be kept.
    assert expected.max() > 2 * 256
