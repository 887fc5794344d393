"""Finds the names of a vertex's neighbours from its own. A name is a short array of uint64."""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ZERO, either, wide_sum
from lattice_grw.compiling.compiler import inline
from lattice_grw.compiling.stream import GOLDEN, mix
from lattice_grw.engines.hashed.neighbours import Neighbours, step_along
from lattice_grw.spaces.groups.group import Group

# There are three kinds of name: a vector as in `spaces.groups.names`; the lamplighter's position
# with two hashes of the lit lamps; and the coordinates of a vertex of a user's graph.
VECTOR, LAMPS, COORDINATES = range(3)
_LEFT, _RIGHT, _SWITCH = range(3)


class Moves(NamedTuple):
    """What the kernel needs to go from a name to its neighbours' names.

    inverse: -1 / prime modulo 2^64, for multiplying by Montgomery's method. For the same reason,
        `matrices` and `turns` hold 2^64 times their true values.
    origin: a tuple, so that kernels are compiled for one width of name and unroll their loops.
    matrices: flat, by edge, column and row.
    turns: for each rotation, its second factor, and then its first over the prime, to 128 bits.
    """

    kind: int
    origin: tuple[Any, ...]
    backs: np.ndarray
    prime: Any = ZERO
    inverse: Any = ZERO
    matrices: np.ndarray = np.zeros(0, np.uint64)
    turns: np.ndarray = np.zeros((0, 3), np.uint64)


def of_group(group: Group) -> Moves:
    naming = group.naming
    if naming is None:
        return Moves(LAMPS, (ZERO,) * 3, np.array([_RIGHT, _LEFT, _SWITCH]))

    def scaled(values: Any) -> np.ndarray:
        return ((np.array(values, object) << 64) % naming.prime).astype(np.uint64)

    shares = [divmod((up << 128) // naming.prime, 2**64) for up, _ in naming.turns]
    seconds = scaled([down for _, down in naming.turns])
    return Moves(
        VECTOR,
        tuple(np.array(naming.origin, np.uint64)),
        np.array(naming.backs),
        np.uint64(naming.prime),
        np.uint64(pow(-naming.prime, -1, 2**64)),
        scaled(naming.matrices).transpose(0, 2, 1).ravel(),
        np.column_stack([seconds, np.array(shares, np.uint64).reshape(-1, 2)]),
    )


def of_coordinates(origin: tuple[int, ...]) -> Moves:
    start = np.array(origin, np.int64).view(np.uint64)
    return Moves(COORDINATES, tuple(start), np.zeros(0, np.int64))


@inline
def _negative(word: int) -> int:
    """All ones if the word is negative as an int64, and else 0."""
    return uint64(int64(word) >> 63)


@inline
def _montgomery_reduce(moves: Moves, high: int, low: int) -> int:
    """(high 2^64 + low) / 2^64, modulo the prime."""
    value = wide_sum(high, low, low * moves.inverse, moves.prime)[0]
    value -= moves.prime
    return value + (moves.prime & _negative(value))


@inline
def _product(moves: Moves, left: int, right: int) -> int:
    high, low = wide_sum(ZERO, ZERO, left, right)
    return _montgomery_reduce(moves, high, low)


@inline
def _to_canonical(moves: Moves, there: np.ndarray) -> int:
    """Replaces a tiling's vector by the least of its rotations. Returns the edge leading back."""
    degree, first = len(moves.backs), there[0]
    least, signed, best = ~ZERO, ZERO, ZERO
    for turn in range(uint64(degree)):
        # The rotated coordinate over the prime, as a signed fraction of 2^64. It is off by 2 at
        # most, and different coordinates are at least 16 apart. Half a turn more changes its sign.
        high, low = moves.turns[turn, 1], moves.turns[turn, 2]
        fraction = first * high + wide_sum(ZERO, ZERO, first, low)[0]
        size = uint64(abs(int64(fraction)))
        better = size < least
        least, signed = either(better, size, least), either(better, fraction, signed)
        best = either(better, turn, best)
    best += uint64(degree) & _negative(signed)
    there[0] = wide_sum(ZERO, ZERO, least + uint64(4), moves.prime)[0]
    there[1] = _product(moves, there[1], moves.turns[best, 0])
    back = degree - int64(best)
    back += degree & back >> 63
    return back - degree * (back == degree)


@inline
def across(
    moves: Moves, known: Neighbours | None, here: np.ndarray, edge: int, there: np.ndarray
) -> int:
    """Writes the name at the far end of an edge. Returns the edge leading back, or -1."""
    width = uint64(len(moves.origin))
    if known is not None:
        for axis in range(len(moves.origin)):
            there[axis] = here[axis] + step_along(known, edge, axis, len(moves.origin))
        return -1
    if moves.kind == VECTOR:
        at = uint64(edge) * width * width
        for column in range(width):
            high, low = ZERO, ZERO
            for row in range(width):
                high, low = wide_sum(high, low, here[row], moves.matrices[at + row])
            there[column], at = _montgomery_reduce(moves, high, low), at + width
        if width == 2 and len(moves.turns):
            return _to_canonical(moves, there)
    elif width == 3:
        switched, lamp = ZERO - uint64(edge == _SWITCH), (here[0] + GOLDEN) * GOLDEN
        there[0] = here[0] + uint64(edge == _RIGHT) - uint64(edge == _LEFT)
        there[1] = here[1] ^ mix(lamp, ZERO) & switched
        there[2] = here[2] ^ mix(lamp, GOLDEN) & switched
    return moves.backs[uint64(edge)]
