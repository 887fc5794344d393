"""Rays through random mirrors: do they return, and do they close?"""

import itertools
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Unpack, overload

import numpy as np

from lattice_grw.errors import InputError
from lattice_grw.experiments.mirror_field import FieldResult, trace_field
from lattice_grw.experiments.mirror_result import MirrorResult
from lattice_grw.kernels.mirror import LANES
from lattice_grw.output.result import run_fields
from lattice_grw.periodic import catalogue
from lattice_grw.periodic.lattice import resolve
from lattice_grw.quantities import MAX_STEPS, Count, parse_count, parse_fraction
from lattice_grw.runs.blocks import Schedule
from lattice_grw.runs.options import RunOptions, check_options
from lattice_grw.runs.runner import run
from lattice_grw.runs.study import Context, Outcome, Study, default_walks
from lattice_grw.runs.tally import GROUPS, Tally, group_sums
from lattice_grw.runs.tracer import Tracer
from lattice_grw.stats.estimate import UNKNOWN, Estimate, Estimates, mean, proportion
from lattice_grw.stats.evidence import limit_of_first_returns
from lattice_grw.stats.jackknife import jackknife
from lattice_grw.stats.times import log_times, row_nearest
from lattice_grw.textfile import FilePath

Density = float | str | Fraction

DEFAULT_STEPS = 10**5
_RAYS_AT_ONCE = 2**15
# 1 / length is summed in fixed point.
_ONE = 2**62
_LONGEST_COUNTED_EXACTLY = 20


@dataclass(frozen=True)
class _RayJob:
    tracer: Tracer

    @property
    def cost(self) -> float:
        tracer = self.tracer
        steps = min(tracer.steps, 8 * (tracer.radius or tracer.steps) ** 2)
        return 20 + steps * (tracer.dimension - 1) * (2 if tracer.radius else 1) / 10

    @property
    def schedule(self) -> Schedule:
        # Lanes empty out as a block ends, so even the longest rays come many to a block.
        usual = Schedule.for_cost(self.cost, 4 * LANES)
        return Schedule(max(usual.first, LANES), max(usual.largest, 8 * LANES))

    def run(self, seed: int, start: int, stop: int, context: Context) -> Tally:
        tally, times = Tally(walks=stop - start), log_times(self.tracer.steps)
        for first in range(start, stop, _RAYS_AT_ONCE):

            def progress(rays: float, before: int = first - start) -> None:
                context.checkpoint(before + rays)

            progress(0)
            last = min(first + _RAYS_AT_ONCE, stop)
            returned, closed, escaped = self.tracer.fates(seed, first, last, progress)
            groups = np.arange(first, last) % GROUPS
            ended = returned if self.tracer.stop_at_return else closed + escaped
            tally.steps += int(np.where(ended, ended, times[-1]).sum())
            tally.add_sum("rays", group_sums(np.ones_like(closed), first))
            tally.add_sum("returned", _by_time(returned, times, groups))
            tally.add_sum("closed", _by_time(closed, times, groups))
            tally.add_sum("escaped", np.count_nonzero(escaped))
            tally.add_moments("inverse", np.where(closed, _ONE // np.maximum(closed, 1), 0), first)
            bins = _length_bins(times)
            tally.add_counts("lengths", bins[np.searchsorted(bins, closed[closed > 0])])
        return tally


def _by_time(when: np.ndarray, times: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """(times, groups): how many rays it has happened to. `when` is 0 for never."""
    cells = np.searchsorted(times, when[when > 0]) * GROUPS + groups[when > 0]
    return np.bincount(cells, minlength=len(times) * GROUPS).reshape(-1, GROUPS).cumsum(axis=0)


def _length_bins(times: np.ndarray) -> np.ndarray:
    """The longest length of each bin."""
    return np.union1d(np.arange(1, min(_LONGEST_COUNTED_EXACTLY, times[-1]) + 1), times)


def densities(
    density: Density | None, left: Density | None, right: Density | None
) -> tuple[Fraction, Fraction]:
    """The densities of left and right mirrors."""
    if left is None and right is None:
        half = parse_fraction("2/3" if density is None else density, "density") / 2
        return half, half
    if density is not None or left is None or right is None:
        raise InputError("Give either density, or both left and right.")
    both = parse_fraction(left, "left"), parse_fraction(right, "right")
    if sum(both) > 1:
        raise InputError(f"left and right add up to {float(sum(both)):g}; the most is 1.")
    return both


def _dimension(lattice: FilePath) -> int:
    found = resolve(lattice)
    odd = [degree for degree in found.cell.degrees if degree % 2]
    if odd or found.gaps is not None:
        raise InputError(
            f"{found.name} has vertices of odd degree. A mirror pairs up a vertex's edges, and "
            "there one would be left over."
        )
    if found.cell.dimension < 2 or found.cell != catalogue.hypercubic(found.cell.dimension):
        raise InputError(f"Rays are traced on z2 to z8, not on {found.name}. Try `grw returns`.")
    return found.cell.dimension


@overload
def mirror(*, field: FilePath, steps: Count | None = None) -> FieldResult: ...


@overload
def mirror(
    lattice: FilePath = "z2",
    *,
    steps: Count | None = None,
    density: Density | None = None,
    left: Density | None = None,
    right: Density | None = None,
    radius: Count | None = None,
    stop_at_return: bool = False,
    **options: Unpack[RunOptions],
) -> MirrorResult: ...


def mirror(
    lattice: FilePath = "z2",
    *,
    steps: Count | None = None,
    density: Density | None = None,
    left: Density | None = None,
    right: Density | None = None,
    radius: Count | None = None,
    stop_at_return: bool = False,
    field: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> MirrorResult | FieldResult:
    """Traces rays from the origin along +x, each through its own random mirrors.

    steps: by default 1e5, or with a radius as many as any ray can need.
    density: on z2, the share of sites with a mirror. The default, 2/3, matches GRW.
    left, right: instead, the shares with a "\\" and with a "/".
    radius: stop a ray at the boundary of [-radius, radius]^d.
    stop_at_return: stop a ray at its first return. That is faster, and leaves closing unknown.
    field: instead of all this, trace one ray from the centre of the grid in this file.
    options: as for `returns`; `walks` counts rays. `precision` refers to the last p_return, or
        with a radius to p_escape.
    """
    settings, dimension = check_options(options), _dimension(lattice)
    most = None if steps is None else parse_count(steps, "steps", most=MAX_STEPS)
    chosen = {"density": density, "left": left, "right": right}
    if field is not None:
        others = chosen | {"radius": radius, "stop_at_return": stop_at_return or None} | options
        given = [name for name, value in others.items() if value is not None and name != "progress"]
        if given or dimension != 2:
            extra = given[0].replace("_", "-") if given else lattice
            raise InputError(
                f"A field file fixes one ray on z2, so {extra} has no meaning with it."
            )
        return trace_field(field, most)
    if dimension > 2 and any(value is not None for value in chosen.values()):
        raise InputError(
            f"Densities belong to z2. On z{dimension} every pairing is equally likely."
        )
    box = None if radius is None else parse_count(radius, "radius", most=10**9)
    if box and stop_at_return:
        raise InputError("A ray that has returned may still escape, so a radius needs whole rays.")
    if most is None:
        most = min(dimension * (2 * box + 1) ** dimension, MAX_STEPS) if box else DEFAULT_STEPS
    job = _RayJob(
        Tracer(dimension, most, *densities(density, left, right), box, bool(stop_at_return))
    )
    question = {
        "dimension": dimension,
        "steps": most,
        "left": str(job.tracer.left),
        "right": str(job.tracer.right),
        "radius": box,
        "stop_at_return": bool(stop_at_return),
        "times": log_times(most).tolist(),
    }
    main = _p_escape if box else _last_p_return
    return run(Study("mirror", question, {}, [job], default_walks(job.cost), main), settings, build)


def _last_p_return(tally: Tally) -> Estimate:
    return proportion(tally.sums["returned"][-1].sum(), tally.walks)


def _p_escape(tally: Tally) -> Estimate:
    return proportion(tally.sums["escaped"][0], tally.walks)


def _tail_exponent(tally: Tally, times: np.ndarray) -> Estimate | None:
    if times[-1] < 1000:
        return None
    ends = [row_nearest(times, times[-1] / 100), -1]
    span = math.log(times[-1] / times[ends[0]])
    estimate = jackknife(
        lambda p: np.log((1 - p[0]) / (1 - p[1])) / span,
        tally.sums["closed"][ends],
        tally.sums["rays"],
    )
    return None if estimate == UNKNOWN or not estimate.stderr else estimate


def build(outcome: Outcome) -> MirrorResult:
    question, tally = outcome.question, outcome.tallies[0]
    left, right = Fraction(question["left"]), Fraction(question["right"])
    tracer = Tracer(
        question["dimension"],
        question["steps"],
        left,
        right,
        question["radius"],
        question["stop_at_return"],
    )
    times, rays = np.array(question["times"]), tally.walks
    parameters: dict[str, Any] = {"lattice": f"z{tracer.dimension}"}
    if tracer.dimension == 2:
        parameters |= {"density": float(left + right), "left": float(left), "right": float(right)}
    bins, lengths = [0, *_length_bins(times).tolist()], tally.counts["lengths"]
    inverse = tally.sums["inverse"].sum(), tally.sums["inverse^2"][0]
    result = MirrorResult(
        **run_fields(
            outcome,
            parameters
            | {
                "radius": tracer.radius,
                "stop_at_return": tracer.stop_at_return,
                "steps": tracer.steps,
            },
        ),
        t=times,
        p_return=Estimates.of(proportion(n, rays) for n in tally.sums["returned"].sum(axis=1)),
        p_closed=Estimates.of(proportion(n, rays) for n in tally.sums["closed"].sum(axis=1)),
        loops_per_edge=mean(*inverse, rays, most=_ONE / 4, unit=_ONE / 4).scaled(1 / _ONE),
        tail_exponent=None if tracer.radius else _tail_exponent(tally, times),
        p_ever=None
        if tracer.radius
        else limit_of_first_returns(times, tally.sums["returned"], tally.sums["rays"]),
        p_escape=_p_escape(tally) if tracer.radius else None,
        orbit_lengths=[
            {"shortest": below + 1, "longest": longest, "rays": lengths[longest]}
            for below, longest in itertools.pairwise(bins)
            if lengths[longest]
        ],
        censored=rays - lengths.total() - tally.sums["escaped"][0],
        escaped=tally.sums["escaped"][0],
        _tracer=tracer,
    )
    if not tracer.stop_at_return:
        return result
    return replace(
        result,
        p_closed=Estimates.of([UNKNOWN] * len(times)),
        loops_per_edge=UNKNOWN,
        tail_exponent=None,
        orbit_lengths=[],
        censored=rays - tally.sums["returned"][-1].sum(),
    )
