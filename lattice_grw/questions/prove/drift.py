"""Measures the drift: walks cover a long piece of the lattice from one end.

The estimate is (1 - C) F for the middle half of the piece, divided by its number of cells. F adds
up the rise in height along the first crossing of each edge.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from lattice_grw.engines.choice import engine_for
from lattice_grw.engines.tasks import Walks
from lattice_grw.processes.once_reinforced import OnceReinforced
from lattice_grw.proofs.lattice import NarrowLattice
from lattice_grw.questions.plan import Plan
from lattice_grw.runs.blocks import Schedule
from lattice_grw.runs.options import Settings
from lattice_grw.runs.study import Context, Outcome, Study
from lattice_grw.runs.tally import Tally
from lattice_grw.spaces.lookup import space_of
from lattice_grw.stats.estimate import Estimate
from lattice_grw.stats.intervals import mean

# Each walk's result is tallied as a multiple of one over this.
_UNITS = 10**9
# The walks together are expected to need this many steps, which takes about a second.
_STEPS_IN_ALL, _FEWEST_WALKS = 3_000_000, 10
# A path is kept whole, and each of its steps takes this many bytes.
_BYTES_PER_STEP = 100


class _TooLong(Exception):
    """A walk did not cover the piece before its path filled the memory."""


@dataclass(frozen=True, eq=False)
class _Piece:
    """The vertices with heights from 0 to 4 * `margin`, and walks that start at the lowest.

    heights: of each vertex, by its label.
    middle_edges: how many edges have their lower end in the middle half.
    """

    walks: Walks
    factor: float
    heights: np.ndarray
    margin: int
    middle_edges: int

    @property
    def schedule(self) -> Schedule:
        return Schedule.for_cost(100 * self.walks.steps)

    def run(self, seed: int, start: int, stop: int, context: Context) -> Tally:
        tally = Tally(walks=stop - start)
        for number in range(start, stop):
            context.walks_before = number - start
            context.checkpoint(0)
            drift = round(self._drift_of_walk(seed, number, context) * _UNITS)
            tally.add_sum("drift", np.array([drift, drift**2], object))
        return tally

    def _drift_of_walk(self, seed: int, number: int, context: Context) -> float:
        """Follows the same walk for more and more steps, until it has covered the middle."""
        walks = self.walks
        while walks.steps * _BYTES_PER_STEP <= context.memory:
            route = engine_for(walks).trace(seed, number, context)[1]
            times = np.flatnonzero(route.new_edge).tolist()
            start, end = self.heights[[[route.vertices[t + n] for t in times] for n in (0, 1)]]
            lower = np.minimum(start, end)
            in_middle = (self.margin <= lower) & (lower < 3 * self.margin)
            if in_middle.sum() == self.middle_edges:
                return self.factor * (end - start)[in_middle].sum() / (2 * self.margin)
            walks = replace(walks, steps=2 * walks.steps)
        raise _TooLong


def _piece_of(lattice: NarrowLattice, weight: Fraction) -> _Piece | None:
    """The piece to cover, or None if that would take too long."""
    (a, b, offset), sites = np.array(lattice.bonds).T, len(lattice.degrees)
    rises = lattice.heights[b] + offset - lattice.heights[a]
    # The conductance of one cell. On a strip it is the width, over which an end is forgotten.
    conductance = (rises**2).sum()
    margin = math.ceil(3 * abs(rises).max() + 3 * conductance)
    # About the time that the simple walk takes to cross the piece, times C if that is above 1.
    steps = math.ceil(len(a) * (4 * margin) ** 2 / conductance * max(float(weight), 1))
    if steps * _FEWEST_WALKS > 3 * _STEPS_IN_ALL:
        return None
    # Vertex number sites * k + s is the copy of site s whose height is between k and k + 1.
    shift, cells = np.floor(lattice.heights).astype(int), np.arange(4 * margin)[:, None]
    ends = np.stack([sites * cells + a, sites * (cells + offset + shift[b] - shift[a]) + b], -1)
    heights = (cells + lattice.heights - shift).ravel()
    edges = ends[((ends >= 0) & (ends < len(heights))).all(axis=-1)]
    lowest = min(space_of(edges, largest_component=True).names, key=heights.__getitem__)  # type: ignore[attr-defined]
    walks = Walks(
        space_of(edges, origin=lowest, largest_component=True), OnceReinforced(weight), steps
    )
    return _Piece(walks, float(1 - weight), heights, margin, 2 * margin * len(a))


def _estimate(tally: Tally) -> Estimate:
    total, squares = tally.sums["drift"]
    return mean(total, squares, tally.walks, least=-math.inf, unit=_UNITS).scaled(1 / _UNITS)


def _larger(outcome: Outcome) -> Estimate:
    return max(map(_estimate, outcome.tallies), key=lambda estimate: estimate.value or 0)


def measured_drift(lattice: NarrowLattice, weight: Fraction, settings: Settings) -> Estimate | None:
    """The drift of the once-reinforced walk with this weight, in the direction where it is larger.

    The result is None if the lattice is so wide, or the weight so large, that covering a long piece
    would take more than a few seconds.
    """
    sides = lattice.sides().values()
    pieces = [piece for side in sides if (piece := _piece_of(side, weight))]
    if len(pieces) < len(sides):
        return None
    walks = min(max(_STEPS_IN_ALL // pieces[0].walks.steps, _FEWEST_WALKS), 1000)
    try:
        return Plan(Study("drift", {}, {}, pieces, walks, _estimate), settings, _larger).carry_out()
    except _TooLong:
        return None
