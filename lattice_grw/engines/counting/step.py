"""Steps of the walks that count, on any periodic lattice.

All lanes choose their edges before any changes its tile or counts its edge, so that they overlap.
"""

from typing import Any

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ONE, ZERO, either, lowest_bit
from lattice_grw.compiling.compiler import helper, inline
from lattice_grw.compiling.stream import pick
from lattice_grw.engines.counting.choose import (
    quick_edge,
    rotor_edge,
    weighted_edge,
)
from lattice_grw.engines.counting.layout import (
    EDGE_POWERS,
    LINEAR,
    ROTOR,
    SITE_POWERS,
    Counts,
    Sizes,
    Weighting,
)
from lattice_grw.engines.tiled import layout
from lattice_grw.engines.tiled.layout import LANES, Holes, Lanes, TiledTask, Tiles, Tiling
from lattice_grw.engines.tiled.policies import back_bit
from lattice_grw.engines.tiled.step import follow_flagged_moves
from lattice_grw.engines.tiled.tiles import present_edges

_NEXT: Any = np.uint64(LANES)


@inline
def clear_new_tiles(tiling: Tiling, tiles: Tiles, counts: Counts, first: int) -> None:
    """Sets to 0 the counters of the tiles from number `first` on."""
    size = uint64(len(tiling.kinds)) * counts.per_site
    for index in range(uint64(first) * size, uint64(tiles.free[0]) * size):
        counts.counters[index] = 0


@inline
def _mark_crossed(tiles: Tiles, buffer: np.ndarray, row: int, degree: int, active: int) -> None:
    """Keeps the masks of crossed edges, from which `add_to_totals` works out the range."""
    for lane in range(uint64(active)):
        move = buffer[layout.MOVE + row + lane]
        site = move & layout.SITE_MASK
        place, edge = (
            buffer[layout.START + lane] + site,
            buffer[layout.CHOICE + row + lane] - site * degree,
        )
        buffer[layout.FOUND + row + lane] = found = uint64(tiles.crossed[place])
        tiles.crossed[place] = found | back_bit(tiles, move) | ONE << edge


@inline
def _steps(
    tiling: Tiling,
    tiles: Tiles,
    lanes: Lanes,
    task: TiledTask,
    holes: Holes | None,
    weighting: Weighting,
    counts: Counts,
    start: int,
    stop: int,
    active: int,
    code: int,
    degree: int,
    quick: bool,
) -> None:
    """Takes steps start, ..., stop - 1 of the chunk, in every active lane."""
    buffer, counters, ends, bits = lanes.buffer, counts.counters, counts.ends, counts.bits[0]
    on_edges = code < SITE_POWERS
    for row in range(uint64(start * LANES), uint64(stop * LANES), _NEXT):
        flagged = ZERO
        # Apart, the two loops are each short enough to be unrolled.
        for lane in range(uint64(active if quick and on_edges else 0)):
            site = buffer[layout.MOVE + row + lane] & layout.SITE_MASK
            place, draw = buffer[layout.START + lane] + site, buffer[layout.DRAW + row + lane]
            ends[lane] = quick_edge(weighting, counts, code, place, degree, draw)
        for lane in range(uint64(active)):
            site = buffer[layout.MOVE + row + lane] & layout.SITE_MASK
            place = buffer[layout.START + lane] + site
            present = present_edges(task, holes, buffer, lane, site)
            if holes is not None:
                buffer[layout.PRESENT + row + lane] = present
            draw = buffer[layout.DRAW + row + lane]
            if code == ROTOR and quick:
                counter = uint64(counters[place])
                edge = either(counter != 0, counter - ONE, pick(draw, degree))
            elif code == ROTOR:
                edge = rotor_edge(weighting, site, uint64(counters[place]), degree, draw, present)
            elif quick:
                edge = ends[lane]
            else:
                tile = buffer[layout.TILE + lane]
                edge = weighted_edge(
                    tiling, tiles, weighting, counts, tile, site, place, present, draw
                )
            buffer[layout.CHOICE + row + lane] = choice = site * degree + edge
            buffer[layout.MOVE + _NEXT + row + lane] = move = uint64(tiling.moves[choice])
            flagged += flagged + move
            if on_edges:
                ends[lane] = place * degree + edge
            elif code == ROTOR:
                counters[place] = weighting.next_edges[choice]
            else:  # A visit counts as it ends. No site is its own neighbour.
                counters[place] = count = uint64(counters[place]) + ONE
                bits |= count
        if len(task.seen) > 1:
            _mark_crossed(tiles, buffer, row, degree, active)
        flagged >>= layout.WIDE_FLAG if tiling.moves.itemsize == 8 else layout.NARROW_FLAG
        if flagged:
            first_new = tiles.free[0]
            follow_flagged_moves(tiling, tiles, lanes, holes, row + _NEXT, flagged, active)
            clear_new_tiles(tiling, tiles, counts, first_new)
        for lane in range(uint64(active if on_edges else 0)):
            near, move = ends[lane], buffer[layout.MOVE + _NEXT + row + lane]
            far = (buffer[layout.START + lane] + (move & layout.SITE_MASK)) * degree
            far += lowest_bit(move >> layout.BACK_SHIFT)
            counters[near] = counters[far] = count = uint64(counters[near]) + ONE
            bits |= count
    counts.bits[0] = bits


@helper
def any_steps(
    tiling: Tiling,
    tiles: Tiles,
    lanes: Lanes,
    task: TiledTask,
    holes: Holes | None,
    weighting: Weighting,
    counts: Counts,
    start: int,
    stop: int,
    active: int,
) -> None:
    """`_steps` for any process, lattice and number of lanes."""
    given = tiling, tiles, lanes, task, holes, weighting, counts, start, stop
    _steps(*given, active, weighting.code, tiling.degree, False)


@inline
def step(
    tiling: Tiling,
    tiles: Tiles,
    lanes: Lanes,
    task: TiledTask,
    holes: Holes | None,
    weighting: Weighting,
    counts: Counts,
    sizes: Sizes | None,
    start: int,
    stop: int,
    active: int,
) -> None:
    """Takes steps start, ..., stop - 1 of the chunk.

    If no edge is missing, `sizes` makes constants of the number of lanes and the degree. With the
    code as a constant too, the loops are unrolled, which doubles the speed or more.
    """
    given = tiling, tiles, lanes, task, holes, weighting, counts, start, stop
    if sizes is not None:
        full, degree = int64(len(sizes.lanes)), uint64(len(sizes.edges))
        if active == full:
            if weighting.code == LINEAR and len(weighting.whole):
                return _steps(*given, full, int64(LINEAR), degree, True)
            if weighting.code == EDGE_POWERS and len(weighting.whole):
                return _steps(*given, full, int64(EDGE_POWERS), degree, True)
            if weighting.code == ROTOR:
                return _steps(*given, full, int64(ROTOR), degree, True)
    return any_steps(*given, active)
