"""The totals of a block of walks. They are exact integers, so the order of adding is free."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from sortedcontainers import SortedDict

from lattice_grw.runs.blocks import Block

# Walks are dealt into this many groups, each with its own sums, which the jackknife resamples.
GROUPS = 32

_LIMB_BITS = 21
_MOST_AT_ONCE = 2**20


@dataclass
class Tally:
    """Totals over some walks. `sums` holds arrays of Python integers, and `counts` histograms.

    together: how many consecutive walks share a pool of patches, which is 1 except with leaps. Walk
        i is in group (i // together) % GROUPS, so a pool is never split between groups.
    samples: the results of single walks, if they were asked for. A store never holds them.
    """

    walks: int = 0
    steps: int = 0
    sums: dict[str, np.ndarray] = field(default_factory=dict)
    counts: dict[str, SortedDict] = field(default_factory=dict)
    together: int = 1
    samples: list[dict[str, np.ndarray]] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.walks += other.walks
        self.steps += other.steps
        self.samples += other.samples
        self.together = max(self.together, other.together)
        for name, values in other.sums.items():
            self.add_sum(name, values)
        for name, histogram in other.counts.items():
            self._count(name, histogram.items())

    def add_sum(self, name: str, values: Any, shift: int = 0) -> None:
        """Adds `values` times 2^shift."""
        values = np.atleast_1d(values).astype(object)
        values = values << shift if shift else values
        self.sums[name] = self.sums[name] + values if name in self.sums else values

    def add_counts(self, name: str, values: np.ndarray) -> None:
        """Adds each of `values`, which are not negative, to the histogram `name`."""
        if values.size and values.max() < 1024:
            walks = np.bincount(values)
            distinct = np.flatnonzero(walks)
            walks = walks[distinct]
        else:
            distinct, walks = np.unique(values, return_counts=True)
        self._count(name, zip(distinct.tolist(), walks.tolist(), strict=True))

    def _count(self, name: str, pairs: Iterable[tuple[int, int]]) -> None:
        histogram = self.counts.setdefault(name, SortedDict())
        histogram.update({value: histogram.get(value, 0) + walks for value, walks in pairs})

    def add_moments(self, name: str, values: np.ndarray, first_walk: int) -> None:
        """Adds the sums of `values` for each group as `name`, and of their squares as `name^2`.

        `values` is int64 and not negative. Its last axis runs over the walks from `first_walk` on.
        """
        assert values.shape[-1] <= _MOST_AT_ONCE
        # Split each value into digits (limbs) so small that no product or sum overflows.
        bits = int(values.max(initial=1)).bit_length()
        shifts = range(0, bits, _LIMB_BITS) or [0]
        limbs = {0: values}
        if len(shifts) > 1:
            limbs = {shift: values >> shift & 2**_LIMB_BITS - 1 for shift in shifts}
        for shift, limb in limbs.items():
            self.add_sum(name, self.group_sums(limb, first_walk), shift)
            for other_shift, other in limbs.items():
                products = np.einsum("...w,...w->...", limb, other)
                self.add_sum(f"{name}^2", products, shift + other_shift)

    def add_grouped(self, name: str, values: np.ndarray, first_walk: int) -> None:
        self.add_sum(name, self.group_sums(values, first_walk))

    def groups(self, first_walk: int, walks: int) -> np.ndarray:
        return np.arange(first_walk, first_walk + walks) // self.together % GROUPS

    def group_sums(self, values: np.ndarray, first_walk: int) -> np.ndarray:
        """Sums `values` for each group. Its last axis runs over the walks from `first_walk` on.

        With leaps, those walks must all share one pool.
        """
        if self.together > 1:
            values = values.sum(axis=-1, keepdims=True)
        *shape, walks = values.shape
        whole = walks - walks % GROUPS
        rounds = values[..., :whole].reshape(*shape, whole // GROUPS, GROUPS)
        sums = rounds.sum(axis=-2, dtype=np.int64)
        sums[..., : walks - whole] += values[..., whole:]
        return sums[..., np.arange(GROUPS) - first_walk // self.together % GROUPS]

    def to_plain(self) -> dict[str, Any]:
        return ({"together": self.together} if self.together > 1 else {}) | {
            "walks": self.walks,
            "steps": self.steps,
            "sums": {name: values.tolist() for name, values in self.sums.items()},
            "counts": {name: list(histogram.items()) for name, histogram in self.counts.items()},
        }

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Tally":
        sums = {name: np.array(values, dtype=object) for name, values in plain["sums"].items()}
        counts = {name: SortedDict(pairs) for name, pairs in plain["counts"].items()}
        return cls(plain["walks"], plain["steps"], sums, counts, plain.get("together", 1))


class RunningTotals:
    """Adds up blocks in order. A block counts only once every series has reached the same walk."""

    def __init__(self, series: int) -> None:
        self.totals = [Tally() for _ in range(series)]
        self._waiting = [Tally() for _ in range(series)]
        self._reached = [0] * series

    @property
    def walks(self) -> int:
        return sum(tally.walks for tally in self.totals + self._waiting)

    def add(self, block: Block, tally: Tally) -> bool:
        """Adds the tally of the block, or of its first walks. Returns whether `totals` grew."""
        if len(self.totals) == 1:
            self.totals[0].add(tally)
            return True
        self._waiting[block.series].add(tally)
        self._reached[block.series] = block.start + tally.walks
        if len(set(self._reached)) > 1:
            return False
        for total, waiting in zip(self.totals, self._waiting, strict=True):
            total.add(waiting)
        self._waiting = [Tally() for _ in self._waiting]
        return True
