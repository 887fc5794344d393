"""One step of the walk on any periodic lattice. `layout` describes the arrays.

Where `picks`, `holes`, `table` or `policy` is None, numba leaves out the lines that use it, so one
loop serves all walks and a plain walk pays for nothing else. numba does that only for a function's
own arguments, which is why these four are passed one by one.
"""

from typing import Any

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ONE, ZERO, lowest_bit, nth_bit, popcount
from lattice_grw.compiling.compiler import helper, inline
from lattice_grw.compiling.stream import pick
from lattice_grw.engines.tiled import layout
from lattice_grw.engines.tiled.layout import (
    LANES,
    Holes,
    Lanes,
    Policy,
    Table,
    TiledTask,
    Tiles,
    Tiling,
)
from lattice_grw.engines.tiled.policies import back_bit, tabled_edge
from lattice_grw.engines.tiled.quick_policies import prefer
from lattice_grw.engines.tiled.tiles import beyond, enter, present_edges

# The distance in the buffer from one step of a lane to its next.
_NEXT: Any = np.uint64(LANES)


@inline
def _choose(
    tiling: Tiling,
    tiles: Tiles,
    buffer: np.ndarray,
    task: TiledTask,
    picks: np.ndarray | None,
    holes: Holes | None,
    table: Table | None,
    policy: Policy | None,
    lane: int,
    row: int,
) -> None:
    """The first half of a step: picks the edge to leave by, and marks it."""
    entry = row + lane
    move, draw = buffer[layout.MOVE + entry], buffer[layout.DRAW + entry]
    place = buffer[layout.START + lane] + (move & layout.SITE_MASK)
    buffer[layout.FOUND + entry] = found = uint64(tiles.crossed[place])
    crossed = found | back_bit(tiles, move)
    present, options = uint64(task.all_edges), task.preferred_edges & ~crossed
    if holes is not None:
        present = buffer[layout.PRESENT + entry]
        options &= present
    if policy is not None:
        options = buffer[layout.PREFERRED + lane]
    options = options if options else present
    if table is not None:
        if holes is None:
            edge = tabled_edge(table, tiling, tiles, move, found, None, draw)
        else:
            edge = tabled_edge(table, tiling, tiles, move, found, present, draw)
    elif picks is None:
        edge = nth_bit(options, pick(draw, popcount(options)), np.iinfo(tiles.crossed.dtype).bits)
    else:
        edge = uint64(picks[draw | (crossed if holes is None and policy is None else options)])
    buffer[layout.CHOICE + entry] = (move & layout.SITE_MASK) * tiling.degree + edge
    tiles.crossed[place] = crossed | ONE << edge


@inline
def _step_until_flagged(
    tiling: Tiling,
    tiles: Tiles,
    buffer: np.ndarray,
    task: TiledTask,
    picks: np.ndarray | None,
    holes: Holes | None,
    table: Table | None,
    policy: Policy | None,
    row: int,
    end: int,
    active: int,
) -> tuple[int, int]:
    """Steps all lanes, from the buffer's entry `row` until `end` or until a move is flagged.

    Returns the next row, and a bit for each flagged lane, with the last lane lowest. A step is a
    long chain of dependent loads. Taking one part of it in every lane, and then the next, gives
    the processor short independent chains to overlap.
    """
    flagged = ZERO
    while row < end and not flagged:
        if holes is not None:
            for lane in range(uint64(active)):
                site = buffer[layout.MOVE + row + lane] & layout.SITE_MASK
                buffer[layout.PRESENT + row + lane] = present_edges(task, holes, buffer, lane, site)
        if policy is not None:
            prefer(policy, tiling, tiles, buffer, row, active, task.all_edges, holes is None)
        for lane in range(active):
            _choose(tiling, tiles, buffer, task, picks, holes, table, policy, uint64(lane), row)
        for lane in range(active):
            entry = row + uint64(lane)
            move = uint64(tiling.moves[buffer[layout.CHOICE + entry]])
            buffer[layout.MOVE + _NEXT + entry] = move
            flagged += flagged + move
        flagged >>= layout.WIDE_FLAG if tiling.moves.itemsize == 8 else layout.NARROW_FLAG
        row += _NEXT
    return row, flagged


@inline
def follow_flagged_moves(
    tiling: Tiling,
    tiles: Tiles,
    lanes: Lanes,
    holes: Holes | None,
    row: int,
    flagged: int,
    active: int,
) -> None:
    """Moves each flagged lane into its next tile, and counts a return if it is at the origin."""
    buffer = lanes.buffer
    while flagged:
        lane = uint64(active - 1) - lowest_bit(flagged)
        flagged &= flagged - ONE
        entry = row - _NEXT + lane
        exit = tiling.exits[buffer[layout.CHOICE + entry]]
        code, coordinates, slot = beyond(tiling, tiles, buffer[layout.TILE + lane], exit)
        enter(tiling, tiles, holes, buffer, lane, code, coordinates, slot)
        if int64(buffer[layout.MOVE + _NEXT + entry] & layout.SITE_MASK) == tiling.origin_site:
            home = buffer[layout.TILE + lane] == buffer[layout.HOME + lane]
            if home and not lanes.totals[layout.RETURNS, lane]:
                lanes.firsts[lane] = lanes.clock[layout.TIME] + int64(row // _NEXT)
            lanes.totals[layout.RETURNS, lane] += home


@inline
def step(
    tiling: Tiling,
    tiles: Tiles,
    lanes: Lanes,
    task: TiledTask,
    picks: np.ndarray | None,
    holes: Holes | None,
    table: Table | None,
    policy: Policy | None,
    start: int,
    stop: int,
    active: int,
) -> None:
    """Takes steps start, ..., stop - 1 of the chunk, in every active lane."""
    buffer, row, end = lanes.buffer, uint64(start * LANES), uint64(stop * LANES)
    while row < end:
        row, flagged = _step_until_flagged(
            tiling, tiles, buffer, task, picks, holes, table, policy, row, end, active
        )
        follow_flagged_moves(tiling, tiles, lanes, holes, row, flagged, active)


@helper
def step_few(
    tiling: Tiling,
    tiles: Tiles,
    lanes: Lanes,
    task: TiledTask,
    picks: np.ndarray | None,
    holes: Holes | None,
    table: Table | None,
    policy: Policy | None,
    start: int,
    stop: int,
    active: int,
) -> None:
    """`step` for fewer than LANES walks. It is not inlined, to save the usual case's registers."""
    if policy is None and active == 1:
        step(tiling, tiles, lanes, task, picks, holes, table, policy, start, stop, int64(1))
    else:
        step(tiling, tiles, lanes, task, picks, holes, table, policy, start, stop, active)
