"""Drives the hashed kernel: owns its table, grows it, and keeps it within a budget."""

from collections.abc import Callable
from typing import cast

import numpy as np

from lattice_grw.engines.hashed import walk
from lattice_grw.engines.hashed.function import compiled
from lattice_grw.engines.hashed.moves import of_coordinates, of_group
from lattice_grw.engines.hashed.neighbours import MOST_BYTES
from lattice_grw.engines.hashed.table import MOST_SLOTS, reinsert
from lattice_grw.engines.tasks import Walks, numbered
from lattice_grw.errors import OutOfMemory
from lattice_grw.quantities import format_bytes
from lattice_grw.spaces.groups.group import Group
from lattice_grw.spaces.own import OwnGraph

_SLOT_BYTES, _RECORD_BYTES = 4, 16
# The table doubles when it is this full, or if memory allows no more, fills up further.
_USUAL_LOAD, _GREATEST_LOAD = 0.22, 0.8
_STEPS_A_CALL, _REINSERT_AT_ONCE = 2**18, 2**20

Progress = Callable[[float], None]


class HashedWalker:
    """Walks of one kind and length. Not for use by two threads at once.

    The arrays span the whole budget. The system gives them memory only as they are first written.
    """

    def __init__(self, walks: Walks, memory: int, spare: int) -> None:
        """spare: how much of the memory is kept for other uses."""
        self._walks, self._memory, space = walks, memory, walks.space
        self._function = self._known = None
        if isinstance(space, OwnGraph):
            share = min((memory - spare) // 16, MOST_BYTES)
            self._function, self._moves = compiled(space), of_coordinates(space.origin)
            self._known, spare = self._function.neighbours(share), spare + share
        else:
            self._moves = of_group(cast(Group, space))
        self._names = np.zeros((2, len(self._moves.origin)), np.uint64)
        self._state = np.zeros(walk.STATE_CELLS, np.int64)
        wanted, left = walks.steps + 2, max(memory - spare, 256)
        while True:
            slots = 1 << min(int(wanted / _USUAL_LOAD), left // 24, MOST_SLOTS - 1).bit_length()
            fitting = (left - slots * _SLOT_BYTES) // _RECORD_BYTES
            self._capacity = min(wanted, fitting, int(slots * _GREATEST_LOAD))
            try:
                self._all_slots = np.zeros(slots, np.uint32)
                self._records = np.empty(2 * self._capacity, np.uint64)
                break
            except MemoryError:  # a system that promises no more memory than it has free
                left //= 2
        self._slots = self._all_slots[:256]

    def observe(
        self, seed: int, start: int, stop: int, progress: Progress, *kept: np.ndarray
    ) -> np.ndarray:
        """`walk.HashedTask.seen`. kept: that task's names, log and numbers, to be filled."""
        walks, state = self._walks, self._state
        seen = np.empty((walk.OBSERVED, len(walks.times), stop - start), np.int64)
        task = walk.HashedTask(
            np.uint64(seed), start, *numbered(walks.process), walks.times, seen, *kept
        )
        state[walk.WALK], state[walk.TIME] = 0, -1
        while True:
            arrays = self._known, task, self._slots, self._records, self._names, state
            status = walk.advance(self._moves, *arrays, self._room(), _STEPS_A_CALL)
            self._confirm(status)
            if status == walk.FINISHED:
                return seen
            done = int(state[walk.WALK]) + max(int(state[walk.TIME]), 0) / walks.steps
            progress(done)
            if status == walk.NEEDS_ROOM:
                self._grow(start, lambda done=done: progress(done))  # type: ignore[misc]

    def _room(self) -> int:
        if len(self._slots) == len(self._all_slots):
            return self._capacity
        return min(self._capacity, int(len(self._slots) * _USUAL_LOAD))

    def _confirm(self, status: int) -> None:
        """Whenever the kernel stops, a user's function is checked where the walk stands."""
        if self._function is not None:
            here, before = map(tuple, self._names.view(np.int64).tolist())
            if status == walk.FAULT:
                raise self._function.refuse_edge(before, here)
            self._function.confirm(here)

    def _grow(self, start: int, check: Callable[[], None]) -> None:
        """The table is rebuilt in place from the records, so two never exist at once."""
        count, now, steps = self._state[walk.VERTICES], self._state[walk.TIME], self._walks.steps
        if count >= self._capacity:
            need = min(self._memory * steps / max(now, 1), 64 * steps)
            raise OutOfMemory(
                f"Walk {start + self._state[walk.WALK]} filled the {format_bytes(self._memory)} "
                f"allowed after {now:,} of {steps:,} steps. It would need about "
                f"{format_bytes(need)}. Raise --max-memory, or lower --steps."
            )
        self._slots[:] = 0
        self._slots = self._all_slots[: 2 * len(self._slots)]
        for first in range(0, count, _REINSERT_AT_ONCE):
            reinsert(self._slots, self._records, first, min(first + _REINSERT_AT_ONCE, count))
            check()
