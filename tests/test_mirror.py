"""The ray tracer and the coupling."""

import random
from collections import Counter
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from support import TOLERANCE, VALUES, distance, grw, grw_json, refusal

import lattice_grw
from lattice_grw.reference import mirror
from lattice_grw.reference.walk import History
from lattice_grw.runs import tracer
from lattice_grw.runs.engine import Engine, Route
from lattice_grw.runs.tracer import Tracer
from lattice_grw.stats.significance import equal_shares, same_law


def reference_ray(each, seed, index):
    field = mirror.random_field(seed, index, each.left, each.right)
    return list(islice(mirror.ray(field, each.dimension), each.steps + 1))


def reference_fate(each, seed, index):
    points, returned = reference_ray(each, seed, index), 0
    for t, point in enumerate(points[: each.steps], start=1):
        returned = returned or (0 if any(point) else t)
        if max(map(abs, point)) == each.radius:
            return [returned, 0, t]
    return [returned, len(points) if len(points) <= each.steps else 0, 0]


TRACERS = [
    Tracer(2, 300),
    Tracer(2, 300, Fraction(1, 2), Fraction(1, 2)),
    Tracer(2, 300, Fraction(7, 10), Fraction(1, 10), 6),
    Tracer(2, 4),
    Tracer(3, 200),
    Tracer(3, 60, radius=4),
    Tracer(4, 100),
    Tracer(8, 60),
]


@pytest.mark.parametrize("each", TRACERS)
def test_tracer_agrees_with_the_reference(each, monkeypatch):
    monkeypatch.setattr(tracer, "_ALLOWANCE", 37)
    fates = each.fates(9, 5, 205, lambda _: None)
    assert fates.T.tolist() == [reference_fate(each, 9, index) for index in range(5, 205)]
    for index in range(10):
        headings = each.headings_to_first_return(9, index).astype(int)
        steps = np.eye(each.dimension, dtype=int)[headings // 2] * (1 - headings % 2 * 2)[:, None]
        points = list(map(tuple, steps.cumsum(axis=0).tolist()))
        assert points == reference_ray(each, 9, index)[: len(points)]
        assert len(points) == each.steps or not any(points[-1])


def test_every_pairing_arises_once():
    for dimension, total in ((2, 3), (3, 15), (4, 105), (5, 945)):
        words = [(2 * n + 1) * 2**63 // total for n in range(total)]
        pairings = {tuple(mirror.pairing(word, dimension)) for word in words}
        assert len(pairings) == total
        assert all(p[p[edge]] == edge != p[edge] for p in pairings for edge in range(2 * dimension))


@pytest.mark.parametrize("row", VALUES["sampled"][:3], ids=lambda row: row["lattice"])
def test_rays_return_as_the_walk_does(row):
    truth = row["p_return"]["value"], row["p_return"]["stderr"]
    result = lattice_grw.mirror(row["lattice"], steps=1000, walks=200_000, seed=1)
    assert distance(result.p_return[-1], *truth) < TOLERANCE
    assert distance(result.p_closed[-1], *truth) > TOLERANCE


def test_density_one_is_critical_percolation():
    loops = (3 * 3**0.5 - 5) / 4
    full, usual = (
        lattice_grw.mirror(steps=10**4, walks=300_000, seed=1, density=d) for d in (1, 0.9)
    )
    assert distance(full.loops_per_edge, loops) < TOLERANCE < distance(usual.loops_per_edge, loops)
    assert abs(full.tail_exponent.value - 1 / 7) < 0.005 < abs(usual.tail_exponent.value - 1 / 7)
    assert full.orbit_lengths[0]["shortest"] == full.orbit_lengths[0]["longest"] == 4
    assert sum(row["rays"] for row in full.orbit_lengths) + full.censored == 300_000
    assert full.censored == round(300_000 * (1 - full.p_closed[-1].value))


@pytest.mark.parametrize("density", [0, "2/3", 1])
def test_escape(density):
    result = lattice_grw.mirror(radius=20, density=density, walks=5000, seed=1)
    assert result.censored == 0
    assert result.p_escape.low > 1 / 41
    assert result.p_escape.value + result.p_closed[-1].value == pytest.approx(1)


def test_without_two_kinds_of_mirror_no_ray_returns():
    for mirrors in ({"density": 0}, {"left": 0.6, "right": 0}):
        assert lattice_grw.mirror(steps=1000, walks=1000, **mirrors).p_return[-1].value == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("honeycomb", "odd degree"),
        ("kagome", "z2 to z8"),
        ("--density 1.5", "between 0 and 1"),
        ("--density 1/0", "such as 0.5"),
        ("--left 0.7 --right 0.7", "add up"),
        ("--left 0.2", "both left and right"),
        ("z3 --density 0.5", "equally likely"),
        ("--radius 0", "at least 1"),
        ("--steps 1e13", "at most"),
    ],
)
def test_refusals(arguments, words):
    assert words in refusal("mirror", *arguments.split())


def test_a_field_file(tmp_path):
    path = tmp_path / "field.txt"
    path.write_bytes("\r\n./\\ \r\n.\\/\r\n...\r\n\r\n".encode("utf-16"))
    result = lattice_grw.mirror(field=path)
    assert result.path.tolist() == [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]
    assert (result.fate, result.first_return, result.start) == ("closed", 4, (2, 2))
    path.write_text("./\\\n../\n...\n")
    passing = grw_json("mirror", "--field", path)
    assert (passing["fate"], passing["first_return"], passing["length"]) == ("escaped", 4, 6)
    path.write_text("\n...\n.x.\n")
    assert "line 3, column 2" in refusal("mirror", "--field", path)
    path.write_text("...\n..\n")
    assert "line 2 has 2 columns" in refusal("mirror", "--field", path)
    assert "walks has no meaning" in refusal("mirror", "--field", path, "--walks", 5)


def test_the_coupling_holds():
    result = grw_json("coupling", "--seed", 1)
    assert result["passed"]
    assert result["mismatches"] == 0
    assert result["steps_compared"] > 10**7
    assert result["later_parts"] > 100


SMALL = ("coupling", "--seed", 1, "--steps", 1000, "--walks", 300)


def test_the_wrong_density_fails_in_law_alone():
    assert grw(*SMALL, "--density", 0.5).exit_code == 1
    result = lattice_grw.coupling(steps=1000, walks=300, seed=1, density=0.5)
    assert result.law_p_value < 1e-20
    assert result.mismatches == 0


def test_a_wrong_reflection_is_caught(monkeypatch):
    def flawed(grid, *arguments):
        return tracer.trace_grid(
            np.where(grid == mirror.LEFT, mirror.RIGHT, grid).astype(np.uint8), *arguments
        )

    monkeypatch.setattr("lattice_grw.experiments.retrace.trace_grid", flawed)
    result = grw(*SMALL)
    assert result.exit_code == 1
    assert "walk to mirrors, number 0, step" in " ".join(result.stdout.split())


def test_a_wrong_greedy_step_is_caught(monkeypatch):
    honest = Engine.trace

    def flawed(self, seed, index, progress):
        seen, path = honest(self, seed, index, progress)
        cells = (
            np.insert(path.cells, 50, path.cells[[48, 49]], axis=0) if index == 7 else path.cells
        )
        return seen, Route(cells, path.sites, path.new_edge)

    monkeypatch.setattr(Engine, "trace", flawed)
    result = lattice_grw.coupling(steps=1000, walks=300, seed=1)
    assert (result.passed, result.mismatches) == (False, 1)
    assert (result.first_mismatch.index, result.first_mismatch.step) == (7, 50)


def test_a_ray_that_turns_back_is_caught(monkeypatch):
    honest = Tracer.headings_to_first_return
    monkeypatch.setattr(
        Tracer, "headings_to_first_return", lambda *a: np.insert(honest(*a), 2, [0, 1])
    )
    result = lattice_grw.coupling(steps=1000, walks=50, seed=1)
    assert not result.passed
    assert result.first_mismatch.check == "mirrors to walk"


def test_p_values_are_uniform_under_the_null():
    generator = np.random.default_rng(1)
    law = [0, 0.07, 0.0001, 0.2, 0.01, 0.0199, 0.7]
    for test in (
        lambda: same_law(*generator.multinomial(5000, law, size=2)),
        lambda: equal_shares(generator.multinomial(3000, [1 / 3] * 3)),
    ):
        small = Counter(test() < 0.02 for _ in range(5000))[True]
        assert abs(small - 100) < TOLERANCE * 98**0.5
    assert equal_shares(generator.multinomial(30_000, [0.36, 0.32, 0.32])) < 1e-9


@pytest.mark.parametrize("fault", ["never greedy again", "biased when stuck"])
def test_a_wrong_simple_part_is_caught(fault, monkeypatch):
    def flawed(self, seed, index, progress):
        history, chance, stuck = History((0, 0)), random.Random(index), False
        for _ in range(300):
            x, y = history.path[-1]
            around = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]
            fresh = list(filter(history.is_new, around))
            stuck = (stuck and fault == "never greedy again") or not fresh
            old = [each for each in around if each not in fresh]
            biased = old[:1] * 5 if fault == "biased when stuck" else []
            history.extend(chance.choice(old + biased if stuck else fresh))
        return None, Route(np.array(history.path), None, None)

    monkeypatch.setattr(Engine, "trace", flawed)
    result = lattice_grw.coupling(steps=300, walks=1500, seed=1)
    assert not result.passed
    assert result.mismatches if fault == "never greedy again" else result.simple_p_value < 1e-9


def test_stopping_at_the_first_return_changes_only_what_is_known_of_closing():
    asked = ("mirror", "--steps", 3000, "--walks", 3000, "--seed", 1)
    whole, cut = grw_json(*asked), grw_json(*asked, "--stop-at-return")
    assert [row["p_return"] for row in cut["rows"]] == [row["p_return"] for row in whole["rows"]]
    assert cut["rows"][-1]["p_closed"]["value"] is cut["loops_per_edge"]["value"] is None
    assert cut["steps_simulated"] < 0.8 * whole["steps_simulated"]
    assert cut["censored"] == round(3000 * (1 - cut["rows"][-1]["p_return"]["value"]))
