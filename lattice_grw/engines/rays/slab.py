"""Rays through a slab, as in `reference.mirror.slab_ray`. A lane is refilled as its ray leaves."""

from typing import NamedTuple

import numpy as np
from numba import uint64

from lattice_grw.compiling.bits import ONE, ZERO, bit_length
from lattice_grw.compiling.compiler import inline, kernel
from lattice_grw.compiling.vectors import HALVES, bits_of, load_halves, store, where
from lattice_grw.engines.rays import lanes as stepping
from lattice_grw.engines.rays.lanes import CAME, COORDINATES, DEPTH, HEADING, LANES, RayLanes, moved

# The entries of Slab.state: the time, and how many rays have started and are under way.
NOW, STARTED, LIVE = range(3)


class Slab(NamedTuple):
    seed: np.uint64
    first: int
    layers: int
    width: int  # 0 for none, which is 2^32
    staggered: bool
    items: np.ndarray  # int64 (LANES,): the place of each lane's ray in the next two arrays
    depths: np.ndarray  # int64 (rays,): the layers passed
    steps: np.ndarray  # int64 (rays,): while a ray is under way, the time at which it began
    state: np.ndarray  # int64 (3,)


@inline
def _exchange_odd_mirrors(lanes: np.ndarray, live: int) -> None:
    """Reverses each ray that has just been turned at a site of Z^2 where x + y is odd."""
    for lane in range(0, live, HALVES):
        x, y = (
            load_halves(lanes, COORDINATES + lane),
            load_halves(lanes, COORDINATES + LANES + lane),
        )
        heading = load_halves(lanes, HEADING + lane)
        turned = (heading ^ load_halves(lanes, CAME + lane)) >> 1
        store(lanes, HEADING + lane, heading ^ (x + y) & turned)


@inline
def _step_lanes(rays: RayLanes, slab: Slab, live: int, most: int) -> tuple[int, int]:
    """Steps up to `most` times, or until a ray has left. Returns the number of steps, and a
    mask of the lanes whose rays have left."""
    lanes, used = rays.lanes, ~ZERO >> uint64(64 - live)
    for step in range(most):
        left = ZERO
        stepping.begin_hashes(rays, live)
        stepping.reflect(rays, live)
        if slab.staggered:
            _exchange_odd_mirrors(lanes, live)
        for lane in range(0, live, HALVES):
            x, depth = moved(rays, lane, 0), load_halves(lanes, DEPTH + lane)
            store(lanes, COORDINATES + lane, x)
            store(lanes, DEPTH + lane, where(x == depth + 1, x, depth))
            left |= bits_of(x >= slab.layers) << uint64(lane)  # without a sign, -1 is large
            for axis in range(1, len(rays.axes)):
                y = moved(rays, lane, axis)
                y = where(y == slab.width, 0, where(y == -1, slab.width - 1, y))
                store(lanes, COORDINATES + axis * LANES + lane, y)
        if left & used:
            return step + 1, left & used
    return most, ZERO


@kernel
def advance(rays: RayLanes, slab: Slab, budget: int) -> bool:
    """Makes `budget` steps in each lane, and says whether all rays have left the slab."""
    lanes, state = rays.lanes, slab.state
    while budget > 0:
        while state[LIVE] < LANES and state[STARTED] < len(slab.depths):
            stepping.start_ray(rays, state[LIVE], slab.seed, slab.first + state[STARTED])
            slab.items[state[LIVE]], slab.steps[state[STARTED]] = state[STARTED], state[NOW]
            state[LIVE] += 1
            state[STARTED] += 1
        if not state[LIVE]:
            return True
        steps, left = _step_lanes(rays, slab, state[LIVE], budget)
        state[NOW] += steps
        budget -= steps
        while left:
            lane = bit_length(left) - 1
            left ^= ONE << uint64(lane)
            ray = slab.items[lane]
            slab.depths[ray], slab.steps[ray] = lanes[DEPTH + lane], state[NOW] - slab.steps[ray]
            state[LIVE] -= 1
            slab.items[lane] = slab.items[state[LIVE]]
            stepping.copy_lane(rays, state[LIVE], lane)
    return False
