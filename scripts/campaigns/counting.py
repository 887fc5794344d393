"""Walks that count: their growth, and the edge-reinforced walk's threshold on Z^3."""

import itertools
import math
from typing import Any

import numpy as np
from campaigns.network import log_weights
from campaigns.page import Section, power, row_at, table
from campaigns.plan import CUBES, INITIAL_WEIGHTS, SEED
from campaigns.runs import Runs
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lattice_grw import Estimate, Estimates
from lattice_grw.output.labels import typeset
from lattice_grw.output.style import band, bars, look_of, panels
from lattice_grw.stats.fit import Points, fit_points

# For each run: the column that is shown, and the power of t that it is divided by.
_CHECKS = {"self-avoiding": ("mean_square_distance", "4/3"), "rotor-z2": ("mean_vertices", "2/3")}
_OPEN = {
    "rotor-z3": ("mean_square_distance", "1"),
    "rotor-symmetric": ("mean_square_distance", "1"),
    "rotor-triangular": ("mean_vertices", "2/3"),
}
_TITLES = {
    "rotor-z3": "rotor on z3",
    "rotor-symmetric": "the same, in symmetric order",
    "rotor-triangular": "rotor on triangular",
}


def _slope(run: Any, column: str, t: int) -> Estimate:
    """The slope on log-log axes over the decade that ends at `t`."""
    rows = [row_at(run, t // 10), row_at(run, t)]
    values = getattr(run, column).value[rows]
    change = np.array([-1, 1]) / values / math.log(10)
    variance = change @ run.covariance(column)[np.ix_(rows, rows)] @ change
    return Estimate(math.log10(values[1] / values[0]), math.sqrt(variance))


def _growth(runs: Runs, axes: list[Axes], shown: dict[str, tuple[str, str]]) -> str:
    rows = []
    for ax, (name, (column, exponent)) in zip(axes, shown.items(), strict=True):
        run, (top, _, bottom) = runs(name), exponent.partition("/")
        last, walk = int(run.t[-1]), "{process} on {lattice}".format(**run.parameters)
        scaled = getattr(run, column) / run.t ** (int(top) / int(bottom or 1))
        slopes = (_slope(run, column, last // 10**k) for k in (2, 1, 0))
        named = f"`{walk.replace(' on ', '` on `')}`"
        rows.append((named, f"`{column}`", power(last), *slopes, exponent, scaled[-1]))
        band(ax, run.t, scaled, None)
        divisor = "$t$" if exponent == "1" else f"$t^{{{exponent}}}$"
        ax.set(xscale="log", xlabel="time $t$", ylabel=f"{typeset(column)} / {divisor}")
        title = _TITLES.get(name, walk.replace(" on ", " walk on "))
        ax.set(title=typeset(title), ylim=(0, 1.15 * scaled.high.max()))
    header = ["Walk", "Quantity", "$T$", "Exponent up to $T / 100$", "Up to $T / 10$", "Up to $T$"]
    return table([*header, "Power $k$", "Quantity / $T^k$"], rows)


def checks(runs: Runs, figure: Figure) -> Section:
    return Section([_growth(runs, panels(figure, 2), _CHECKS)], [*_CHECKS], "Two known exponents")


def rotor(runs: Runs, figure: Figure) -> Section:
    return Section([_growth(runs, panels(figure, 3), _OPEN)], [*_OPEN], "Two open questions")


def _mean_logs(runs: Runs, side: int) -> Points:
    """The mean of ln W across a cube, for each initial weight."""
    cubes = max(round(CUBES[side] * runs.share), 10)
    kept = runs.folder / f"cubes-{side}-{cubes}.npy"
    if not kept.exists():
        np.save(kept, [log_weights(side, each, cubes, SEED) for each in INITIAL_WEIGHTS])
    logs = np.load(kept)
    return Points(np.array(INITIAL_WEIGHTS), logs.mean(axis=1), np.diag(logs.var(axis=1) / cubes))


def _crossing(small: Points, large: Points) -> tuple[Estimate, str]:
    gap = Points(small.t, large.values - small.values, large.covariance + small.covariance)
    found = fit_points(lambda a, zero, b, c: (a - zero) * (b + c * (a - zero)), gap, [0.15, 1, 0])
    return found.parameters[0], f"{found.chi_squared:.1f} on {found.degrees_of_freedom}"


def edge_reinforced(runs: Runs, figure: Figure) -> Section:
    means = {side: _mean_logs(runs, side) for side in CUBES}
    cubes, walks = panels(figure, 2)
    for series, (side, points) in enumerate(means.items()):
        look = look_of(series) | {"linestyle": "-", "label": f"$L = {side}$"}
        bars(cubes, points.t, points.estimates, **look)
    cubes.set(xlabel="initial weight $A$", ylabel=r"mean of $\ln W$ across a cube of side $L$")
    cubes.legend()
    crossings = [
        (f"{small} and {large}", *_crossing(means[small], means[large]))
        for small, large in itertools.combinations(CUBES, 2)
        if large == 2 * small
    ]
    sweep = runs("edge-reinforced")
    weights = np.array([value.partition(":")[2] for value in sweep.sweep["values"]], float)
    for series, t in enumerate(10 ** np.arange(3, 6)):
        alive = Estimates.of((1 - run.p_return)[row_at(run, t)] for run in sweep)
        look = look_of(series + len(CUBES)) | {"linestyle": "-"}
        bars(walks, weights, alive, label=f"$t = 10^{{{series + 3}}}$", **look)
    walks.set(xlabel="initial weight $A$", ylabel="P(no return by $t$)", ylim=(0, None))
    walks.legend()
    tables = [
        table(["Sides", "The curves cross at $A$", "Chi-squared"], crossings),
        table(["t", "The sweep's `threshold`"], [(power(e.t), e) for e in sweep.threshold]),
    ]
    return Section(tables, ["edge-reinforced"], "The edge-reinforced walk on Z^3")
