"""The rules and processes that must look at more than which of a site's edges are crossed."""

import math

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ONE, ZERO, bit_length
from lattice_grw.compiling.compiler import inline
from lattice_grw.compiling.stream import share_of
from lattice_grw.compiling.vectors import WIDTH, Words, count_below
from lattice_grw.engines.tiled import layout
from lattice_grw.engines.tiled.layout import Policy, Table, Tiles, Tiling
from lattice_grw.engines.tiled.tiles import beyond
from lattice_grw.reference.rules import TIE

STRAIGHT, INWARD, OUTWARD, NON_BACKTRACKING, VERTEX_GREEDY = range(5)
TABLE, FORMULA, GREEDY_FORMULA = range(5, 8)


@inline
def back_bit(tiles: Tiles, move: Words) -> Words:
    """The bit of the edge that a move arrived by; 0 before the first step."""
    return move >> layout.BACK_SHIFT & uint64(np.iinfo(tiles.crossed.dtype).max)


@inline
def coordinate(tiling: Tiling, tiles: Tiles, tile: int, site: int, axis: int) -> float:
    """A Cartesian coordinate of a vertex, measured from the origin."""
    value = tiling.offsets[site, axis]
    for direction in range(len(tiling.shape)):
        value += tiles.keys[tile, direction] * tiling.strides[direction, axis]
    return value


@inline
def square_distance(tiling: Tiling, tiles: Tiles, tile: int, site: int) -> float:
    total = 0.0
    for axis in range(tiling.offsets.shape[1]):
        total += coordinate(tiling, tiles, tile, site, axis) ** 2
    return total


@inline
def _dot(bonds: np.ndarray, edge: int, other: int) -> float:
    total = 0.0
    for axis in range(bonds.shape[1]):
        total += bonds[edge, axis] * bonds[other, axis]
    return total


@inline
def _best(policy: Policy, tiling: Tiling, tiles: Tiles, tile: int, move: int, fresh: int) -> int:
    """The edges of `fresh` that score best, as in `reference.rules`."""
    site, back = move & layout.SITE_MASK, bit_length(back_bit(tiles, move)) - 1
    kind, degree, space = tiling.kinds[site], tiling.bonds.shape[1], tiling.bonds.shape[2]
    scores, position = policy.scores, policy.position
    distance = 0.0
    if policy.code != STRAIGHT:
        for axis in range(space):
            position[axis] = coordinate(tiling, tiles, tile, site, axis)
            distance += position[axis] ** 2
    best, longest = -math.inf, 0.0
    for edge in range(degree):
        if fresh >> uint64(edge) & ONE:
            score = square = _dot(tiling.bonds[kind], edge, edge)
            longest = max(longest, square)
            if policy.code == STRAIGHT:
                lengths = math.sqrt(square * _dot(tiling.bonds[kind], back, back))
                score = -_dot(tiling.bonds[kind], edge, back) / lengths
            else:
                for axis in range(space):
                    score += 2 * position[axis] * tiling.bonds[kind, edge, axis]
                score = -score if policy.code == INWARD else score
            scores[edge] = score
            best = max(best, score)
    scale = 1.0 if policy.code == STRAIGHT else longest + math.sqrt(longest * distance)
    least = best - TIE * scale
    tied = ZERO
    for edge in range(degree):
        tied |= uint64(scores[edge] >= least) << uint64(edge)
    return tied & fresh


@inline
def is_visited(tiling: Tiling, tiles: Tiles, tile: int, choice: int) -> bool:
    """Whether the walk has left the far end of an edge, as it does after each visit."""
    there = uint64(tile)
    if tiling.exits[choice]:
        there = uint64(tiles.slots[beyond(tiling, tiles, tile, tiling.exits[choice])[2]])
    place = there * uint64(len(tiling.kinds)) + (tiling.moves[choice] & layout.SITE_MASK)
    return there != 0 and tiles.crossed[place] != 0


@inline
def _to_unvisited(tiling: Tiling, tiles: Tiles, tile: int, site: int, fresh: int) -> int:
    for edge in range(tiling.degree):
        if fresh >> edge & ONE and is_visited(tiling, tiles, tile, site * tiling.degree + edge):
            fresh ^= ONE << edge
    return fresh


@inline
def tabled_edge(
    table: Table,
    tiling: Tiling,
    tiles: Tiles,
    move: int,
    found: int,
    present: int | None,
    draw: int,
) -> int:
    degree, place = tiling.degree, uint64(tiling.kinds[move & layout.SITE_MASK])
    if present is not None:
        place = place << table.present_bits | present & (ONE << table.present_bits) - ONE
    place = place * (degree + ONE) + uint64(bit_length(back_bit(tiles, move)))
    entry = uint64(table.rows[place << degree | found])
    width = min(np.iinfo(tiles.crossed.dtype).bits, 16)
    row, edge = entry & ~uint64(width - 1), entry & uint64(width - 1)
    for first in range(0, width, WIDTH):
        edge += count_below(table.lasts, row + uint64(first), draw)
    return edge


@inline
def _weighted(
    policy: Policy, tiling: Tiling, tiles: Tiles, move: int, found: int, present: int, draw: int
) -> int:
    """The bit of the edge that a formula picks, or 0 if every weight is 0."""
    back, kind = back_bit(tiles, move), tiling.kinds[move & layout.SITE_MASK]
    weights, crossed = policy.weights[kind, int64(not found), bit_length(back)], found | back
    total = int64(0)
    for edge in range(tiling.degree):
        total += weights[crossed >> edge & ONE, edge] * int64(present >> edge & ONE)
    share = share_of(draw, total)
    for edge in range(tiling.degree):
        share -= weights[crossed >> edge & ONE, edge] * int64(present >> edge & ONE)
        if share < 0:
            return ONE << edge
    return ZERO


@inline
def _preferred(
    policy: Policy, tiling: Tiling, tiles: Tiles, tile: int, move: int, present: int, draw: int
) -> int:
    found = uint64(tiles.crossed[tile * uint64(len(tiling.kinds)) + (move & layout.SITE_MASK)])
    back = back_bit(tiles, move)
    fresh = present & ~(found | back)
    if policy.code == TABLE:
        return ONE << tabled_edge(policy.table, tiling, tiles, move, found, present, draw)
    if policy.code >= FORMULA:
        otherwise = fresh if policy.code == GREEDY_FORMULA else ZERO
        return _weighted(policy, tiling, tiles, move, found, present, draw) or otherwise
    if policy.code == NON_BACKTRACKING:
        return present & ~back
    if policy.code == VERTEX_GREEDY:
        return _to_unvisited(tiling, tiles, tile, move & layout.SITE_MASK, fresh)
    if not fresh or (policy.code == STRAIGHT and not back):
        return fresh
    return _best(policy, tiling, tiles, tile, move, fresh)


@inline
def prefer(
    policy: Policy,
    tiling: Tiling,
    tiles: Tiles,
    buffer: np.ndarray,
    row: int,
    active: int,
    every: int,
    whole: bool,
) -> None:
    """Sets PREFERRED to the masks of the edges that each lane chooses among, or 0 if any will do.

    `every` has a bit for each edge, and `whole` says that they are all present.
    """
    for lane in range(uint64(active)):
        move, draw = buffer[layout.MOVE + row + lane], buffer[layout.DRAW + row + lane]
        present = every if whole else buffer[layout.PRESENT + row + lane]
        given = buffer[layout.TILE + lane], move, present, draw
        buffer[layout.PREFERRED + lane] = _preferred(policy, tiling, tiles, *given)
