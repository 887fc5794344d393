"""GRW by rays, on any periodic lattice with even degrees."""

import math
from bisect import bisect
from collections.abc import Collection
from functools import cached_property, lru_cache, partial

import numpy as np

from lattice_grw.engines.orbits import FromOrbits, Walked
from lattice_grw.engines.rays import box, lattice, orbits
from lattice_grw.engines.rays.alone import new_alone
from lattice_grw.engines.rays.box import FIRST_RETURN, OLD_STEPS, POSITION, RETURNS, box_bytes
from lattice_grw.engines.rays.lanes import LANES, new_lanes
from lattice_grw.engines.tasks import is_cubic
from lattice_grw.engines.viewer import LOG_LENGTH, Viewer
from lattice_grw.errors import OutOfMemory
from lattice_grw.quantities import format_bytes
from lattice_grw.reference import hash32, pairings
from lattice_grw.reference.mirror import UNIFORM, Field
from lattice_grw.reference.stream import ORBITS, own_seed
from lattice_grw.runs.blocks import Schedule
from lattice_grw.runs.study import Context
from lattice_grw.spaces.periodic.cell import UnitCell

# A call of the kernel makes this many steps in each lane, which takes some hundredths of a second.
_STEPS_A_CALL = int(LOG_LENGTH)
_LARGEST_FIRST_RADIUS, _LARGEST_RADIUS = 400, 2**30
_MOST_ALONE, _LEAST_STEPS_ALONE = 4, 10**6


@lru_cache(maxsize=4)
def _largest_radius(cell: UnitCell, memory: int) -> int:
    radii = range(_LARGEST_RADIUS // (2 * len(cell.sites)))
    return max(0, bisect(radii, memory, key=partial(box_bytes, cell)) - 1)


class OrbitEngine(FromOrbits):
    method = "rays"

    def objection(self) -> str | None:
        return super().objection() or lattice.too_many_steps(self.cell, self.task.steps)

    @property
    def schedule_cost(self) -> float:
        if self._tables is None:
            return 100 + self.task.steps * self.cell.dimension / 16
        return 100 + self.task.steps * (lattice.step_cost(self.cell) + 4 * self._often_stuck)

    @property
    def _often_stuck(self) -> bool:
        """Whether all orbits may be short, so that the walk stays in its box and stepping is
        faster. They are on narrow lattices, and on planar ones of low degree such as kagome."""
        dimension = self.cell.dimension
        return dimension == 1 or (dimension == 2 and min(self.cell.degrees) <= 4)

    @property
    def schedule(self) -> Schedule:
        return Schedule.for_cost(self.schedule_cost, 4 * LANES).at_least(LANES)

    def seconds(self, walks: int) -> float:
        """Lanes that are empty take almost as long as full ones."""
        least = 10e-9 * walks if self._goes_alone(walks) else 35e-9
        return max(super().seconds(walks), least * self.task.steps)

    def batch(self, wanted: Collection[str]) -> int:
        return 2**11

    def field(self, seed: int, walk: int) -> Field:
        """The mirrors whose orbits this walk follows, in plain Python."""
        if self._tables is None:
            return hash32.random_field(own_seed(seed, ORBITS), walk, UNIFORM)
        return pairings.random_field(own_seed(seed, ORBITS), walk, self.cell.degrees)

    @cached_property
    def _tables(self) -> lattice.Tables | None:
        return None if is_cubic(self.cell) else lattice.tables_of(self.cell)

    def _goes_alone(self, walks: int) -> bool:
        """Whether so few walks are faster one at a time, and long enough to be worth compiling."""
        few = walks <= _MOST_ALONE and self.task.steps >= _LEAST_STEPS_ALONE
        return few and self._tables is None and self.cell.dimension <= 3

    def _first_radius(self) -> int:
        """A larger box slows each walk, but fewer must be repeated. The walks stay the same."""
        if self.cell.dimension <= 2:
            typical = math.isqrt(self.task.steps // len(self.cell.sites))
            return min(1 + typical // 40, _LARGEST_FIRST_RADIUS)
        return 3 if self.cell.dimension == 3 and self.task.steps > 10**5 else 0

    def walk(
        self,
        seed: int,
        numbers: np.ndarray,
        times: np.ndarray,
        located: bool,
        context: Context,
        viewer: Viewer | None = None,
    ) -> Walked:
        """A walk that is stuck on its box's border is repeated in ever larger boxes."""
        seen = np.empty(
            (POSITION + located * self.cell.dimension, len(times), len(numbers)), np.int64
        )
        bytes_at, largest = (
            partial(box_bytes, self.cell),
            _largest_radius(self.cell, context.memory),
        )
        radius, left = min(self._first_radius(), largest), np.arange(len(numbers))
        before = context.walks_before
        while True:
            slots = max(1, min(LANES, len(left), context.memory // bytes_at(radius)))
            slots = 1 if self._goes_alone(len(left)) else slots
            at_once = len(left) if radius <= _LARGEST_FIRST_RADIUS else slots
            for first in range(0, len(left), at_once):
                some = left[first : first + at_once]
                context.walks_before = before + len(numbers) - len(left) + first
                seen[..., slice(None) if len(some) == len(numbers) else some] = self._in_box(
                    seed, numbers[some], times, len(seen), radius, slots, context, viewer
                )
            left = np.flatnonzero(seen[box.STUCK_AT_BORDER, -1])
            if not len(left):
                position = seen[POSITION:]
                if located and self._tables is not None:
                    position = lattice.positions(self.cell, position)
                return Walked(seen[RETURNS], seen[FIRST_RETURN], seen[OLD_STEPS], position)
            if radius == largest:
                raise OutOfMemory(
                    f"Walk {numbers[left[0]]} was stuck {radius:,} cells from the origin, and its "
                    f"orbits further out take over the {format_bytes(context.memory)} allowed. "
                    "Raise --max-memory, or use --method walk, or on z2 --method leaps."
                )
            radius = min((8 if self.cell.dimension <= 2 else 2) * radius + 1, largest)

    def _in_box(
        self,
        seed: int,
        numbers: np.ndarray,
        times: np.ndarray,
        quantities: int,
        radius: int,
        slots: int,
        context: Context,
        viewer: Viewer | None,
    ) -> np.ndarray:
        rays, state = new_lanes(self.cell.dimension, UNIFORM), np.zeros(3, np.int64)
        crossed = box.new_box(own_seed(seed, ORBITS), self.cell, radius, slots)
        seen = np.empty((quantities, len(times), len(numbers)), np.int64)
        alone = new_alone(self.cell.dimension) if slots == 1 and self._goes_alone(1) else None
        arrays = rays, self._tables, alone, crossed, numbers, times, seen, state
        advance = partial(orbits.advance, *arrays)
        log, ended = None if viewer is None else np.empty(LOG_LENGTH, np.uint8), False
        while not ended:
            start, ended = int(state[orbits.TIME]), advance(log, _STEPS_A_CALL)
            if viewer is not None and log is not None:
                if crossed.counts[0, box.STUCK_AT_BORDER]:  # From here on the path may be wrong.
                    seen[box.STUCK_AT_BORDER] = 1
                    break
                viewer.add_log(start, log[: times[-1] - start])
            first, time, _ = state.tolist()
            context.checkpoint(first + min(slots, len(numbers) - first) * time / times[-1])
        return seen
