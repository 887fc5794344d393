"""The arrays that the counting engine adds to those of `tiled.layout`."""

from typing import NamedTuple

import numpy as np

# The values of Weighting.code. The first three keep a counter for each edge of a site, so that an
# edge's count is stored at both of its ends. The last two keep one counter for each site.
LINEAR, EDGE_POWERS, OWN_WEIGHTS, SITE_POWERS, ROTOR = range(5)

# Counters are widened before their top bit is set, so this table covers every 16-bit count.
TABLE_SIZE = 2**16
# A user's weight is stored as factor / 2^level, so that no weight is too large or too small for a
# float. A weight of 0 has this level.
LEVEL_OF_ZERO = 2**60


class Weighting(NamedTuple):
    """How a process chooses an edge. Each code reads only some of the fields."""

    code: int
    # LINEAR: A. For the powers: ln W. For OWN_WEIGHTS: ln(1/2).
    number: float = 0.0
    # float64 (TABLE_SIZE,): exp(n * number), except for LINEAR.
    table: np.ndarray = np.zeros(0)
    # float64 and int64 (counts,): the user's weights. A factor of 0 means "not yet asked for".
    factors: np.ndarray = np.zeros(0)
    levels: np.ndarray = np.zeros(0, np.int64)
    # int64 (1,): the address of the function that gives a weight that is not in `factors`.
    address: np.ndarray = np.zeros(0, np.int64)
    # uint8 (sites * degree,): for each exit of a rotor, 1 + its next one.
    next_edges: np.ndarray = np.zeros(0, np.uint8)
    # uint64 (TABLE_SIZE,): whole numbers in proportion to the weights, which are quicker to
    # choose by. It is empty if they would not do for every count.
    whole: np.ndarray = np.zeros(0, np.uint64)


class Counts(NamedTuple):
    """The counters of the tiles in use, and the scratch arrays of a step."""

    # Unsigned (tiles * sites * per_site,). A rotor's counter is 1 + its next exit, or at first 0.
    counters: np.ndarray
    per_site: np.uint64
    # uint64 (1,): the bitwise or of all counts so far. It shows when one is about to overflow.
    bits: np.ndarray
    # uint64 (LANES,): for each lane, the place of its edge's counter at the near end.
    ends: np.ndarray
    # float64 and int64 (degree,): the weights and levels of one site's edges.
    weights: np.ndarray
    levels: np.ndarray


class Sizes(NamedTuple):
    """Two numbers, as the lengths of tuples. numba compiles anew for each such length."""

    lanes: tuple[int, ...]
    edges: tuple[int, ...]
