"""Local walks against known values, and as users give them."""

import json
import math
import random
import sqlite3
import zlib
from contextlib import closing
from fractions import Fraction

import numpy as np
import pytest
from support import TOLERANCE, VALUES, distance, grw_json, refusal, walks_of

import lattice_grw
from lattice_grw import InputError, LocalWalk
from lattice_grw.engines.choice import engine_for
from lattice_grw.runs.study import Context

NAMES = ("p_return", "mean_returns", "mean_vertices", "mean_edges")


def how(row):
    return {name: row[name] for name in ("process", "rule", "steps") if name in row}


def sample(lattice, **asked):
    returns, ranges = (
        ask(lattice, walks=50_000, seed=1, **asked)
        for ask in (lattice_grw.returns, lattice_grw.range)
    )
    return {name: getattr(returns if "return" in name else ranges, name)[-1] for name in NAMES}


@pytest.mark.parametrize("row", VALUES["local_exact"], ids=lambda row: str(how(row)))
def test_exact_values(row):
    law = lattice_grw.exact(row["lattice"], **how(row))
    assert {name: str(getattr(law, name)[-1]) for name in NAMES} == {
        name: row[name] for name in NAMES
    }
    ours, greedy = sample(row["lattice"], **how(row)), sample(row["lattice"], steps=row["steps"])
    assert max(distance(ours[name], Fraction(row[name])) for name in NAMES) < TOLERANCE
    assert distance(greedy["p_return"], Fraction(row["p_return"])) > TOLERANCE


def test_sampled_values():
    (row,) = VALUES["local_sampled"]
    ours, other = (
        sample("z2", steps=200, process=p) for p in (row["process"], "once-reinforced:1.8")
    )
    assert max(distance(ours[name], *row[name].values()) for name in NAMES) < TOLERANCE
    assert distance(other["mean_edges"], *row["mean_edges"].values()) > TOLERANCE


@pytest.mark.parametrize(("factor", "process"), [(0, "greedy"), (1, "simple")])
def test_the_ends_of_the_once_reinforced_walk(factor, process):
    for lattice in ("ladder", "fcc"):
        ours, theirs = (
            lattice_grw.range(lattice, process=p, steps=300, walks=300, seed=1).to_dict()["rows"]
            for p in (f"once-reinforced:{factor}", process)
        )
        assert ours == theirs
    ours, theirs, between = (
        lattice_grw.cover("complete:6", process=p, walks=20_000, seed=1).edge_cover[0]
        for p in (f"once-reinforced:{factor}", process, "once-reinforced:0.5")
    )
    assert (
        distance(ours, theirs.value, theirs.stderr)
        < TOLERANCE
        < distance(ours, between.value, between.stderr)
    )


@pytest.mark.parametrize(("rule", "density"), [("turn:1,0,1", 1), ("turn:1,3,1", 0.4)])
def test_turning_has_the_first_returns_of_rays(rule, density):
    asked = {"steps": 1000, "walks": 50_000, "seed": 1}
    ours = lattice_grw.returns("z2", rule=rule, **asked).p_return[-1]
    right, wrong = (
        lattice_grw.mirror(density=d, **asked).p_return[-1] for d in (density, 0.9 * density)
    )
    assert (
        distance(ours, right.value, right.stderr)
        < TOLERANCE
        < distance(ours, wrong.value, wrong.stderr)
    )


def test_left_is_counterclockwise():
    path = lattice_grw.trace("z2", rule="turn:1,0,0", steps=2, keep_path=True).path
    (x, y), (u, v) = np.diff(path, axis=0)
    assert x * v - y * u == 1


def test_the_once_reinforced_walk_on_a_line_is_a_gamblers_ruin():
    """From 1 it reaches 6 before 0 with the product of k / (k + C)."""
    walks = walks_of("z1", "once-reinforced:2", "random", 400)
    engine, context, count = engine_for(walks), Context(10**8), 6000
    paths = np.abs([engine.trace(1, i, context)[1].vertices[1:, 1] for i in range(count)])
    ended = (paths == 0) | (paths == 6)
    share = (paths[np.arange(count), ended.argmax(axis=1)] == 6).mean()
    right, wrong = (math.prod(k / (k + c) for k in range(1, 6)) for c in (2, 1))
    assert abs(share - right) < TOLERANCE * math.sqrt(right / count) < abs(share - wrong)


@pytest.mark.slow
def test_the_excited_walk_on_a_line_returns_by_antal_and_redners_power():
    """With p = 3/4, first returns from the right have density t^-(2 - p): the slower side."""
    survival = (
        1 - lattice_grw.returns("z1", process="excited:1/2", walks=40_000, seed=1).p_return.value
    )
    assert abs(math.log10(survival[-6] / survival[-1]) - 1 / 4) < 0.03


def shy(here):
    return [0 if edge.arrived else Fraction(1, 10) if edge.crossed else 1 for edge in here.edges]


def test_an_own_walk_is_exact_and_can_be_a_named_one():
    doubling = LocalWalk(lambda here: [1 + edge.crossed for edge in here.edges])
    row = VALUES["local_exact"][0]
    assert lattice_grw.exact("z2", process=doubling, steps=7).p_return[-1] == Fraction(
        row["p_return"]
    )


def test_a_file_a_store_and_dask(tmp_path):
    source, store = tmp_path / "mine.py", tmp_path / "run.grw"
    source.write_text(
        "def secret(here):\n"
        "    return [0 if e.arrived else 0.1 if e.crossed else 1 for e in here.edges]\n"
    )
    asked = (
        "returns",
        "z2",
        "--steps",
        200,
        "--delete-fraction",
        0.1,
        "--seed",
        1,
        "--process",
        f"{source}:secret",
    )
    grw_json(*asked, "--walks", 500, "--store", store)
    python = {"steps": 200, "delete_fraction": 0.1, "seed": 1, "walks": 3000}
    rows = lattice_grw.returns("z2", process=LocalWalk(shy), store=store, **python).to_dict()[
        "rows"
    ]
    assert (
        rows
        == grw_json(*asked, "--walks", 3000, "--scheduler", "local")["rows"]
        == grw_json("report", store)["rows"]
    )
    with closing(sqlite3.connect(store)) as database:
        (table,) = database.execute("SELECT data FROM documents WHERE name != 'header'").fetchone()
    assert [0, 15, 1, 3, 0, ["1/10", "0", "1", "1"]] in json.loads(zlib.decompress(table))
    assert b"here.edges" not in store.read_bytes()
    source.write_text(source.read_text().replace("0.1", "0.2"))
    assert "differs in table" in refusal(*asked, "--store", store)
    assert "would overwrite" in refusal(*asked, "--csv", source)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda here: [-1] * 4, "the weight -1"),
        (lambda here: [math.nan] * 4, "the weight nan"),
        (lambda here: ["1"] * 4, "the weight '1'"),
        (lambda here: [1] * 3, "3 weights for 4 edges"),
        (lambda here: None, "must return a list"),
        (lambda here: {0, 1, 2, 3}, "must return a list"),
        (
            lambda here: [1 / (3 - sum(e.crossed for e in here.edges)) ** 2] * 4,
            "raised ZeroDivisionError",
        ),
        (lambda here, chance=random.Random(1): [chance.random()] * 4, "and then"),  # noqa: B008
    ],
)
def test_a_bad_function_is_refused_with_its_vertex(function, words):
    with pytest.raises(
        InputError, match=rf"{words}.*site 0, on a \w+ visit, with edges \(1.0, 0.0\)"
    ):
        lattice_grw.returns("z2", process=LocalWalk(function))


def test_a_table_too_large_is_refused_before_any_question():
    for lattice, asked in (("z7", {}), ("z5", {"delete_fraction": 0.1})):
        with pytest.raises(InputError, match="The limit is 100,000"):
            lattice_grw.returns(lattice, process=LocalWalk(lambda here: 1 / 0), **asked)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("z2 --process once-reinforced", "as once-reinforced:C"),
        ("z2 --process once-reinforced:-1", "between 0 and 1,000,000"),
        ("z2 --process once-reinforced:1e-9", "at least 1e-6"),
        ("z2 --process excited:2", "between 0 and 1,"),
        ("z2 --process excited:1 --rule straight", "takes none"),
        ("z2 --process excited:1 --method rays", "walk, but only greedy"),
        ("z2 --rule turn:1,2", "as turn:L,S,R"),
        ("z2 --rule turn:1,1,1 --method leaps", "but only random"),
        ("z3 --rule turn:1,2,3", "in the plane"),
        ("z2 --process absent.py:walk", "Cannot read absent.py"),
        ("z2 --process mine.py", "mine.py:NAME"),
        ("z2 --process mine.py:other", "defines no function"),
        ("z2 --process broken.py:walk", "raised SyntaxError"),
    ],
)
def test_refusals(arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text("walk = len")
    (tmp_path / "broken.py").write_text("def walk(")
    assert words in refusal("returns", *arguments.split())


def test_nothing_is_proved_of_a_walk_that_no_theorem_covers():
    def greedy(here):
        return [edge.arrived for edge in here.edges]

    def proved(lattice, process, **asked):
        return lattice_grw.returns(lattice, process=process, steps=9, walks=9, **asked).proved

    for process in ("once-reinforced:2", "excited:1", LocalWalk(greedy)):
        assert {proved(lattice, process)[:7] for lattice in ("z1", "z3", "cylinder:3")} == {
            "nothing"
        }
    assert proved("ladder", LocalWalk(greedy), delete_fraction=0.1).startswith("nothing")
    assert proved("z3", "once-reinforced:0") == proved("z3", "greedy")
    assert not lattice_grw.range("z2", process=LocalWalk(greedy), steps=9, walks=9).bound_applies


def test_the_once_reinforced_walk_needs_no_geometry():
    line = lattice_grw.Graph(lambda v: [v + 1, v - 1], 0)
    ours, theirs = (
        lattice_grw.exact(g, process="once-reinforced:3", steps=8) for g in (line, "z1")
    )
    assert ours.to_dict()["rows"] == theirs.to_dict()["rows"]
    with pytest.raises(InputError, match="positions"):
        lattice_grw.returns(line, process=LocalWalk(shy))
