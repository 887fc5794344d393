"""The stepping loop of the hashed engine. It takes one walk at a time.

Most steps on these graphs reach a new vertex. The processor predicts that and runs ahead, so the
look-ups of successive steps overlap, and nothing is gained by running several walks at once.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.bits import ONE, ZERO, lowest_bit, nth_bit, popcount
from lattice_grw.compiling.compiler import helper, inline, kernel
from lattice_grw.compiling.stream import draw_at, key, pick, share_of
from lattice_grw.engines.hashed.moves import Moves, across
from lattice_grw.engines.hashed.neighbours import Neighbours, edge_back, enter
from lattice_grw.engines.hashed.table import LOW, add, digest, find
from lattice_grw.reference.stream import COUNTER, SALT

# In the order of reference.walk.PROCESSES, and then the once-reinforced walk.
GREEDY, SIMPLE, NON_BACKTRACKING, VERTEX_GREEDY, REINFORCED = range(5)
FINISHED, PAUSED, NEEDS_ROOM, FAULT = range(4)

# The entries of `state`. The first five are reported, four as in `Walks.QUANTITIES`. TIME is -1
# before a walk begins. NUMBER is the current vertex's number, and BACK is the incoming edge.
RETURNS, VERTICES, EDGES, PARTS, FIRST_RETURN, WAS_NEW, WALK, TIME, ROW, NUMBER, BACK = range(11)
OBSERVED, STATE_CELLS = 5, 11
# A step in the log: its edge, the far vertex's edge that leads back, and whether it was new.
EDGE_BITS, NEW_EDGE = 5, 1 << 10


class HashedTask(NamedTuple):
    """Walks first, first + 1, and so on. The last three arrays may be empty, if not wanted.

    old, new: the weights of edges, for the once-reinforced walk.
    seen: (OBSERVED, times, walks). names: (times, walks, width). log: (walks, steps).
    numbers: (steps + 1,), the vertices of one walk.
    """

    seed: Any
    first: int
    process: int
    old: int
    new: int
    times: np.ndarray
    seen: np.ndarray
    names: np.ndarray
    log: np.ndarray
    numbers: np.ndarray


@helper
def _unvisited(
    moves: Moves,
    known: Neighbours | None,
    slots: np.ndarray,
    records: np.ndarray,
    names: np.ndarray,
    uncrossed: int,
) -> int:
    """The mask of the edges that lead from the vertex names[0] to an unvisited vertex."""
    found = ZERO
    while uncrossed:
        edge, uncrossed = lowest_bit(uncrossed), uncrossed & uncrossed - ONE
        across(moves, known, names[0], int64(edge), names[1])
        first, second = digest(names[1], len(moves.origin))
        found |= uint64(find(slots, records, first, second)[1] < 0) << edge
    return found


@inline
def _weighted(task: HashedTask, crossed: int, degree: int, draw: int) -> int:
    """Picks an edge for the once-reinforced walk, as `reference.stream.pick_weighted` does."""
    old = int64(popcount(crossed))
    total = old * task.old + (degree - old) * task.new
    if not total:
        return int64(pick(draw, degree))
    share, edge = share_of(draw, total), 0
    for other in range(degree):
        share -= task.old if crossed >> uint64(other) & ONE else task.new
        edge += share >= 0
    return edge


@helper
def _begin(
    moves: Moves, slots: np.ndarray, records: np.ndarray, here: np.ndarray, state: np.ndarray
) -> None:
    for slot in range(len(slots)):
        slots[slot] = 0
    for axis in range(len(moves.origin)):
        here[axis] = moves.origin[axis]
    first, second = digest(here, len(moves.origin))
    add(slots, records, find(slots, records, first, second)[0], int64(0), first, second)
    for cell in (RETURNS, EDGES, PARTS, FIRST_RETURN, WAS_NEW, TIME, ROW, NUMBER):
        state[cell] = 0
    state[VERTICES], state[BACK] = 1, -1


@helper
def _walk_until(
    moves: Moves,
    known: Neighbours | None,
    task: HashedTask,
    slots: np.ndarray,
    records: np.ndarray,
    names: np.ndarray,
    state: np.ndarray,
    stop: int,
) -> int:
    """Steps until time `stop` and returns PAUSED.

    Returns FAULT instead if a user's graph has no edge from names[0] back to names[1].
    """
    here, there, walk = names[0], names[1], state[WALK]
    counter = key(task.seed, task.first + walk, COUNTER)
    salt = key(task.seed, task.first + walk, SALT)
    returns, vertices, edges, parts = state[RETURNS], state[VERTICES], state[EDGES], state[PARTS]
    was_new, number, back, process = state[WAS_NEW], state[NUMBER], state[BACK], task.process
    width, record = len(moves.origin), records[2 * number + 1]
    degree = len(moves.backs) if known is None else enter(known, here, width)
    for time in range(state[TIME], stop):
        draw, crossed = draw_at(counter, salt, time), record & LOW
        just_came = back >= 0 and degree > 1
        if just_came and (
            process == NON_BACKTRACKING or (process == GREEDY and not crossed & crossed - ONE)
        ):
            edge = int64(pick(draw, degree - 1))
            edge += edge >= back
        elif process == REINFORCED:
            edge = _weighted(task, crossed, degree, draw)
        else:
            preferred = ZERO
            if process in (GREEDY, VERTEX_GREEDY):
                preferred = (ONE << uint64(degree)) - ONE ^ crossed
            if process == VERTEX_GREEDY:
                preferred = _unvisited(moves, known, slots, records, names, preferred)
            if preferred:
                edge = int64(nth_bit(preferred, pick(draw, popcount(preferred)), 32))
            else:
                edge = int64(pick(draw, degree))

        new = int64(crossed >> uint64(edge) & ONE) ^ 1
        records[uint64(2 * number + 1)] = record | ONE << uint64(edge)
        back = across(moves, known, here, edge, there)
        for axis in range(len(moves.origin)):
            here[axis], there[axis] = there[axis], here[axis]
        if known is not None:
            degree = enter(known, here, width)
            back = edge_back(known, edge, degree, here, there, width)
            if back < 0:
                return FAULT

        first, second = digest(here, len(moves.origin))
        slot, number = find(slots, records, first, second)
        if number < 0:
            number, record, vertices = vertices, second, vertices + 1
            add(slots, records, slot, number, first, second)
        else:
            if not number and not returns:
                state[FIRST_RETURN] = time + 1
            record, returns = records[uint64(2 * number + 1)], returns + (number == 0)
        record |= ONE << uint64(back)
        edges, parts, was_new = edges + new, parts + (new > was_new), new
        if task.log.size:
            task.log[uint64(walk), uint64(time)] = edge | back << EDGE_BITS | new * NEW_EDGE
            if len(task.numbers):
                task.numbers[time + 1] = number
    records[2 * number + 1] = record
    state[RETURNS], state[VERTICES], state[EDGES], state[PARTS] = returns, vertices, edges, parts
    state[WAS_NEW], state[NUMBER], state[BACK], state[TIME] = was_new, number, back, stop
    return PAUSED


@kernel
def advance(
    moves: Moves,
    known: Neighbours | None,
    task: HashedTask,
    slots: np.ndarray,
    records: np.ndarray,
    names: np.ndarray,
    state: np.ndarray,
    room: int,
    work: int,
) -> int:
    """Continues for about `work` steps, or until the table holds `room` vertices.

    `names` has two rows: the name of the current vertex, and scratch space for another.
    """
    while state[WALK] < task.seen.shape[2]:
        if work <= 0:
            return PAUSED
        if state[TIME] < 0:
            _begin(moves, slots, records, names[0], state)
            work -= len(slots) // 32
        if state[VERTICES] >= room:
            return NEEDS_ROOM
        time, row, walk = state[TIME], state[ROW], state[WALK]
        stop = min(task.times[row], time + room - state[VERTICES], time + max(work, 1))
        status = _walk_until(moves, known, task, slots, records, names, state, stop)
        if status != PAUSED:
            return status
        work -= stop - time
        if stop == task.times[row]:
            for cell in range(OBSERVED):
                task.seen[cell, row, walk] = state[cell]
            for axis in range(task.names.shape[2]):
                task.names[row, walk, axis] = names[0, axis]
            state[ROW] += 1
            if state[ROW] == len(task.times):
                state[WALK], state[TIME] = walk + 1, -1
    return FINISHED
