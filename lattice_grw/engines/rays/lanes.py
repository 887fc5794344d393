"""Steps rays through the field of `reference.hash32`, sixteen at a time."""

from typing import NamedTuple

import numpy as np
from numba import uint64

from lattice_grw.compiling.compiler import inline
from lattice_grw.compiling.hash32 import absorb, finish, mirror_bits
from lattice_grw.compiling.stream import key
from lattice_grw.compiling.vectors import (
    HALVES,
    Halves,
    aligned_words,
    load_halves,
    spread_halves,
    store,
    where,
)
from lattice_grw.engines.rays.mirror import swap
from lattice_grw.reference.hash32 import PLANE_SCALE, SWAP_BITS
from lattice_grw.reference.mirror import LEFT, RIGHT, Densities
from lattice_grw.reference.stream import MIRRORS

LANES = 4 * HALVES
# Where each row of RayLanes.lanes begins. A ray CAME on one heading, and leaves on HEADING.
# WORD is its site's hash before `finish`, and DEPTH the largest x that it has reached. Its
# coordinates come last.
HEADING, CAME, KEY, SALT, WORD, DEPTH, COORDINATES = range(0, 7 * LANES, LANES)


class RayLanes(NamedTuple):
    """The rays under way. Each has one *lane*, which is a column of the array."""

    lanes: np.ndarray  # int32 (COORDINATES + dimension * LANES,)
    axes: tuple[int, ...]  # 0, 1, ...: a tuple, so that the dimension is compiled in
    lefts: int  # with `mirrors`, the thresholds of the densities on Z^2
    mirrors: int


def new_lanes(dimension: int, densities: Densities) -> RayLanes:
    lanes = aligned_words((COORDINATES + dimension * LANES) // 2).view(np.int32)
    return RayLanes(lanes, tuple(range(dimension)), *densities.thresholds(PLANE_SCALE))


@inline
def start_ray(rays: RayLanes, lane: int, seed: int, ray: int) -> None:
    """Puts a ray at the origin, heading along +x."""
    for row in range(0, len(rays.lanes), LANES):
        rays.lanes[row + lane] = 0
    word = key(seed, ray, MIRRORS)
    rays.lanes[KEY + lane], rays.lanes[SALT + lane] = word, word >> uint64(32)


@inline
def copy_lane(rays: RayLanes, source: int, target: int) -> None:
    for row in range(0, len(rays.lanes), LANES):
        rays.lanes[row + target] = rays.lanes[row + source]


@inline
def moved(rays: RayLanes, lane: int, axis: int) -> Halves:
    """The coordinate along this axis that sixteen rays have after their next step."""
    heading = load_halves(rays.lanes, HEADING + lane)
    coordinate = load_halves(rays.lanes, COORDINATES + axis * LANES + lane)
    return coordinate - where(heading == 2 * axis, -1, 0) + where(heading == 2 * axis + 1, -1, 0)


@inline
def salts(lanes: np.ndarray, lane: int) -> Halves:
    return load_halves(lanes, SALT + lane) + load_halves(lanes, COORDINATES + lane)


@inline
def site_words(lanes: np.ndarray, lane: int) -> Halves:
    return finish(load_halves(lanes, WORD + lane), salts(lanes, lane))


@inline
def _turned(rays: RayLanes, lane: int, heading: Halves) -> Halves:
    word, dimension = site_words(rays.lanes, lane), len(rays.axes)
    if dimension == 2:
        left, mirror = mirror_bits(word, rays.lefts, rays.mirrors)
        return heading ^ mirror * RIGHT ^ left * (LEFT ^ RIGHT)
    # Undo the pairing's swaps from last to second, step to the partner, and redo them.
    edge, swaps, rest = heading ^ 1, spread_halves(0), word >> 32 - SWAP_BITS
    for made in range(dimension - 1):
        if made and made % 2 == 0:
            word = finish(word ^ word >> 16, salts(rays.lanes, lane))
            rest = word >> 32 - SWAP_BITS
        pair = dimension - 1 - made
        rest *= 2 * pair + 1
        if pair > 1:
            edge = swap(edge, 2 * pair, rest >> SWAP_BITS)
            swaps = swaps << 4 | rest >> SWAP_BITS
            rest &= 2**SWAP_BITS - 1
    # The first swap, 0, 1 or 2, pairs the first four edges by an xor with 3, 2 or 1.
    edge ^= where(edge >> 2 == 0, rest >> SWAP_BITS ^ 3, 1)
    for pair in range(2, dimension):
        edge = swap(edge, 2 * pair, swaps & 15)
        swaps >>= 4
    return edge


@inline
def begin_hashes(rays: RayLanes, live: int) -> None:
    """Sets the rays' WORDs. A hash takes two short loops, so that the lanes can overlap."""
    for lane in range(0, live, HALVES):
        word = load_halves(rays.lanes, KEY + lane)
        for axis in range(len(rays.axes)):
            word = absorb(word, load_halves(rays.lanes, COORDINATES + axis * LANES + lane))
        store(rays.lanes, WORD + lane, word)


@inline
def reflect(rays: RayLanes, live: int) -> None:
    """Turns the rays by the mirrors that their WORDs decide, which are not staggered."""
    for lane in range(0, live, HALVES):
        heading = load_halves(rays.lanes, HEADING + lane)
        store(rays.lanes, CAME + lane, heading)
        store(rays.lanes, HEADING + lane, _turned(rays, lane, heading))


@inline
def step(rays: RayLanes, live: int) -> None:
    """Moves the rays on Z^d, and turns them at their new sites."""
    for lane in range(0, live, HALVES):
        word = load_halves(rays.lanes, KEY + lane)
        for axis in range(len(rays.axes)):
            coordinate = moved(rays, lane, axis)
            store(rays.lanes, COORDINATES + axis * LANES + lane, coordinate)
            word = absorb(word, coordinate)
        store(rays.lanes, WORD + lane, word)
    reflect(rays, live)
