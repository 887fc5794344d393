"""Rays and leaps against known values, their errors, their refusals, and the advice to use them."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
from support import TOLERANCE, VALUES, distance, grw, grw_json, refusal

import lattice_grw
from lattice_grw.engines.leaps.sizes import Leaping
from lattice_grw.reference import mosaic


def cases(kind):
    rows = [row for row in VALUES[kind] if row["lattice"][0] == "z" and "deleted_edges" not in row]
    both = [(row, "rays") for row in rows] + [
        (row, "leaps") for row in rows if row["lattice"] == "z2"
    ]
    return [
        pytest.param(*each, id=f"{each[0]['lattice']}-{each[0]['steps']}-{each[1]}")
        for each in both
    ]


def worst_distance(row, **asked):
    asked |= {"steps": row["steps"], "seed": 1}
    returns, ranges = (
        ask(row["lattice"], **asked) for ask in (lattice_grw.returns, lattice_grw.range)
    )
    worst = 0
    for name, result in (("p_return", returns), ("mean_returns", returns), ("mean_edges", ranges)):
        truth = row[name]
        truth = (
            (Fraction(truth), 0) if isinstance(truth, str) else (truth["value"], truth["stderr"])
        )
        worst = max(worst, distance(getattr(result, name)[-1], *truth))
    return worst


@pytest.mark.parametrize(("row", "method"), cases("exact") + cases("sampled"))
def test_known_values(row, method):
    assert (
        worst_distance(row, method=method, walks=16_000 if method == "leaps" else 80_000)
        < TOLERANCE
    )
    assert (
        worst_distance(row, process="non-backtracking", walks=20_000) > TOLERANCE
        or row["steps"] < 8
    )


@pytest.mark.parametrize("method", ["rays", "leaps"])
@pytest.mark.parametrize(
    ("ask", "column"),
    [(lattice_grw.returns, "mean_returns"), (lattice_grw.range, "mean_square_distance")],
)
@pytest.mark.slow
def test_longer_walks_agree_with_stepping(ask, column, method):
    ours, stepped, simple = (
        getattr(ask("z2", steps=30_000, walks=walks, seed=1, **how), column)[-1]
        for walks, how in ((10_000, {"method": method}), (5000, {}), (1000, {"process": "simple"}))
    )
    assert (
        distance(ours, stepped.value, stepped.stderr)
        < TOLERANCE
        < distance(ours, simple.value, simple.stderr)
    )


@pytest.mark.slow
def test_at_density_one_leaps_stay_critical():
    critical, other = (
        lattice_grw.mirror(steps=10**6, walks=40_000, density=density, method="leaps", seed=1)
        for density in (1, 0.98)
    )
    assert (
        distance(critical.tail_exponent, 1 / 7) < TOLERANCE < distance(other.tail_exponent, 1 / 7)
    )
    assert distance(critical.loops_per_edge, (3 * 3**0.5 - 5) / 4) < TOLERANCE


def test_errors_allow_for_rays_that_share_a_pool(monkeypatch):
    """With few patches, pools differ so much that errors for independent rays are far too small."""
    monkeypatch.setattr(mosaic, "_LEAST_LEGS", 0)
    monkeypatch.setattr(Leaping, "together", 2048)
    monkeypatch.setattr(Leaping, "top", 1)
    asked = {"steps": 300, "walks": 8 * 2048, "method": "leaps", "pool": 4}
    found = [lattice_grw.mirror(seed=seed, **asked).p_closed[-1] for seed in range(100)]
    truth = np.mean([each.value for each in found])
    naive = 1.96 * math.sqrt(truth * (1 - truth) / asked["walks"])
    least = 95 - TOLERANCE * math.sqrt(100 * 0.95 * 0.05)
    assert sum(each.low <= truth <= each.high for each in found) > least
    assert sum(abs(each.value - truth) <= naive for each in found) < least


@pytest.mark.slow
def test_where_mirrors_are_rare_a_pool_still_holds_enough_of_them(monkeypatch):
    asked = {"density": 0.005, "steps": 2000, "seed": 1}
    truth = lattice_grw.mirror(walks=10**6, **asked).p_return[-1]

    def distance_of_leaps(pools, rays):
        monkeypatch.setattr(Leaping, "together", rays)
        ours = lattice_grw.mirror(method="leaps", walks=pools * rays, **asked).p_return[-1]
        return distance(ours, truth.value, truth.stderr)

    assert distance_of_leaps(8, 2**15) < TOLERANCE
    monkeypatch.setattr(mosaic, "_LEAST_RARE_SITES", 0)
    monkeypatch.setattr(mosaic, "_LEAST_LEGS", 0)
    monkeypatch.setattr(Leaping, "top", 4)
    assert distance_of_leaps(300, 4096) > TOLERANCE


def test_a_shard_with_few_groups_says_why_it_has_no_error_bar(tmp_path):
    asked = ("mirror", "--method", "leaps", "--steps", 1e7, "--walks", 20_480, "--seed", 1)
    text = " ".join(grw(*asked, "--shard", "1/8", "--store", tmp_path / "1.grw").stdout.split())
    assert "+- ?" in text
    assert "no error bar until it is merged" in text
    few = lattice_grw.returns("z2", method="leaps", walks=1500, seed=1)
    assert "too few independent pools" in few.evidence.reason


def estimates(document):
    if isinstance(document, dict) and "stderr" in document:
        yield document
    elif isinstance(document, dict | list):
        for item in document.values() if isinstance(document, dict) else document:
            yield from estimates(item)


@pytest.mark.parametrize(
    "asked", ["mirror", "mirror --radius 50", "returns z2", "range z2", "crossing"]
)
def test_too_few_pools_give_no_error_bar(asked):
    question = (*asked.split(), "--method", "leaps", "--seed", 1, "--walks")
    each = grw_json(*question, 1)["pools"]["walks_each"]
    few, enough = grw_json(*question, 7 * each), grw_json(*question, 8 * each)
    assert {(e["stderr"], e["low"], e["high"]) for e in estimates(few)} == {(None, None, None)}
    assert all(e["high"] is not None for e in estimates(enough["rows"]) if e["value"] is not None)
    text = " ".join(grw(*question, 7 * each).stdout.split())
    assert "Patches repeat" in text
    assert "Warning" not in text
    assert "Warning: a pool below 16" in " ".join(grw(*question, 9, "--pool", 15).stdout.split())
    assert f"too few for an error bar: that takes 8, or --walks {8 * each}" in text


def test_vertices_are_not_counted_and_the_simple_walk_is_stepped():
    asked = {"steps": 1000, "walks": 3000, "seed": 1}
    result = lattice_grw.range("z2", method="leaps", compare=True, **asked)
    assert result.mean_vertices[-1].value is result.growth.vertices_exponent.value is None
    assert (
        result.simple.mean_edges[-1]
        == lattice_grw.range("z2", process="simple", **asked).mean_edges[-1]
    )
    assert lattice_grw.range(**result.parameters).mean_edges[-1] == result.mean_edges[-1]
    precise = lattice_grw.range("z3", method="rays", steps=100, precision=2, seed=1)
    assert 1 < precise.mean_square_distance[-1].stderr <= 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("returns honeycomb --method rays", "odd degree"),
        ("returns tree:4 --method rays", "needs a periodic lattice. Use --method walk."),
        ("returns z3 --method leaps", "needs z2. Use --method walk or rays."),
        ("range z2 --method leaps --rule straight", "the rule straight, but only random"),
        ("range z2 --method rays --process simple", "the simple walk, but only greedy"),
        ("returns z2 --method rays --delete-fraction 0.1", "deleted edges"),
        ("returns z3-deleted:0.5 --method rays", "deleted edges"),
        ("mirror --method leaps --left 0.2 --right 0.3", "equally likely"),
        ("mirror z3 --method leaps", "needs z2"),
        ("mirror --method walk", "The choices are: rays, leaps"),
        ("returns z2 --method leap", "Did you mean leaps?"),
        ("mirror --method leaps --density 0.99999", "within 0.0001 of 0 or 1. Use --method rays"),
        ("returns z2 --method leaps --steps 1e15 --max-memory 3GB", "would fit"),
        ("mirror --pool 4", "add --method leaps"),
        ("mirror --method leaps --pool 0", "at least 1"),
        ("mirror --method leaps --pool 513", "at most 512"),
        ("mirror --method leaps --steps 2e15", "at most 1,000,000,000,000,000"),
        ("mirror --steps 1e13", "With --method leaps"),
        ("returns z2 --method leaps --steps 1e13 --compare", "cannot leap"),
        ("crossing z3 --method leaps", "needs z2"),
        ("crossing z3 --density 1", "equally likely"),
        ("crossing laves", "odd degree"),
        ("crossing --layers 1e7", "With --method leaps"),
        ("crossing --density 0", "at least 0.001"),
        ("crossing --width 0", "at least 1"),
    ],
)
def test_refusals(arguments, words):
    assert words in refusal(*arguments.split())


def test_a_pool_that_does_not_fit_is_refused_with_what_would(tmp_path):
    asked = ("mirror", "--method", "leaps", "--max-memory", "5MB", "--walks", 600, "--seed", 1)
    message = refusal(*asked, "--steps", "1e8", "--store", tmp_path / "run.grw")
    assert not list(tmp_path.iterdir())
    pool, steps = map(int, re.search(r"--pool (\d+), or --steps (\d+)", message).groups())
    assert grw(*asked, "--steps", "1e8", "--pool", pool).exit_code == 0
    assert grw(*asked, "--steps", steps).exit_code == 0
    assert "would fit" in refusal(*asked, "--steps", "1e8", "--pool", pool + 1)
    assert "would fit" in refusal(*asked, "--steps", steps + 1)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("returns z2 --steps 1e7 --walks 1e5", "With --method leaps"),
        ("range z3 --steps 1e6 --walks 1e5", "With --method rays"),
        (
            "returns z3 --steps 1e8 --walks 1 --max-memory 1GB",
            "more than is allowed. With --method rays",
        ),
        ("mirror --steps 1e10 --walks 1e4", "With --method leaps"),
        ("crossing --layers 1e5 --walks 1e8", "With --method leaps"),
        ("returns z2 --steps 1e4 --walks 1e4", None),
        ("returns honeycomb --steps 1e7 --walks 1e5", None),
        ("returns z2 --steps 1e7 --walks 1e5 --method leaps", None),
    ],
)
def test_a_better_method_is_advised_at_the_start(arguments, advice):
    errors = grw(*arguments.split(), "--workers", 2, "--time-limit", 0.01).stderr
    assert advice in errors.splitlines()[0] if advice else "--method" not in errors
