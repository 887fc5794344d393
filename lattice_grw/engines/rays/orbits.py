"""The walk of `reference.orbits`. The walks of a batch start together and step together.

`tables` are those of `lattice`, or None on Z^2 to Z^8, which are stepped as in `lanes`. With
`alone`, the box must have just one slot.
"""

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ONE, ZERO, bit_length
from lattice_grw.compiling.compiler import inline, kernel
from lattice_grw.compiling.vectors import WIDTH, bits_of, load_few
from lattice_grw.engines.rays import lanes as stepping
from lattice_grw.engines.rays import lattice
from lattice_grw.engines.rays.alone import Alone, step_alone
from lattice_grw.engines.rays.box import OLD_STEPS, POSITION, Box, Visit, clear, visit
from lattice_grw.engines.rays.lanes import CAME, COORDINATES, HEADING, LANES, RayLanes
from lattice_grw.engines.rays.lattice import Tables
from lattice_grw.engines.viewer import LOG_LENGTH, NEW_EDGE

# The entries of the state: the batch's first walk, its time, and the next row of times to observe.
FIRST, TIME, ROW = range(3)


@inline
def _near(rays: RayLanes, radius: int, site_bits: int) -> int:
    """A mask of the lanes that are within the box along two axes. Few others are, so it is quicker
    to leave the other axes to `_visit`. The sign of `outside` is set if either is beyond a side."""
    far = ZERO
    for lane in range(0, LANES, WIDTH):
        x = load_few(rays.lanes, COORDINATES + lane)
        outside = x + (radius << site_bits) | (radius + 1 << site_bits) - 1 - x
        if len(rays.axes) > 1:
            y = load_few(rays.lanes, COORDINATES + LANES + lane)
            outside |= y + radius | radius - y
        far |= bits_of(outside >= 2**31) << uint64(lane)
    return ~far


@inline
def _step_lanes(
    rays: RayLanes,
    tables: Tables | None,
    radius: int,
    live: int,
    most: int,
    log: np.ndarray | None,
    time: int,
) -> tuple[int, int]:
    """Steps up to `most` times, or until a walk is near the box. Returns the number of steps,
    and a mask of the lanes whose walks are."""
    used, site_bits = ~ZERO >> uint64(64 - live), 0 if tables is None else tables.site_bits
    for step in range(most):
        if log is not None:
            edge = (
                rays.lanes[HEADING] if tables is None else lattice.edge_to_leave_by(rays, tables, 0)
            )
            log[uint64(time + step) % LOG_LENGTH] = edge + NEW_EDGE
        if tables is None:
            stepping.step(rays, live)
        else:
            lattice.step(rays, tables, live)
        inside = _near(rays, radius, site_bits)
        if inside & used:
            return step + 1, inside & used
    return most, ZERO


@inline
def _reach(rays: RayLanes) -> int:
    """The largest absolute coordinate in lane 0. A step changes it by one at most."""
    reach = 0
    for axis in range(len(rays.axes)):
        reach = max(reach, abs(int64(rays.lanes[COORDINATES + axis * LANES])))
    return reach


@inline
def _visit(
    rays: RayLanes, tables: Tables | None, box: Box, lane: int, walk: int, time: int
) -> None:
    lanes, cell, reach = rays.lanes, 0, 0
    for axis in range(len(rays.axes)):
        coordinate = int64(lanes[uint64(COORDINATES + axis * LANES + lane)])
        if tables is not None and not axis:
            coordinate >>= tables.site_bits
        cell = cell * (2 * box.radius + 1) + coordinate + box.radius
        reach = max(reach, abs(coordinate))
    if reach > box.radius:
        return
    if tables is None:
        came, partner = int64(lanes[CAME + lane]) ^ 1, int64(lanes[HEADING + lane])
        here = Visit(cell, reach, not reach, 2 * len(rays.axes), came, partner)
        lanes[HEADING + lane] = visit(box, lane, walk, time, here)
    else:
        site = lattice.site_of(rays, tables, lane)
        came = lattice.edge_came_by(rays, tables, lane)
        partner = lattice.edge_to_leave_by(rays, tables, lane)
        vertex, at_origin = cell * len(tables.degrees) + site, (reach == 0) & (site == tables.home)
        here = Visit(vertex, reach, at_origin, tables.degrees[uint64(site)], came, partner)
        lattice.leave_by(rays, tables, lane, visit(box, lane, walk, time, here))


@kernel
def advance(
    rays: RayLanes,
    tables: Tables | None,
    alone: Alone | None,
    box: Box,
    walks: np.ndarray,
    times: np.ndarray,
    seen: np.ndarray,
    state: np.ndarray,
    log: np.ndarray | None,
    budget: int,
) -> bool:
    """Makes about `budget` steps in each lane, and says whether all walks have ended.

    `walks` holds their numbers. `seen` has the shape (quantities of `box`, times, walks).
    """
    while state[FIRST] < len(walks) and budget > 0:
        first, live = state[FIRST], min(len(box.counts), len(walks) - state[FIRST])
        for lane in range(0 if state[TIME] else live):
            stepping.start_ray(rays, lane, box.seed, walks[first + lane])
            rays.lanes[COORDINATES + lane] = 0 if tables is None else tables.home
            if first:  # a large box is used once, and given memory only where it is written
                clear(box, lane)
            _visit(rays, tables, box, lane, walks[first + lane], 0)
        most = min(times[state[ROW]] - state[TIME], budget)
        if alone is None:
            steps, inside = _step_lanes(rays, tables, box.radius, live, most, log, state[TIME])
        else:
            steps = min(most, max(_reach(rays) - box.radius, 1))
            step_alone(rays, alone, steps, log, state[TIME])
            inside = uint64(_reach(rays) <= box.radius)
        old_steps = box.counts[0, OLD_STEPS]
        state[TIME] += steps
        budget -= steps
        while inside:
            lane = bit_length(inside) - 1
            inside ^= ONE << uint64(lane)
            _visit(rays, tables, box, lane, walks[first + lane], state[TIME])
        if log is not None and box.counts[0, OLD_STEPS] > old_steps:
            log[uint64(state[TIME] - 1) % LOG_LENGTH] -= NEW_EDGE
        if state[TIME] == times[state[ROW]]:
            for lane in range(live):
                for count in range(POSITION):
                    seen[count, state[ROW], first + lane] = box.counts[lane, count]
                for axis in range(len(seen) - POSITION):
                    coordinate = rays.lanes[COORDINATES + axis * LANES + lane]
                    seen[POSITION + axis, state[ROW], first + lane] = coordinate
            state[ROW] += 1
        if state[ROW] == len(times):
            state[FIRST], state[TIME], state[ROW] = first + live, 0, 0
    return state[FIRST] == len(walks)
