"""Remembers what a user's function gave, so that later walks need not call it again.

A vertex's *shape* is the list of steps to its neighbours, and most graphs have few shapes. Space is
cut into boxes, and a box holds the number of each of its vertices' shapes, so a walk reads memory
that lies close together. A box that needs the place of another replaces it. No walk depends on
what is remembered.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ONE, ZERO, call_address
from lattice_grw.compiling.compiler import helper, inline
from lattice_grw.compiling.stream import GOLDEN
from lattice_grw.spaces.groups.group import MAX_DEGREE

# Returned instead of a degree if the user's function failed, or gave a loop or a repeated edge.
FAULTY = 0
MOST_BYTES = 2**25
_BOX_BITS, _SHAPES, _SHAPES_TRIED = 9, 256, 8


class Neighbours(NamedTuple):
    """Shape 0 is whatever the function gave last. In a box, 0 means that nothing is known."""

    function: int  # the address of the compiled function, which writes shape 0
    steps: np.ndarray  # uint64 (shapes, MAX_DEGREE, width), flat
    degrees: np.ndarray  # int64 (shapes,), and 0 for those not in use
    corners: np.ndarray  # uint64 (boxes, width), flat: coordinates over the side of a box
    boxes: np.ndarray  # uint8 (boxes, 2^_BOX_BITS), with a power of two of boxes
    first: np.ndarray  # uint64 (1,): where the current vertex's shape begins in `steps`
    backs: np.ndarray  # int64 (MAX_DEGREE,): see `edge_back`


def new_neighbours(function: int, width: int, memory: int) -> Neighbours:
    """Its boxes take about this many bytes, at most."""
    boxes = 1 << max(0, (memory >> _BOX_BITS).bit_length() - 1)
    return Neighbours(
        function,
        np.zeros(_SHAPES * MAX_DEGREE * width, np.uint64),
        np.zeros(_SHAPES, np.int64),
        np.zeros(boxes * width, np.uint64),
        np.zeros((boxes, 2**_BOX_BITS), np.uint8),
        np.zeros(1, np.uint64),
        np.zeros(MAX_DEGREE, np.int64),
    )


@inline
def _same(steps: np.ndarray, one: int, other: int, length: int) -> bool:
    for word in range(length):  # noqa: SIM110 (numba cannot compile `all` here)
        if steps[uint64(one + word)] != steps[uint64(other + word)]:
            return False
    return True


@helper
def _has_loop_or_repeat(steps: np.ndarray, length: int, width: int) -> bool:
    for first in range(0, length, width):
        moves = False
        for axis in range(width):
            moves |= steps[first + axis] != 0
        for earlier in range(0, first, width):
            moves &= not _same(steps, first, earlier, width)
        if not moves:
            return True
    return False


@inline
def _ask(known: Neighbours, here: np.ndarray, width: int) -> int:
    """Calls the function. Returns the number of the shape, or 0 if it cannot be kept."""
    known.degrees[0] = degree = call_address(known.function, here, known.steps)
    steps, length, code, free = known.steps, degree * width, ZERO, ZERO
    for first in range(uint64(degree)):
        for axis in range(width):
            code += (code << uint64(5)) + steps[first * uint64(width) + uint64(axis)]
    for tried in range(_SHAPES_TRIED):
        shape = (code * GOLDEN >> uint64(32)) + uint64(tried) & uint64(_SHAPES - 1) or ONE
        if not known.degrees[shape]:
            free = shape
            break
        first = int64(shape) * MAX_DEGREE * width
        if known.degrees[shape] == degree and _same(steps, int64(0), first, length):
            return shape
    if degree == FAULTY or _has_loop_or_repeat(steps, length, width):
        known.degrees[0] = FAULTY
        return ZERO
    known.degrees[free] = degree
    for word in range(length):
        steps[int64(free) * MAX_DEGREE * width + word] = steps[word]
    return free


@inline
def enter(known: Neighbours, here: np.ndarray, width: int) -> int:
    """Makes `here` the current vertex, and returns its degree or FAULTY."""
    bits, code, place = uint64(_BOX_BITS // width), ZERO, ZERO
    for axis in range(width):
        code = (code + (here[axis] >> bits)) * GOLDEN
        place = place << bits | here[axis] & (ONE << bits) - ONE
    box, difference = code >> uint64(40) & uint64(len(known.boxes) - 1), ZERO
    for axis in range(width):
        difference |= known.corners[box * uint64(width) + uint64(axis)] ^ here[axis] >> bits
    shape = ZERO if difference else uint64(known.boxes[box, place])
    if not shape:
        shape = _ask(known, here, width)
        if shape and difference:
            for axis in range(width):
                known.corners[box * uint64(width) + uint64(axis)] = here[axis] >> bits
            for other in range(ONE << bits * uint64(width)):
                known.boxes[box, other] = 0
        if shape:
            known.boxes[box, place] = shape
    known.first[0] = shape * uint64(MAX_DEGREE * width)
    return known.degrees[shape]


@inline
def step_along(known: Neighbours, edge: int, axis: int, width: int) -> int:
    """What this edge of the current vertex adds to a coordinate."""
    return known.steps[known.first[0] + uint64(edge * width + axis)]


@inline
def _leads_to(
    known: Neighbours, edge: int, here: np.ndarray, there: np.ndarray, width: int
) -> bool:
    difference = ZERO
    for axis in range(width):
        difference |= step_along(known, edge, axis, width) ^ there[axis] - here[axis]
    return not difference


@inline
def edge_back(
    known: Neighbours, came: int, degree: int, here: np.ndarray, before: np.ndarray, width: int
) -> int:
    """Which edge of the current vertex, `here`, leads to the one `before`, or -1 if none does.

    The walk `came` by that edge of `before`. The last answer for that edge is tried first.
    """
    usual = known.backs[uint64(came)]
    if usual < degree and _leads_to(known, usual, here, before, width):
        return usual
    for edge in range(degree):
        if _leads_to(known, edge, here, before, width):
            known.backs[uint64(came)] = edge
            return int64(edge)
    return -1
