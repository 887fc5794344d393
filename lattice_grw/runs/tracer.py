"""Drives the mirror kernels."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from lattice_grw.kernels import mirror
from lattice_grw.kernels.vectors import WIDTH, aligned_words
from lattice_grw.reference.mirror import thresholds
from lattice_grw.reference.stream import AXIS_CODES

# Steps of each lane in one call: some hundredths of a second.
_ALLOWANCE = 2**18

# The step on Z^2 of each heading.
HEADING_STEPS = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])


@dataclass(frozen=True)
class Tracer:
    """Rays of at most `steps` steps. `left` and `right` are the mirrors' densities on Z^2."""

    dimension: int
    steps: int
    left: Fraction = Fraction(1, 3)
    right: Fraction = Fraction(1, 3)
    radius: int | None = None
    stop_at_return: bool = False

    def fates(
        self, seed: int, start: int, stop: int, progress: Callable[[float], None]
    ) -> np.ndarray:
        """`mirror.Rays.fates` for rays start, ..., stop - 1."""
        rays, plane = self._rays(seed, start, stop), self._plane()
        while not mirror.advance(rays, plane, self.radius, _ALLOWANCE):
            now, launched, live = rays.clock.tolist()
            ages = now - rays.lanes[mirror.BORN : mirror.BORN + live].astype(float)
            progress(launched - live + ages.sum() / self.steps)
        return rays.fates

    def headings_to_first_return(self, seed: int, ray: int) -> np.ndarray:
        headings = np.empty(self.steps, np.uint8)
        return headings[: mirror.record(self._rays(seed, ray, ray + 1), self._plane(), headings)]

    def _plane(self) -> mirror.Plane | None:
        limits = map(np.uint64, thresholds(self.left, self.right))
        return mirror.Plane(*limits) if self.dimension == 2 else None

    def _rays(self, seed: int, start: int, stop: int) -> mirror.Rays:
        lanes = aligned_words(mirror.COORDINATES + self.dimension * mirror.LANES)
        clock, fates = np.zeros(3, np.int64), np.zeros((3, stop - start), np.int64)
        axes = tuple(map(np.uint64, AXIS_CODES[: self.dimension]))
        return mirror.Rays(
            np.uint64(seed), start, self.steps, self.stop_at_return, axes, lanes, clock, fates
        )


def trace_grid(
    grid: np.ndarray, start: np.ndarray, heading: int, most: int
) -> tuple[np.ndarray, bool]:
    """The headings of a ray through the mirrors grid[x, y], and whether it closed."""
    headings, scratch = np.empty(most, np.uint8), np.empty(WIDTH, np.uint64)
    count, closed = mirror.trace_grid(grid, *map(int, start), int(heading), headings, scratch)
    return headings[:count], closed


def points_along(headings: np.ndarray, start: np.ndarray | tuple[int, int] = (0, 0)) -> np.ndarray:
    """The points of Z^2 that these headings pass, beginning with `start`."""
    return np.vstack([start, HEADING_STEPS[headings]]).cumsum(axis=0)


def headings_along(points: np.ndarray) -> np.ndarray:
    """The inverse of `points_along`."""
    moves = np.diff(points, axis=0)
    return (2 * (moves[:, 1] != 0) + (moves.sum(axis=1) < 0)).astype(np.uint8)
