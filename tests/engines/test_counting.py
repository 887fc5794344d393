"""The kernel for walks that count, against their definitions in plain Python, step for step."""

import math
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from support import walks_of

from lattice_grw import InputError, Reinforced
from lattice_grw.engines.counting import own_weights
from lattice_grw.engines.counting.driver import CountingWalker
from lattice_grw.engines.plain.engine import PlainEngine
from lattice_grw.engines.tasks import Walks
from lattice_grw.engines.tiled import layout
from lattice_grw.engines.tiled.tiling import plan_tiles
from lattice_grw.errors import OutOfMemory
from lattice_grw.reference import stream
from lattice_grw.reference.counting import fine_draws
from lattice_grw.reference.walk import walk
from lattice_grw.runs.study import Context
from lattice_grw.spaces.periodic.lattice import resolve

PROCESSES = [
    "edge-reinforced:1/3",
    "true-self-avoiding:0.6",
    "true-self-avoiding:0",
    "true-self-avoiding-site:1/3",
    "true-self-avoiding-site:0",
    "rotor",
    Reinforced(lambda n: [3, 0.5, 0][n % 3]),
]
SEED = 7


def ignore(_):
    pass


def walker_for(task, side=2, memory=10**7, **keywords):
    """Its tiles are tiny, so that most steps leave one."""
    lattice = task.space
    plan = plan_tiles(lattice.cell, lattice.percolating, (side,) * lattice.cell.dimension)
    return CountingWalker(lattice, task, memory, plan=plan, **keywords)


def assert_same_walks(task, walker, walks=9):
    """Eight walks go through the unrolled loop if the lattice has one, and the ninth does not."""
    seen = walker.observe(SEED, 0, walks, ignore, everything=True)
    named = PlainEngine(task).observe(SEED, 0, walks, Context(0), Walks.QUANTITIES)
    plain = np.array([named[name] for name in Walks.QUANTITIES])
    moved = plain[layout.EDGES, -1] > 0
    counted = [layout.RETURNS, layout.VERTICES, layout.EDGES, layout.PARTS]
    assert (seen[counted][..., moved] == plain[counted][..., moved]).all()
    squares = seen[layout.SQUARE][:, moved], plain[layout.SQUARE][:, moved]
    np.testing.assert_allclose(*squares, rtol=1e-9, atol=1)
    if task.space.percolating:
        assert (seen[layout.FRONTIER] == plain[layout.FRONTIER]).all()
    assert (walker.observe(SEED, 0, walks, ignore, everything=False)[0] == seen[0]).all()

    index = int(np.flatnonzero(moved)[0])
    neighbours, draws = task.space.neighbours(SEED, index), task.process.draws(SEED, index)
    steps = islice(walk(task.space.origin, neighbours, draws, task.definition()), task.steps)
    path = walker.trace(SEED, index, ignore)[1].vertices[1:].tolist()
    assert path == [[step.vertex.site, *step.vertex.cell] for step in steps]
    return seen


def slow(*arguments):
    return pytest.param(*arguments, marks=pytest.mark.slow)


@pytest.mark.parametrize("process", PROCESSES, ids=lambda each: str(getattr(each, "name", each)))
@pytest.mark.parametrize(
    "lattice",
    [
        resolve("z2"),
        resolve("kagome"),
        resolve("strip:3"),
        resolve("triangular", delete_fraction=0.6),
        resolve("z3", deleted=[[(0, 0, 0), (1, 0, 0)], [(0, 1, 0), (0, 1, 1)]]),
        *(slow(resolve(name)) for name in ("z1", "honeycomb", "z3", "fcc", "z3-deleted:0.5")),
    ],
    ids=lambda lattice: lattice.name,
)
def test_each_process_matches_its_definition(lattice, process):
    task = walks_of(lattice, process, "random", 70)
    assert_same_walks(task, walker_for(task))


@pytest.mark.parametrize("process", ["edge-reinforced:0.01", "true-self-avoiding-site:0.9"])
def test_counters_are_widened_before_they_wrap(process):
    task = walks_of(resolve("z2", delete_fraction=0.85), process, "random", 1100)
    walker = walker_for(task, counter=np.uint8)
    seen = assert_same_walks(task, walker, walks=3)
    assert walker._counter == np.uint16
    assert seen[layout.RETURNS, -1].max() > 256


@pytest.mark.parametrize(
    ("process", "steps"),
    [("edge-reinforced:0.123456789", 10**10), ("true-self-avoiding:0.9999", 2**16)],
)
def test_weights_that_whole_numbers_cannot_hold(process, steps):
    walker = walker_for(walks_of("z2", process, "random", steps))
    assert not len(walker._weighting.whole)
    task = walks_of("z2", process, "random", 300)
    short = walker_for(task)
    short._weighting = walker._weighting
    assert_same_walks(task, short)


@pytest.mark.slow
@pytest.mark.parametrize("process", ["edge-reinforced:0.01", "true-self-avoiding:0.999999"])
@pytest.mark.parametrize("counter", [np.uint32, np.uint64])
def test_wide_counters_give_the_same_walks(process, counter):
    task = walks_of("z2", process, "random", 300)
    assert_same_walks(task, walker_for(task, counter=counter))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lattice", "process"),
    [
        (resolve("z2"), "edge-reinforced:0.01"),
        (resolve("z2"), Reinforced(lambda n: (1 + n) ** 5)),
        (resolve("z2", delete_fraction=0.7, lattice_seed=4), "true-self-avoiding-site:0.999999"),
    ],
)
def test_counts_beyond_the_tables_match_the_definition(lattice, process):
    task = walks_of(lattice, process, "random", 150_000)
    walker = walker_for(task)
    assert_same_walks(task, walker, walks=1)
    assert walker._counts.bits[0] >= 2**16


@pytest.mark.parametrize(
    ("weight", "named"),
    [
        (lambda n: 1 + n, "edge-reinforced:1"),
        (lambda n: math.exp(-n * math.log(2)), "true-self-avoiding:1/2"),
        (lambda n: Fraction(1, 2) ** (n + 5000), "true-self-avoiding:1/2"),
        (lambda n: (1 + n) * 10**400, "edge-reinforced:1"),
    ],
)
def test_own_weights_of_any_size_give_the_named_walk(weight, named):
    tasks = (walks_of("z2", each, "random", 3000) for each in (Reinforced(weight), named))
    own, usual = (walker_for(task).observe(1, 0, 8, ignore, everything=True) for task in tasks)
    assert (own == usual).all()


def helper_that_numba_cannot_call(n):
    return 1 + n


@pytest.mark.parametrize(
    ("weight", "compiles"),
    [(lambda n: 1 + n, True), (lambda n: helper_that_numba_cannot_call(n), False)],
)
def test_own_weights_beyond_the_table_give_the_named_walk(monkeypatch, weight, compiles):
    monkeypatch.setattr(own_weights, "_MOST_TABULATED", 8)
    monkeypatch.setattr(own_weights, "_COMPILED_FROM", 4)
    walkers = [
        walker_for(walks_of("z2", each, "random", 300))
        for each in (Reinforced(weight), "edge-reinforced:1")
    ]
    own, usual = (walker.observe(1, 0, 8, ignore, everything=True) for walker in walkers)
    assert (own == usual).all()
    assert (walkers[0]._own._compiled is not None) == compiles


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        (lambda n: (1 + n) ** 2 if n < 2000 else -1, "gave -1 for n = 2,000"),
        (lambda n: 2.0**n, "1,024 times.*too large"),
        (lambda n: 2.0**n if n < 900 else 2.0 ** (2700 - 2 * n) * 1e-290, "too small"),
        # These are equal for an integer, and differ for a float once it is rounded.
        (lambda n: (1 + n) ** 3 * (2 + (n + 2**53 * (n > 100)) % 2), "once it is compiled"),
    ],
)
def test_a_bad_weight_stops_the_walk_that_needs_it(monkeypatch, weight, message):
    monkeypatch.setattr(own_weights, "_COMPILED_FROM", 4)
    lone_edge = resolve("z1", deleted=[[(-1,), (0,)], [(1,), (2,)]])
    walker = walker_for(walks_of(lone_edge, Reinforced(weight), "random", 3000))
    with pytest.raises(InputError, match=message):
        walker.observe(1, 0, 1, ignore, everything=False)


def test_fewer_lanes_are_used_before_memory_runs_out():
    task = walks_of("z2", "true-self-avoiding:0", "random", 3000)
    roomy, tight = walker_for(task), walker_for(task, memory=200_000)
    seen = [walker.observe(1, 0, 8, ignore, everything=True) for walker in (roomy, tight)]
    assert (seen[0] == seen[1]).all()
    assert tight._lanes.most < 8
    with pytest.raises(OutOfMemory):
        walker_for(task, memory=20_000).observe(1, 0, 8, ignore, everything=True)


def test_fine_draws_refine_the_usual_ones_uniformly():
    usual = list(islice(stream.draws(1, 0), 4000))
    fine = list(fine_draws(usual))
    assert list(map(math.floor, fine)) == usual
    counts = np.bincount([int(draw % 1 * 4) for draw in fine])
    assert np.abs(counts - 1000).max() < 4.5 * math.sqrt(4000 * 3 / 16)


def test_the_kernel_uses_the_last_bits_of_a_draw():
    """Two weights put the border between the edges just below and just above one walk's draw."""
    first, second = islice(fine_draws(stream.draws(SEED, 0)), 2)
    line = resolve("z1", deleted=[[(5,), (6,)]])
    ends = []
    for shift in -4, 4:
        border = second / 2**32 + Fraction(shift, 2**52)
        odds = border / (1 - border)  # of the step to the right, against that to the left
        crossed = odds if first >= 2**31 else 1 / odds
        task = walks_of(line, Reinforced(lambda n, w=crossed: w if n else 1), "random", 2)
        ends.append(assert_same_walks(task, walker_for(task), walks=1)[layout.RETURNS, -1, 0])
    assert sorted(ends) == [0, 1]
