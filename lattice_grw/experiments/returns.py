"""Does the walk come back?"""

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
from lattice_grw.runs.tally import Tally, group_sums
from lattice_grw.stats.estimate import Estimate, Estimates, proportion
from lattice_grw.stats.evidence import Evidence, weigh
from lattice_grw.stats.times import log_times

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ReturnsResult(WalkResult):
    """Columns over the times `t`, and `p_at_least`, P(at least k returns), over `k`.

    return_counts: number of returns by the last time -> walks.
    proved: what theorems say of this question. It plays no part in `evidence`.
    """

    command: ClassVar[str] = "returns"
    p_return: Estimates
    mean_returns: Estimates
    return_counts: dict[int, int]
    k: np.ndarray
    p_at_least: Estimates
    evidence: Evidence
    proved: str | None

    def _findings(self) -> dict[str, Any]:
        return {
            "rows": rows_of(self, "t", "p_return", "mean_returns"),
            "return_counts": self.return_counts,
            "at_least_rows": rows_of(self, "k", "p_at_least"),
            "evidence": self.evidence,
            "proved": self.proved,
        }

    def _report(self) -> list[str]:
        rows = [
            (int(self.t[i]), self.p_return[i], self.p_return[i].interval(), self.mean_returns[i])
            for i in shown_rows(self.t)
        ]
        tail = [
            (k, p)
            for k, p in zip(self.k.tolist(), self.p_at_least, strict=True)
            if k <= 4 or k in (10, 100, 1000)
        ]
        reading = [paragraph(f"Evidence: {self.evidence}")]
        if self.proved is not None:
            reading.append(paragraph(f"Proved: {self.proved}."))
        return [
            paragraph(f"Returns of the {self._title()}"),
            table(["t", "p_return", "95% interval", "mean_returns"], rows),
            table(["k", f"P(at least k returns by t = {int(self.t[-1]):,})"], tail),
            "\n".join(reading),
        ]

    def _remarks(self) -> list[str]:
        return [
            "p_return is the chance of a return by time t: a lower bound on ever returning. "
            "Finite runs give evidence, never proof."
        ]

    def _draw(self, ax: "Axes") -> None:
        from lattice_grw.output.figures.returns import draw_p_return

        draw_p_return(ax, self, shared=True)

    def _compose(self, figure: "Figure") -> None:
        from lattice_grw.output.figures.returns import compose

        compose(figure, self, self._title())


def returns(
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
) -> ReturnsResult:
    """P(X_s = X_0 for some 1 <= s <= t) and the mean number of such s, for t up to `steps`.

    lattice: a name such as "z3", the path of a TOML file, or a Graph.
    process: "greedy", "simple", "non-backtracking" or "vertex-greedy".
    rule: "random", "straight", "inward", "outward", or a function (path, new neighbours) that
        returns one of them or a list of those that tie.
    compare: also run the simple walk, as `result.simple`.
    deleted: edges to remove from zD, as a file or as pairs of points.
    delete_fraction: remove each edge with this probability, anew for each walk.
    lattice_seed: fixes the random deletions.
    options: walks, seed, workers, max_memory, progress, store, time_limit, precision (of the last
        p_return), shard, scheduler, executor.
    """
    settings = check_options(options)
    walker = Walker.checked(lattice, steps, process, rule, deleted, delete_fraction, lattice_seed)
    study = walk_study("returns", walker, compare, _record, _last_p_return, everything=False)
    return run(study, settings, build)


def _record(tally: Tally, seen: np.ndarray, first: int) -> None:
    counts = seen[layout.RETURNS]
    tally.add_moments("returns", counts, first)
    tally.add_sum("returned", group_sums(counts > 0, first))
    tally.add_counts("returns", counts[-1])


def _last_p_return(tally: Tally) -> Estimate:
    return proportion(tally.sums["returned"][-1].sum(), kept_walks(tally))


def _fields(tally: Tally, times: np.ndarray, labels: dict[str, Any]) -> dict[str, Any]:
    walks, sums = kept_walks(tally), tally.sums
    counts = dict(sorted(tally.counts["returns"].items()))
    if walks < tally.walks:
        counts[0] -= tally.walks - walks
    thresholds = sorted({*range(1, 11), *log_times(max(*counts, 1)).tolist()})
    at_least = (sum(n for count, n in counts.items() if count >= k) for k in thresholds)
    return {
        "p_return": Estimates.of(proportion(n, walks) for n in sums["returned"].sum(axis=1)),
        "mean_returns": means(tally, "returns", [(0, t // 2) for t in times.tolist()]),
        "return_counts": {count: n for count, n in counts.items() if n},
        "k": np.array(thresholds),
        "p_at_least": Estimates.of(proportion(n, walks) for n in at_least),
        "evidence": weigh(times, sums["returned"], sums["returns"], sums["kept"]),
        "proved": labels[
            "proved_simple" if labels["parameters"]["process"] == "simple" else "proved"
        ],
    }


def build(outcome: Outcome) -> ReturnsResult:
    return ReturnsResult._of(outcome, _fields)
