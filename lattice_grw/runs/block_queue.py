"""Keeps the workers supplied with blocks, and adds up their results in order."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from lattice_grw.errors import OutOfMemory
from lattice_grw.runs.block_runner import Workers
from lattice_grw.runs.blocks import Block
from lattice_grw.runs.samples import SampleWriter
from lattice_grw.runs.tally import RunningTotals, Tally

if TYPE_CHECKING:
    from lattice_grw.runs.store import Store

_POLL_SECONDS = 0.05
# How far the workers may run ahead of a slow block, in multiples of their capacity.
_LOOKAHEAD = 16


@dataclass
class _Pending:
    """A block that is not yet in the totals. `tally` holds those of its walks that are done."""

    block: Block
    tally: Tally = field(default_factory=Tally)

    @property
    def finished(self) -> bool:
        return self.tally.walks == self.block.walks


class BlockQueue:
    """Runs `blocks`. A block enters `totals` only after all earlier ones have.

    Short walks finish first, so the blocks that happen to be finished are a biased sample. The run
    ends early once `enough` says so. If `samples` are wanted, stored blocks are walked again.
    """

    def __init__(
        self,
        blocks: Iterator[Block],
        series: int,
        workers: Workers,
        store: "Store | None",
        enough: Callable[[list[Tally]], bool],
        samples: SampleWriter | None = None,
    ) -> None:
        self._samples = samples
        self._added = RunningTotals(series)
        self.totals = self._added.totals
        self.finished = False
        self._blocks, self._workers, self._store, self._enough = blocks, workers, store, enough
        self._window: deque[_Pending] = deque()
        self._running: dict[Future[Tally], _Pending] = {}

    def walks_done(self) -> float:
        waiting = sum(pending.tally.walks for pending in self._window)
        return self._added.walks + waiting + self._workers.walks_under_way()

    def step(self) -> None:
        """Submits more blocks, waits for a moment, and collects those that have finished."""
        self._fill()
        if not self._window:
            self.finished = True
            return
        timeout = 0 if self._window[0].finished else _POLL_SECONDS
        for future in wait(self._running, timeout, FIRST_COMPLETED).done:
            if isinstance(future.exception(), OutOfMemory) and self._workers.shrink():
                unfinished, self._running = list(self._running.values()), {}
                for pending in unfinished:
                    self._submit(pending)
                break
            pending = self._running.pop(future)
            if pending.tally.walks:
                pending.tally.add(future.result())
            else:
                pending.tally = future.result()
            if self._store is not None:
                self._store.put(pending.block, pending.tally)
        while self._window and self._window[0].finished and not self.finished:
            pending = self._window.popleft()
            if self._added.add(pending.block, pending.tally):
                self.finished = self._enough(self.totals)
                if self._samples is not None:
                    self._samples.take(self.totals)

    def cancel(self) -> None:
        for future in self._running:
            future.cancel()

    def _fill(self) -> None:
        capacity = self._workers.capacity()
        while len(self._running) < capacity and len(self._window) < _LOOKAHEAD * capacity:
            block = next(self._blocks, None)
            if block is None:
                return
            held = self._store.get(block) if self._store and not self._samples else None
            # A stored block with more walks than are asked for cannot be cut, so it is walked anew.
            pending = _Pending(block, held if held and held.walks <= block.walks else Tally())
            self._window.append(pending)
            if not pending.finished:
                self._submit(pending)

    def _submit(self, pending: _Pending) -> None:
        rest = pending.block._replace(start=pending.block.start + pending.tally.walks)
        self._running[self._workers.submit(rest)] = pending
