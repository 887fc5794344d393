"""Many walks on a lattice, as a study for the runner. `returns` and `range` share it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lattice_grw.experiments.walker import Walker
from lattice_grw.kernels import layout
from lattice_grw.periodic.lattice import Lattice
from lattice_grw.runs.blocks import Schedule
from lattice_grw.runs.study import Context, Study, default_walks
from lattice_grw.runs.tally import Tally, group_sums
from lattice_grw.stats.estimate import Estimate, Estimates, mean

# Observations are added up this many at a time, while they are still in the cache.
_OBSERVATIONS_AT_ONCE = 2**17

# Adds `layout.Task.seen`, for the walks from a given number on, to a tally.
Recorder = Callable[[Tally, np.ndarray, int], None]


@dataclass(frozen=True)
class WalkJob:
    """Walks that prove to be in a finite cluster add nothing to `kept` or the other sums.

    On one fixed graph that would only bias the rows, so there they stay, and count as `trapped`.
    """

    walker: Walker
    record: Recorder
    everything: bool

    @property
    def schedule(self) -> Schedule:
        return Schedule.for_cost(self.walker.cost, layout.LANES)

    def run(self, seed: int, start: int, stop: int, context: Context) -> Tally:
        walker, tally = self.walker, Tally(walks=stop - start)
        everything = self.everything or walker.percolating
        per_walk = len(walker.times) * (layout.QUANTITIES if everything else 1)
        batch = max(1, _OBSERVATIONS_AT_ONCE // per_walk // layout.LANES) * layout.LANES
        for first in range(start, stop, batch):

            def progress(walks: float, before: int = first - start) -> None:
                context.checkpoint(before + walks)

            progress(0)
            last = min(first + batch, stop)
            seen = walker.observe(seed, first, last, context, progress, everything)
            kept = np.ones(last - first, np.int64)
            if walker.percolating:
                trapped = seen[layout.FRONTIER, -1] == 0
                if walker.fresh_environments:
                    kept[trapped] = 0
                    seen *= kept
                else:
                    tally.add_sum("trapped", trapped.sum())
            tally.add_sum("kept", group_sums(kept, first))
            self.record(tally, seen, first)
        tally.steps = tally.walks * walker.steps
        return tally


def walk_study(
    command: str,
    walker: Walker,
    compare: bool,
    record: Recorder,
    main_estimate: Callable[[Tally], Estimate],
    *,
    everything: bool,
) -> Study:
    walkers = [walker, walker.simple()] if compare else [walker]
    question: dict[str, Any] = {
        "lattice": walker.space.question() if isinstance(walker.space, Lattice) else None,
        "process": walker.process,
        "rule": walker.parameters()["rule"],
        "steps": walker.steps,
        "times": walker.times.tolist(),
        "compare": bool(compare),
    }
    return Study(
        command,
        question,
        walker.labels(),
        [WalkJob(each, record, everything) for each in walkers],
        default_walks(sum(each.cost for each in walkers)),
        main_estimate,
        unstorable=None if walker.compiled else "a Python function cannot be written into one",
    )


def kept_walks(tally: Tally) -> int:
    return int(tally.sums["kept"].sum())


def means(
    tally: Tally, name: str, bounds: list[tuple[float, float]], units: Any = None
) -> Estimates:
    """The mean of `name` at each time, within that time's bounds."""
    walks, totals = kept_walks(tally), tally.sums[name].sum(axis=-1)
    units = [1] * len(bounds) if units is None else units
    return Estimates.of(
        mean(total, squares, walks, least=least, most=most, unit=unit)
        for total, squares, (least, most), unit in zip(
            totals, tally.sums[f"{name}^2"], bounds, units, strict=True
        )
    )
