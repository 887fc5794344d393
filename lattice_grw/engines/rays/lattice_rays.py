"""The rays of `reference.pairings`: when they return, close or escape from a box of cells."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ONE, ZERO, bit_length
from lattice_grw.compiling.compiler import helper, inline, kernel
from lattice_grw.compiling.stream import draw_at, key, pick
from lattice_grw.compiling.vectors import HALVES, bits_of, load_halves, spread_halves
from lattice_grw.engines.rays import lanes as stepping
from lattice_grw.engines.rays import lattice
from lattice_grw.engines.rays.gyration import PathSums, add_step
from lattice_grw.engines.rays.lanes import COORDINATES, HEADING, LANES, RayLanes
from lattice_grw.engines.rays.lattice import Tables
from lattice_grw.engines.rays.mirror import CLOSED, ESCAPED, LIVE, NOW, RETURNED, STARTED
from lattice_grw.engines.viewer import LOG_LENGTH, NEW_EDGE
from lattice_grw.reference.stream import COUNTER, SALT

# The columns of Batch.held: a ray's place in the batch, when it began, and its first edge.
ITEM, BEGAN, FIRST_EDGE = range(3)


class Batch(NamedTuple):
    seed: np.uint64
    numbers: np.ndarray  # int64 (rays,)
    steps: int
    stop_at_return: bool
    radius: int  # in cells, or 0 for no box
    held: np.ndarray  # int64 (LANES, 3): about the ray in each lane
    state: np.ndarray  # int64 (3,), as in `mirror`
    seen: np.ndarray  # int64 (3, rays), as in `mirror`


@inline
def _step(rays: RayLanes, tables: Tables, radius: int, live: int) -> int:
    """Makes one step. Returns a mask of the lanes whose rays are at the origin or have escaped."""
    lattice.step(rays, tables, live)
    found = ZERO
    for lane in range(0, live, HALVES):
        away, escaped = spread_halves(0), spread_halves(0) != 0
        for axis in range(len(rays.axes)):
            coordinate = load_halves(rays.lanes, COORDINATES + axis * LANES + lane)
            away |= coordinate ^ (0 if axis else tables.home)
            if radius:
                bits = 0 if axis else tables.site_bits
                escaped |= coordinate + (radius - 1 << bits) >= 2 * radius - 1 << bits
        found |= bits_of((away == 0) | escaped) << uint64(lane)
    return found & ~ZERO >> uint64(64 - live)


@helper
def _start_ray(rays: RayLanes, tables: Tables, batch: Batch) -> None:
    """Starts the next ray, in the first free lane."""
    state, lane = batch.state, batch.state[LIVE]
    number, held = batch.numbers[state[STARTED]], batch.held[lane]
    draw = draw_at(key(batch.seed, number, COUNTER), key(batch.seed, number, SALT), 0)
    held[ITEM], held[BEGAN] = state[STARTED], state[NOW]
    held[FIRST_EDGE] = pick(draw, tables.degrees[tables.home])
    stepping.start_ray(rays, lane, batch.seed, number)
    rays.lanes[COORDINATES + lane] = tables.home
    lattice.leave_by(rays, tables, lane, held[FIRST_EDGE])
    state[STARTED] += 1
    state[LIVE] += 1


@helper
def _has_ended(rays: RayLanes, tables: Tables, batch: Batch, lane: int) -> bool:
    """Records that a ray is at the origin or has escaped, and says if the ray ends."""
    held, away = batch.held[lane], rays.lanes[COORDINATES + lane] != tables.home
    seen, age = batch.seen[:, held[ITEM]], batch.state[NOW] - held[BEGAN]
    for axis in range(1, len(rays.axes)):
        away |= rays.lanes[COORDINATES + axis * LANES + lane] != 0
    if away:
        seen[ESCAPED] = age
        return True
    seen[RETURNED] = seen[RETURNED] or age
    closes = lattice.edge_to_leave_by(rays, tables, lane) == held[FIRST_EDGE]
    seen[CLOSED] = age if closes else 0
    return closes or batch.stop_at_return


@helper
def _drop_lane(rays: RayLanes, batch: Batch, lane: int) -> None:
    """Moves the last ray under way into this lane."""
    batch.state[LIVE] -= 1
    stepping.copy_lane(rays, batch.state[LIVE], lane)
    for column in range(3):
        batch.held[lane, column] = batch.held[batch.state[LIVE], column]


@kernel
def advance(
    rays: RayLanes,
    tables: Tables,
    batch: Batch,
    paths: PathSums | None,
    log: np.ndarray | None,
    budget: int,
) -> bool:
    """Makes `budget` steps in each lane, and says whether all rays have ended."""
    state, due = batch.state, int64(0)
    for _ in range(budget):
        if state[NOW] >= due:  # the oldest ray may have made all its steps
            due = state[NOW] + batch.steps
            for lane in range(state[LIVE] - 1, -1, -1):
                ends = batch.held[lane, BEGAN] + batch.steps
                if ends == state[NOW]:
                    _drop_lane(rays, batch, lane)
                else:
                    due = min(due, ends)
        while state[LIVE] < LANES and state[STARTED] < len(batch.numbers):
            _start_ray(rays, tables, batch)
        if not state[LIVE]:
            return True
        if paths is not None:
            for lane in range(state[LIVE]):
                port = rays.lanes[HEADING + lane] & tables.port_mask
                add_step(paths, batch.held[lane, ITEM], port)
        if log is not None:
            edge = lattice.edge_to_leave_by(rays, tables, 0)
            log[uint64(state[NOW]) % LOG_LENGTH] = edge + NEW_EDGE
        found = _step(rays, tables, batch.radius, state[LIVE])
        state[NOW] += 1
        while found:
            lane = bit_length(found) - 1
            found ^= ONE << uint64(lane)
            if _has_ended(rays, tables, batch, lane):
                _drop_lane(rays, batch, lane)
    return False
