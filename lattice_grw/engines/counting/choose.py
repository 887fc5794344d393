"""How each process chooses the edge to leave by. `reference.counting` has the definitions.

`place` is the number of the current site among the sites of all tiles, `present` has a bit for each
of its edges that exists, and `draw` is a uniform fraction of 2^64, or for a rotor of 2^32.
"""

import math

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ONE, ZERO, call_address, nth_bit, popcount, wide_sum
from lattice_grw.compiling.compiler import inline
from lattice_grw.compiling.stream import pick
from lattice_grw.engines.counting.layout import (
    EDGE_POWERS,
    LEVEL_OF_ZERO,
    LINEAR,
    OWN_WEIGHTS,
    SITE_POWERS,
    TABLE_SIZE,
    Counts,
    Weighting,
)
from lattice_grw.engines.tiled import layout
from lattice_grw.engines.tiled.layout import Tiles, Tiling
from lattice_grw.engines.tiled.tiles import beyond


@inline
def _whole_weight(whole: np.ndarray, code: int, count: int, surely_listed: bool) -> int:
    if surely_listed:
        return whole[count]
    if code == LINEAR:
        return whole[0] + (whole[1] - whole[0]) * count
    return whole[min(count, uint64(TABLE_SIZE - 1))]


@inline
def quick_edge(
    weighting: Weighting, counts: Counts, code: int, place: int, degree: int, draw: int
) -> int:
    """`weighted_edge` in whole numbers, for LINEAR and EDGE_POWERS where no edge is missing.

    With `code` and `degree` as constants, the two sums compile to one, held in registers.
    """
    counters, whole, first, least = counts.counters, weighting.whole, place * degree, ZERO
    narrow = np.iinfo(counters.dtype).max < TABLE_SIZE
    if code == EDGE_POWERS:
        least = uint64(counters[first])
        for edge in range(ONE, degree):
            least = min(least, uint64(counters[first + edge]))
    total = running = chosen = ZERO
    for edge in range(degree):
        total += _whole_weight(whole, code, uint64(counters[first + edge]) - least, narrow)
    share = wide_sum(ZERO, ZERO, draw, total)[0]
    for edge in range(degree - ONE):
        running += _whole_weight(whole, code, uint64(counters[first + edge]) - least, narrow)
        chosen += uint64(running <= share)
    return chosen


@inline
def _power(weighting: Weighting, level: int) -> float:
    return (
        weighting.table[uint64(level)] if level < TABLE_SIZE else math.exp(weighting.number * level)
    )


@inline
def _visits_beyond(tiling: Tiling, tiles: Tiles, counts: Counts, tile: int, choice: int) -> int:
    """The counter of the site that this choice leads to, which is 0 if its tile is not yet made."""
    exit = tiling.exits[choice]
    if exit:
        tile = uint64(tiles.slots[beyond(tiling, tiles, tile, exit)[2]])
    place = tile * uint64(len(tiling.kinds)) + (tiling.moves[choice] & layout.SITE_MASK)
    return uint64(counts.counters[place]) if tile else ZERO


@inline
def _own_weight(weighting: Weighting, counts: Counts, count: int, edge: int) -> tuple[float, int]:
    """The factor and level of a user's weight."""
    if count < uint64(len(weighting.factors)) and weighting.factors[count]:
        return weighting.factors[count], weighting.levels[count]
    if not weighting.address[0]:  # The function has failed, and Python is about to say so.
        return 1.0, int64(0)
    counts.levels[edge] = count
    level = call_address(
        weighting.address[0], counts.levels[int64(edge) :], counts.weights[int64(edge) :]
    )
    return counts.weights[edge], level


@inline
def weighted_edge(
    tiling: Tiling,
    tiles: Tiles,
    weighting: Weighting,
    counts: Counts,
    tile: int,
    site: int,
    place: int,
    present: int,
    draw: int,
) -> int:
    """An edge drawn in proportion to the weights, for any code but ROTOR.

    Each weight is a factor times exp(level * weighting.number). Only the amount by which a level
    exceeds the least one matters, so the largest weight is near 1 however large the counts are.
    """
    degree, weights, levels = tiling.degree, counts.weights, counts.levels
    least = LEVEL_OF_ZERO
    for edge in range(degree):
        factor, level = 1.0, 0
        if not present >> edge & ONE:
            factor, level = 0.0, LEVEL_OF_ZERO
        elif weighting.code == SITE_POWERS:
            level = int64(_visits_beyond(tiling, tiles, counts, tile, site * degree + edge))
        elif weighting.code == OWN_WEIGHTS:
            factor, level = _own_weight(
                weighting, counts, uint64(counts.counters[place * degree + edge]), edge
            )
        elif weighting.code == EDGE_POWERS:
            level = int64(counts.counters[place * degree + edge])
        else:
            factor = weighting.number + counts.counters[place * degree + edge]
        weights[edge], levels[edge], least = factor, level, min(least, level)
    total = 0.0
    for edge in range(degree):
        weight = weights[edge]
        if weight and weighting.code != LINEAR:
            weight *= _power(weighting, levels[edge] - least)
        weights[edge] = total = total + weight
    chosen, share = ZERO, int64(draw >> uint64(11)) * 2.0**-53
    for edge in range(degree - ONE):
        chosen += uint64(weights[edge] <= share * total)
    return chosen


@inline
def rotor_edge(
    weighting: Weighting, site: int, counter: int, degree: int, draw: int, present: int
) -> int:
    """The first edge present from number `counter` - 1 on, or a uniform one if `counter` is 0."""
    if not counter:
        return nth_bit(present, pick(draw, popcount(present)), int64(32))
    while not present >> counter - ONE & ONE:
        counter = uint64(weighting.next_edges[site * degree + counter - ONE])
    return counter - ONE
