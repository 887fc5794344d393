"""How much does the walk see, and how far does it go?"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Unpack

import numpy as np

from lattice_grw.experiments.sampling import kept_walks, means, walk_study
from lattice_grw.experiments.walk_result import WalkResult
from lattice_grw.experiments.walker import RuleArgument, Space, Walker
from lattice_grw.kernels import layout
from lattice_grw.output.result import rows_of, shown_rows
from lattice_grw.output.text import paragraph, table
from lattice_grw.periodic.lattice import Deleted
from lattice_grw.quantities import Count
from lattice_grw.runs.options import RunOptions, check_options
from lattice_grw.runs.runner import run
from lattice_grw.runs.study import Outcome
from lattice_grw.runs.tally import Tally
from lattice_grw.stats.estimate import UNKNOWN, Estimate, Estimates, mean
from lattice_grw.stats.jackknife import jackknife
from lattice_grw.stats.times import row_nearest

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = ("mean_vertices", "mean_edges", "mean_square_distance", "greedy_share")
_LEAST_STEPS_FOR_GROWTH = 100


@dataclass(frozen=True)
class Growth:
    """Slopes over `window`, the last decade of times: the exponents on log-log axes, and
    `diffusion_constant`, D in mean_square_distance = 2 d D t for d periodic directions."""

    window: tuple[int, int]
    vertices_exponent: Estimate
    edges_exponent: Estimate
    square_distance_exponent: Estimate
    diffusion_constant: Estimate

    def __str__(self) -> str:
        text = (
            f"From t = {self.window[0]:,} to {self.window[1]:,} the growth exponents are "
            f"{self.vertices_exponent} (vertices), {self.edges_exponent} (edges) and "
            f"{self.square_distance_exponent} (square distance)."
        )
        if self.diffusion_constant.value is not None:
            text += (
                f" The diffusion constant is {self.diffusion_constant}; it has a meaning only if "
                "the last exponent is 1."
            )
        return text


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class RangeResult(WalkResult):
    """Columns over the times `t`. `greedy_share` is the share of steps that crossed a new edge.

    bound_applies: the lattice is known to meet the hypotheses of Proposition 3.4.
    """

    command: ClassVar[str] = "range"
    mean_vertices: Estimates
    mean_edges: Estimates
    mean_square_distance: Estimates
    greedy_share: Estimates
    growth: Growth | None
    bound_applies: bool

    def _body(self) -> dict[str, Any]:
        return super()._body() | {"bound_applies": self.bound_applies}

    def _findings(self) -> dict[str, Any]:
        return {"rows": rows_of(self, "t", *_COLUMNS), "growth": self.growth}

    def _report(self) -> list[str]:
        rows = rows_of(self, "t", *_COLUMNS)
        return [
            paragraph(f"Range of the {self._title()}"),
            table(["t", *_COLUMNS], [list(rows[row].values()) for row in shown_rows(self.t)]),
            *([paragraph(str(self.growth))] if self.growth else []),
        ]

    def _remarks(self) -> list[str]:
        if self.simple is None:
            return []
        ratio = np.min(self.mean_edges.value / self.simple.mean_edges.value)
        scope = "here" if self.bound_applies else "on vertex-transitive graphs of even degree"
        bound = (
            f"At every t the walk crossed at least {ratio:.3f} times the simple walk's edges. "
            f"Proposition 3.4 guarantees GRW 1/2 {scope}."
        )
        return [bound] if ratio > 0 else []

    def _draw(self, ax: "Axes") -> None:
        from lattice_grw.output.figures.range import draw_edges

        draw_edges(ax, self, shared=True)

    def _compose(self, figure: "Figure") -> None:
        from lattice_grw.output.figures.range import compose

        compose(figure, self, self._title())


def range(
    lattice: Space,
    *,
    steps: Count = 10_000,
    process: str = "greedy",
    rule: RuleArgument = "random",
    compare: bool = False,
    deleted: Deleted | None = None,
    delete_fraction: float | str | None = None,
    lattice_seed: Count | None = None,
    **options: Unpack[RunOptions],
) -> RangeResult:
    """The mean numbers of distinct vertices and edges, and E |X_t - X_0|^2, for t up to `steps`.

    The arguments are those of `returns`. `precision` refers to the last mean_vertices.
    """
    settings = check_options(options)
    walker = Walker.checked(lattice, steps, process, rule, deleted, delete_fraction, lattice_seed)
    study = walk_study("range", walker, compare, _record, _last_vertices, everything=True)
    return run(study, settings, build)


def _record(tally: Tally, seen: np.ndarray, first: int) -> None:
    tally.add_moments("vertices", seen[layout.VERTICES], first)
    tally.add_moments("edges", seen[layout.EDGES], first)
    tally.add_moments("square", seen[layout.SQUARE], first)


def _last_vertices(tally: Tally) -> Estimate:
    return mean(tally.sums["vertices"][-1].sum(), tally.sums["vertices^2"][-1], kept_walks(tally))


def _growth(tally: Tally, times: np.ndarray, labels: dict[str, Any]) -> Growth | None:
    if times[-1] < _LEAST_STEPS_FOR_GROWTH:
        return None
    ends = [row_nearest(times, times[-1] / 10), -1]
    start, end = times[ends].tolist()
    walks = tally.sums["kept"]
    squares = tally.sums["square"][ends].astype(float) / np.array(labels["scales"])[ends, None]

    def exponent(sums: np.ndarray) -> Estimate:
        return jackknife(lambda m: np.log(m[1] / m[0]) / math.log(end / start), sums, walks)

    diffusion = UNKNOWN
    if labels["dimension"]:
        span = 2 * labels["dimension"] * (end - start)
        diffusion = jackknife(lambda m: (m[1] - m[0]) / span, squares, walks)
    return Growth(
        (start, end),
        exponent(tally.sums["vertices"][ends]),
        exponent(tally.sums["edges"][ends]),
        exponent(squares),
        diffusion,
    )


def _fields(tally: Tally, times: np.ndarray, labels: dict[str, Any]) -> dict[str, Any]:
    steps, scales = times.tolist(), labels["scales"]
    edges = means(tally, "edges", [(1, t) for t in steps])
    units = [scale * labels["shortest_bond"] ** 2 for scale in scales]
    squares = means(tally, "square", [(0, math.inf)] * len(steps), units)
    return {
        "mean_vertices": means(tally, "vertices", [(2, t + 1) for t in steps]),
        "mean_edges": edges,
        "mean_square_distance": Estimates.of(
            square.scaled(1 / scale) if labels["has_distance"] else UNKNOWN
            for square, scale in zip(squares, scales, strict=True)
        ),
        "greedy_share": edges.over(times),
        "growth": _growth(tally, times, labels),
        "bound_applies": labels["range_bound"] and labels["parameters"]["process"] == "greedy",
    }


def build(outcome: Outcome) -> RangeResult:
    return RangeResult._of(outcome, _fields)
