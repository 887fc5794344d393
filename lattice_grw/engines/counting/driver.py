"""Drives the counting kernel, and widens its counters before they can overflow."""

import numpy as np

from lattice_grw.engines.counting import walk
from lattice_grw.engines.counting.layout import SITE_POWERS, Counts, Sizes
from lattice_grw.engines.counting.own_weights import OwnWeights
from lattice_grw.engines.counting.step_choice import CODES, weighting_of
from lattice_grw.engines.tasks import Walks
from lattice_grw.engines.tiled import layout
from lattice_grw.engines.tiled.driver import Walker
from lattice_grw.engines.tiled.tiling import EdgeTable, TilePlan, plan_tiles, tile_shape
from lattice_grw.engines.tiled.walk import PAUSED
from lattice_grw.processes.reinforced import Reinforced
from lattice_grw.spaces.periodic.lattice import PeriodicGraph

# Longer walks than this save memory at some cost in speed: first by smaller tiles, and then by
# counters that start with 8 bits.
_STEPS_FOR_LARGE_TILES, _STEPS_FOR_16_BITS = 2**22, 2**25
# The most bytes that a step may take if every tile that it enters is new, by size of tile.
_LARGE_TILE_BYTES, _SMALL_TILE_BYTES = 300, 100
_MOST_SITES = 4096
# The kernel is compiled for each degree up to this one, and once for all other lattices.
LARGEST_UNROLLED_DEGREE = 8


def counters_per_site(walks: Walks, lattice: PeriodicGraph) -> int:
    return max(lattice.cell.degrees) if CODES[type(walks.process)] < SITE_POWERS else 1


def _plan(walks: Walks, lattice: PeriodicGraph) -> TilePlan:
    """The shape can change how a distance is rounded, so it depends on the question alone."""
    most_bytes = _LARGE_TILE_BYTES if walks.steps <= _STEPS_FOR_LARGE_TILES else _SMALL_TILE_BYTES
    site_bytes = 1 + 2 * counters_per_site(walks, lattice)
    shape = tile_shape(EdgeTable.of(lattice.cell), site_bytes, _MOST_SITES, most_bytes)
    return plan_tiles(lattice.cell, lattice.percolating, tuple(shape.tolist()))


class CountingWalker(Walker):
    """Runs the walks that count. `counter` is the type that their counters start with."""

    def __init__(
        self,
        lattice: PeriodicGraph,
        walks: Walks,
        memory: int,
        *,
        plan: TilePlan | None = None,
        counter: type | None = None,
    ) -> None:
        plan, process = plan or _plan(walks, lattice), walks.process
        self._own = OwnWeights(process, walks.steps) if isinstance(process, Reinforced) else None
        self._weighting = weighting_of(walks, lattice, plan.tiling.kinds, self._own)
        self._per_site = counters_per_site(walks, lattice)
        self._counter: np.dtype = np.dtype(
            counter or (np.uint16 if walks.steps <= _STEPS_FOR_16_BITS else np.uint8)
        )
        degree = max(lattice.cell.degrees)
        super().__init__(lattice, walks, memory, plan, degree > LARGEST_UNROLLED_DEGREE)
        self._sizes = None if self._needs_holes else Sizes((0,) * self._lanes.most, (0,) * degree)

    @property
    def _extra_bytes_a_site(self) -> int:
        return self._per_site * self._counter.itemsize

    def _reserve(self) -> None:
        super()._reserve()
        self._counts = Counts(
            counters=self._extra.view(self._counter),
            per_site=np.uint64(self._per_site),
            bits=np.zeros(1, np.uint64),
            ends=np.zeros(layout.LANES, np.uint64),
            weights=np.zeros(self._degree),
            levels=np.zeros(self._degree, np.int64),
        )

    def _advance(self, task: layout.TiledTask) -> int:
        arrays = self._plan.tiling, self._tiles, self._lanes, task, self._holes
        status = walk.advance(*arrays, self._weighting, self._counts, self._sizes, self._allowance)
        del arrays  # Wider counters must not be made while the old arrays are still held.
        if self._own is not None:
            self._own.check(int(self._counts.bits[0]))
        if status != walk.NEEDS_WIDER_COUNTERS:
            return status
        widest = np.uint32 if self._steps < 2**31 else np.uint64
        self._counter = np.dtype(np.uint16 if self._counter == np.uint8 else widest)
        del self._counts
        self._reserve()
        self._lanes.clock[[layout.TIME, layout.OBSERVATION]] = 0  # The batch starts again.
        return PAUSED
