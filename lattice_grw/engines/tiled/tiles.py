"""Finds tiles by their coordinates, and makes them on first entry.

A tile's coordinates are handled as one vector, so that nothing here loops over dimensions.
"""

import numpy as np
from numba import int64, uint32, uint64

from lattice_grw.compiling.bits import ONE
from lattice_grw.compiling.compiler import inline, kernel
from lattice_grw.compiling.stream import GOLDEN, scramble
from lattice_grw.compiling.vectors import WIDTH, Words, any_of, bits_of, load, store
from lattice_grw.engines.tiled.layout import (
    CORNER,
    PRESENT_START,
    START,
    TILE,
    Holes,
    TiledTask,
    Tiles,
    Tiling,
)
from lattice_grw.reference import stream

_AXIS_CODES = np.array(stream.AXIS_CODES, dtype=np.uint64)


@inline
def _bucket(code: int, buckets: int) -> int:
    """Hashes a code to one of `buckets`, a power of two. `bucket_of` does this for arrays."""
    return uint64(uint32(code)) * GOLDEN >> uint64(32) & uint64(buckets - 1)


def bucket_of(codes: np.ndarray, buckets: int) -> np.ndarray:
    return (codes.astype(np.uint64) * GOLDEN >> 32 & buckets - 1).astype(np.int64)


@inline
def _key(tiles: Tiles, tile: int) -> Words:
    return load(tiles.keys, uint64(tile) * uint64(tiles.keys.shape[1]))


@inline
def _same(tiling: Tiling, key: Words, other: Words) -> bool:
    return not any_of((key ^ other) & load(tiling.axis_masks, 0) != 0)


@inline
def _slot_of(tiling: Tiling, tiles: Tiles, code: int, key: Words) -> int:
    """The slot that holds this tile, or the empty slot where it would go."""
    slot = _bucket(code, len(tiles.slots))
    while True:
        tile = tiles.slots[slot]
        if not tile or (tiles.codes[tile] == code and _same(tiling, key, _key(tiles, tile))):
            return slot
        slot = slot + ONE & uint64(len(tiles.slots) - 1)


@inline
def beyond(tiling: Tiling, tiles: Tiles, tile: int, exit: int) -> tuple[int, Words, int]:
    """The code, coordinates and slot of the tile that `exit` leads to."""
    code = uint32(tiles.codes[tile] + tiling.exit_codes[exit])
    key = _key(tiles, tile) + load(tiling.exit_steps, uint64(exit) * uint64(WIDTH))
    return code, key, _slot_of(tiling, tiles, code, key)


@inline
def enter(
    tiling: Tiling,
    tiles: Tiles,
    holes: Holes | None,
    buffer: np.ndarray,
    lane: int,
    code: int,
    key: Words,
    slot: int,
) -> None:
    """Moves a lane into the tile at `slot`, and creates that tile if the slot is empty."""
    tile, sites = uint64(tiles.slots[slot]), uint64(len(tiling.kinds))
    if not tile:
        tile = uint64(tiles.free[0])
        tiles.free[0] += 1
        tiles.slots[slot], tiles.codes[tile] = tile, code
        store(tiles.keys, tile * uint64(tiles.keys.shape[1]), key)
        for site in range(sites):
            tiles.crossed[tile * sites + site] = 0
        if holes is not None:
            _mark_gaps(tiling, tiles, holes, tile, lane)
    buffer[TILE + lane], buffer[START + lane] = tile, tile * sites
    if holes is not None:
        buffer[PRESENT_START + lane] = holes.rows[tile] * sites
        corner = holes.environments[lane]
        for axis in range(len(tiling.shape) if holes.threshold else 0):
            corner += uint64(tiles.keys[tile, axis] * tiling.shape[axis]) * _AXIS_CODES[axis]
        buffer[CORNER + lane] = corner


@inline
def enter_home(
    tiling: Tiling, tiles: Tiles, holes: Holes | None, buffer: np.ndarray, lane: int
) -> None:
    code, key = uint32(lane), load(tiling.exit_steps, 0)
    enter(tiling, tiles, holes, buffer, lane, code, key, _slot_of(tiling, tiles, code, key))


@inline
def _mark_gaps(tiling: Tiling, tiles: Tiles, holes: Holes, tile: int, lane: int) -> None:
    """Writes the listed deletions into a new tile, so that no step has to look them up."""
    sites = len(tiling.kinds)
    row = holes.present[int64(tile) * sites : (int64(tile) + 1) * sites]
    holes.rows[tile] = 0
    bucket = _bucket(tiles.codes[tile] - lane, len(holes.buckets) - 1)
    for gap in range(holes.buckets[bucket], holes.buckets[bucket + ONE]):
        if _same(tiling, _key(tiles, tile), load(holes.gaps, gap * (WIDTH + 2))):
            site, edge = holes.gaps[gap, WIDTH], holes.gaps[gap, WIDTH + 1]
            if not holes.rows[tile]:  # Its first deletion: start from a copy of the shared row.
                holes.rows[tile] = tile
                for each in range(sites):
                    row[each] = holes.present[each]
            row[site] &= ~(1 << edge)


@inline
def present_edges(
    task: TiledTask, holes: Holes | None, buffer: np.ndarray, lane: int, site: int
) -> int:
    """The mask of the edges that exist at this site of the lane's tile."""
    if holes is None:
        return uint64(task.all_edges)
    present, width = (
        uint64(holes.present[buffer[PRESENT_START + lane] + site]),
        holes.codes.shape[1],
    )
    if holes.threshold and not holes.isolated[lane]:
        for first in range(0, np.iinfo(holes.present.dtype).bits, WIDTH):
            if first < width:
                codes = load(holes.codes, int64(site) * width + first) + buffer[CORNER + lane]
                present &= ~(
                    bits_of(scramble(codes, holes.salts[lane]) < holes.threshold) << uint64(first)
                )
    return present


@inline
def free_tiles(tiles: Tiles) -> None:
    """Frees every tile, in time proportional to how many there are."""
    if 64 * tiles.free[0] > len(tiles.slots):
        for slot in range(uint64(len(tiles.slots))):
            tiles.slots[slot] = 0
    else:
        for tile in range(1, tiles.free[0]):
            slot = _bucket(tiles.codes[tile], len(tiles.slots))
            while tiles.slots[slot]:
                tiles.slots[slot] = 0
                slot = slot + ONE & uint64(len(tiles.slots) - 1)
    tiles.free[0] = 1


@kernel
def reinsert(tiles: Tiles, start: int, stop: int) -> None:
    """Enters tiles start, ..., stop - 1 into a table that has been enlarged and emptied."""
    for tile in range(start, stop):
        slot = _bucket(tiles.codes[tile], len(tiles.slots))
        while tiles.slots[slot]:
            slot = slot + ONE & uint64(len(tiles.slots) - 1)
        tiles.slots[slot] = tile
