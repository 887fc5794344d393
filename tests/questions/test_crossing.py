"""`crossing` against an independent tracer's values, and against what is exact."""

import pytest
from support import TOLERANCE, VALUES, distance

import lattice_grw


@pytest.mark.parametrize(("lattice", "method"), [("z2", "rays"), ("z3", "rays"), ("z2", "leaps")])
def test_known_values(lattice, method):
    result = lattice_grw.crossing(lattice, method=method, walks=10**6, seed=1)
    for row in (row for row in VALUES["crossing"] if row["lattice"] == lattice):
        at, n = result.layers.tolist().index(row["layers"]), row["layers"]
        p, truth = result.p_cross[at], row["p_cross"]
        assert distance(p, truth["value"], truth["stderr"]) < TOLERANCE
        assert result.conductivity[at].high == pytest.approx(n * p.high / (1 - p.high))
        assert result.strands[at].value is None
    dimension = int(lattice[1])
    memoryless = dimension / (dimension - 1)
    telling = 0 if lattice == "z3" else -1
    assert distance(result.conductivity[telling], memoryless) > TOLERANCE


@pytest.mark.parametrize("method", ["rays", "leaps"])
def test_an_odd_width_always_has_a_strand(method):
    odd, even = (
        lattice_grw.crossing(layers=300, width=width, method=method, walks=40_000, seed=1)
        for width in (3, 4)
    )
    assert distance(odd.strands[-1], 1) < TOLERANCE
    assert even.strands[-1].high < 0.01


@pytest.mark.parametrize("method", ["rays", "leaps"])
def test_a_stagger_at_density_one_leaves_only_short_paths(method):
    asked = {"layers": 100, "density": 1, "method": method, "walks": 40_000, "seed": 1}
    staggered = lattice_grw.crossing(stagger=0.2, **asked)
    assert staggered.p_cross[-1].value == 0
    assert ("With a stagger the bias" in " ".join(str(staggered).split())) == (method == "leaps")
    assert lattice_grw.crossing(stagger=0.5, **asked).p_cross[-1].low > 0.005
    with pytest.raises(lattice_grw.InputError, match="width must be even"):
        lattice_grw.crossing(stagger=0.2, width=5, **asked)


def test_strands_count_every_site_of_the_face():
    result = lattice_grw.crossing("z4", layers=5, width=3, walks=1000, seed=1)
    assert result.strands.value == pytest.approx(27 * result.p_cross.value)


def test_where_every_ray_crosses_the_conductivity_is_unknown():
    result = lattice_grw.crossing(layers=50, width=1, walks=100, seed=1)
    assert (result.p_cross[-1].value, result.conductivity[-1].value) == (1, None)
