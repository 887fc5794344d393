"""Questions and processes as values: asking again, the public signatures, and unknown processes."""

import inspect
import json
import pickle
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

import networkx as nx
import pytest
from recordings import COMB, highest
from support import DATA, TOLERANCE, distance, grw, grw_json, refusal, walks_of

import lattice_grw
from lattice_grw import Graph, InputError, Lattice, LocalWalk
from lattice_grw.engines.choice import ENGINES, engine_for, engines_for
from lattice_grw.engines.plain.engine import PlainEngine
from lattice_grw.engines.tasks import Walks
from lattice_grw.options import option
from lattice_grw.processes import catalogue
from lattice_grw.processes.classic import Greedy
from lattice_grw.processes.process import Process
from lattice_grw.questions import QUESTIONS, class_of
from lattice_grw.questions.returns.options import Returns
from lattice_grw.reference import stream
from lattice_grw.reference.cover import swap_order_rule
from lattice_grw.reference.walk import greedy, walk
from lattice_grw.spaces.lookup import space_of

FEW = {"steps": 40, "walks": 60}
OWN_WALK = LocalWalk(lambda here: [1 + edge.arrived for edge in here.edges])
ASKED = [
    ("returns", "z2", FEW | {"compare": True, "delete_fraction": "1/3", "rule": "turn:1,2,3"}),
    ("returns", "z2", FEW | {"compare": True, "method": "rays", "times": [3, 9]}),
    ("returns", "z2", {"steps": 40, "precision": 0.05}),
    ("returns", Lattice(basis=[[1, 0], [0, 2]], neighbours=2), FEW | {"process": OWN_WALK}),
    ("returns", nx.grid_2d_graph(3, 3), FEW | {"start": (1, 1), "rule": "fewest"}),
    ("returns", ["z2", "ladder"], FEW | {"sweep": "delete-fraction=0.1 1/3"}),
    ("returns", ["z2", COMB], FEW),
    ("range", "z2", FEW | {"sweep": {"process": ["simple", OWN_WALK]}}),
    ("range", "z2", FEW | {"sweep": {"compare": [True]}}),
    ("range", "z2", FEW | {"rule": highest, "deleted": [[(0, 0), (1, 0)]]}),
    ("trace", "z3-deleted:0.5", {"steps": 50, "seed": 4, "index": 2}),
    ("exact", "honeycomb", {"steps": 4, "compare": True, "origin": 1}),
    ("mirror", "z2", FEW),
    ("mirror", "z2", FEW | {"left": "1/3", "right": "2/3", "radius": 5}),
    ("mirror", "z2", FEW | {"method": "leaps", "pool": 4, "stop_at_return": True}),
    ("mirror", "z3", FEW),
    ("mirror", "z2", FEW | {"sweep": "density=1/3 1"}),
    ("crossing", "z2", {"layers": 5, "width": 4, "walks": 99}),
    ("coupling", "z2", {"steps": 20, "walks": 5}),
    ("cover", ["cycle:5", nx.petersen_graph()], {"walks": 50, "origin": 2, "compare": True}),
    ("cover", [(0, 1, 2), (0, 2, 3), (0, 3, 1)], {"walks": 50, "columns": (2, 3)}),
    ("mixing", "torus:3x3", FEW | {"start": 4, "rule": "fewest"}),
    ("mixing", "regular:3,8", FEW | {"compare": False, "process": "simple", "graph_seed": 3}),
    ("lattices", "z2", {"radius": 2, "delete_fraction": 0.3, "lattice_seed": 1}),
]


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(each) for key, each in value.items() if key != "seconds"}
    return list(map(timeless, value)) if isinstance(value, list) else value


@pytest.mark.parametrize(("name", "graph", "options"), ASKED)
def test_a_result_can_be_asked_again_from_its_parameters(name, graph, options):
    ask = getattr(lattice_grw, name)
    result = ask(graph, **options)
    others = [getattr(result, each, None) for each in ("simple", "non_backtracking")]
    for each in [result, *filter(None, others), *getattr(result, "runs", ())]:
        assert timeless(ask(**each.parameters).to_dict())["rows"] == each.to_dict()["rows"]
    again = ask(**result.parameters).to_dict()
    assert again.keys() == result.to_dict().keys()
    assert again["parameters"] == json.loads(json.dumps(result.parameters))
    assert pickle.loads(pickle.dumps(result.parameters)) == result.parameters


def test_a_released_store_can_be_asked_again():
    for name in ("reinforced.grw", "mixing.grw", "mirror.grw", "sweep-of-processes"):
        held = lattice_grw.report(DATA / "stores-0.2.0" / name)
        again = getattr(lattice_grw, held.command)(**held.parameters)
        assert timeless(again.to_dict()) == timeless(held.to_dict())


def test_released_arguments_and_their_defaults_stay():
    for name, released in json.loads((DATA / "signatures-0.2.0.json").read_text()).items():
        parameters = inspect.signature(getattr(lattice_grw, name)).parameters
        today = {key: [each.kind.name, repr(each.default)] for key, each in parameters.items()}
        assert released.items() <= today.items()
        positional = [key for key, (kind, _) in released.items() if kind != "KEYWORD_ONLY"]
        assert list(today)[: len(positional)] == positional
    with pytest.raises(TypeError, match=r"returns\(\) got an unexpected keyword argument 'step'"):
        lattice_grw.returns("z2", step=5)


@pytest.mark.parametrize("name", QUESTIONS)
def test_every_option_is_explained_in_sentences(name):
    shown = " ".join(grw(name.replace("_", "-"), "--help").stdout.split())
    for each in class_of(name).declared():
        assert each.option.text[0].isupper() and each.option.text.endswith(".")
        assert f"\n    {each.name}: " in getattr(lattice_grw, name).__doc__
        assert each.option.metavar is None or " ".join(each.option.text.split()[:2]) in shown


def test_a_switch_given_as_text_means_what_it_says():
    assert lattice_grw.returns("z2", compare="false", **FEW).simple is None
    assert lattice_grw.returns("z2", compare="True", **FEW).simple is not None
    with pytest.raises(InputError, match="true or false, not 'perhaps'"):
        lattice_grw.mirror(stop_at_return="perhaps")


@pytest.mark.parametrize("command", ["returns", "cover", "mixing"])
def test_origin_and_start_are_one_option(command):
    asked = command, "tree:3,2", "--steps", 9, "--walks", 50, "--seed", 1
    from_leaf = grw_json(*asked, "--origin", 5)
    assert timeless(from_leaf) == timeless(grw_json(*asked, "--start", 5))
    assert timeless(from_leaf) != timeless(grw_json(*asked))
    assert "only one" in refusal(*asked, "--origin", 5, "--start", 6)


def test_a_new_option_enters_the_key_only_when_it_is_given():
    @dataclass(frozen=True, kw_only=True)
    class Later(Returns):
        laziness: Fraction = option(Fraction(0), "P", "Stay put with this probability.")

    released, lazy = Returns("z2", steps=9).key(), Later("z2", steps=9, laziness=Fraction(1, 3))
    assert Later("z2", steps=9).key() == released == {"steps": 9, "compare": False}
    assert lazy.key() == released | {"laziness": "1/3"}
    assert Later.parameters_in(lazy.key(), {})["laziness"] == "1/3"


def test_the_rule_fewest_follows_its_definition_on_a_finite_graph():
    space = space_of("torus:4x5")
    traced = lattice_grw.trace("torus:4x5", rule="fewest", steps=60, seed=2, keep_path=True)
    adjacency = {vertex: space.neighbours()(vertex) for vertex in space.names}
    rule = swap_order_rule(adjacency, fewest=True)
    steps = walk(
        space.origin, space.neighbours(), stream.draws(2, 0), lambda *at: greedy(*at, rule)
    )
    assert traced.path[1:] == [step.vertex for step in islice(steps, 60)]
    exact = lattice_grw.exact("torus:4x5", rule="fewest", steps=8).mean_returns[-1]
    sampled = [
        lattice_grw.returns("torus:4x5", rule=rule, steps=8, walks=20_000, seed=1).mean_returns[-1]
        for rule in ("fewest", "random")
    ]
    assert distance(sampled[0], exact) < TOLERANCE < distance(sampled[1], exact)


class Homing(Greedy):
    """No engine lists this process, though it is a subclass of one that they all do."""

    syntax, memory, summary = "homing", None, "goes to the origin whenever it can"

    def definition(self, space):
        return lambda history, around: [each for each in around if each == history.path[0]]


def z1(vertex):
    return [(vertex[0] - 1,), (vertex[0] + 1,)]


SPACES = ["z2", "tree:3", "torus:4x4", Graph(z1, (0,), compiled=True)]


@pytest.mark.parametrize("space", SPACES)
def test_a_new_process_runs_by_its_definition_and_by_no_kernel(space, monkeypatch):
    monkeypatch.setattr(catalogue, "PROCESSES", [*catalogue.PROCESSES, Homing])
    assert list(map(type, engines_for(walks_of(space, "homing", "random", 6)))) == [PlainEngine]
    assert (
        lattice_grw.returns(space, process="homing", steps=6, walks=5).mean_returns[-1].value == 3
    )
    assert lattice_grw.exact(space, process="homing", steps=6).mean_returns[-1] == 3


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("returns z2 --method rays", "cannot run the homing walk, but only greedy"),
        ("range z2 --method leaps", "cannot run the homing walk, but only greedy"),
        ("cover torus:4x4", "cannot run the homing walk"),
        ("mixing torus:4x4", "can observe its vertex"),
    ],
)
def test_a_new_process_is_refused_where_only_a_kernel_will_do(command, words, monkeypatch):
    monkeypatch.setattr(catalogue, "PROCESSES", [*catalogue.PROCESSES, Homing])
    assert words in refusal(*command.split(), "--process", "homing")


@pytest.mark.parametrize("space", SPACES)
def test_a_name_that_is_no_process_is_refused_by_every_engine(space):
    task = Walks(space_of(space), "homing", 6)
    assert not isinstance(task.process, Process) and not engines_for(task)
    for method in {kind.method for kind in ENGINES}:
        with pytest.raises(InputError, match="not a known process"):
            engine_for(task, method)


def test_the_excited_walk_on_a_group_is_refused_without_false_advice():
    message = refusal("returns", "heisenberg", "--process", "excited:1/2")
    assert "periodic lattice" in message and "rule" not in message
