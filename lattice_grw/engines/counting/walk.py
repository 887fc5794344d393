"""Takes batches of walks that count from the origin to their last observation."""

from numba import int64, uint64

from lattice_grw.compiling.compiler import inline, kernel
from lattice_grw.compiling.stream import GOLDEN, scramble
from lattice_grw.compiling.vectors import Words, load, store
from lattice_grw.engines.counting.layout import ROTOR, Counts, Sizes, Weighting
from lattice_grw.engines.counting.step import clear_new_tiles, step
from lattice_grw.engines.tiled import layout
from lattice_grw.engines.tiled.layout import LANES, Holes, Lanes, TiledTask, Tiles, Tiling
from lattice_grw.engines.tiled.observe import add_to_totals, observe, record_ends
from lattice_grw.engines.tiled.tiles import free_tiles
from lattice_grw.engines.tiled.walk import FINISHED, PAUSED, begin_walks, fill_draws, obstacle

NEEDS_WIDER_COUNTERS = -1


@inline
def _fine(draw: Words, other: Words) -> Words:
    """A draw of `reference.counting.fine_draws`, as a fraction of 2^64."""
    return draw << 32 | (other & 0xFFFFF) << 12 | 2**11


@inline
def _fill_fine_draws(lanes: Lanes, time: int) -> None:
    counters, salts = load(lanes.counters, 0) + uint64(time // 2) * GOLDEN, load(lanes.salts, 0)
    for row in range(0, layout.CHUNK * LANES, 2 * LANES):
        words = scramble(counters, salts)
        even, odd = words & 0xFFFFFFFF, words >> 32
        store(lanes.buffer, layout.DRAW + uint64(row), _fine(even, odd))
        store(lanes.buffer, layout.DRAW + uint64(row + LANES), _fine(odd, even))
        counters += GOLDEN


@kernel
def advance(
    tiling: Tiling,
    tiles: Tiles,
    lanes: Lanes,
    task: TiledTask,
    holes: Holes | None,
    weighting: Weighting,
    counts: Counts,
    sizes: Sizes | None,
    allowance: int,
) -> int:
    """Continues from `lanes.clock` for about `allowance` steps, and returns why it stopped."""
    clock, steps = lanes.clock, task.times[-1]
    while clock[layout.WALK] < task.stop:
        # Half of a counter's range is kept free, which is more than one chunk can use up.
        if counts.bits[0] >> uint64(8 * counts.counters.itemsize - 1):
            return NEEDS_WIDER_COUNTERS
        active, time = min(lanes.most, task.stop - clock[layout.WALK]), clock[layout.TIME]
        if not time:
            free_tiles(tiles)
        status = obstacle(tiles, lanes, task, active)
        if status != PAUSED or allowance <= 0:
            return status
        if not time:
            begin_walks(tiling, tiles, lanes, task, holes, active)
            clear_new_tiles(tiling, tiles, counts, int64(1))
        if weighting.code == ROTOR:
            fill_draws(tiling, lanes, None, time)
        else:
            _fill_fine_draws(lanes, time)
        start, end = int64(0), min(layout.CHUNK, steps - time)
        while start < end:
            due = task.times[clock[layout.OBSERVATION]] - time
            stop = min(end, due)
            step(tiling, tiles, lanes, task, holes, weighting, counts, sizes, start, stop, active)
            if len(task.seen) > 1:
                add_to_totals(tiling, tiles, lanes, task, holes, start, stop)
            if stop == due:
                observe(tiling, tiles, lanes, task, holes, active, stop)
                clock[layout.OBSERVATION] += 1
            start = stop
        store(lanes.buffer, layout.MOVE, load(lanes.buffer, layout.MOVE + uint64(end * LANES)))
        allowance -= active * end
        clock[layout.TIME] += end
        if clock[layout.TIME] == steps:
            if len(task.ends):
                record_ends(tiling, tiles, lanes, task, active)
            clock[layout.WALK] += active
            clock[layout.TIME] = clock[layout.OBSERVATION] = 0
    return FINISHED
