"""Steps one walk on Z^2 or Z^3 through the mirrors of `reference.hash32`.

A single walk cannot fill the lanes, and each of its steps waits for a hash. So the lanes hash all
the sites that are two steps away instead, and the hash of a site is under way long before the walk
knows that it will go there.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from lattice_grw.compiling.compiler import inline
from lattice_grw.compiling.hash32 import absorb, finish, mirror_bits
from lattice_grw.compiling.vectors import WIDTH, Halves, aligned_words, load_few, store
from lattice_grw.engines.rays.lanes import CAME, COORDINATES, HEADING, KEY, LANES, SALT, RayLanes
from lattice_grw.engines.viewer import LOG_LENGTH, NEW_EDGE
from lattice_grw.reference.hash32 import MULTIPLIER_0, SWAP_BITS
from lattice_grw.reference.mirror import LEFT, NONE, RIGHT, pairing_of, plane_pairing

# Two steps reach these sites, as a ray never goes straight back. Those above the plane have the
# same x and y as those below it, and so share the first half of their hashes.
_LEVEL = [(x, y, 0) for x in range(-2, 3) for y in range(-2, 3) if abs(x) + abs(y) == 2]
_ABOVE = [(1, 0, 1), (-1, 0, 1), (0, 1, 1), (0, -1, 1), *[(0, 0, 2)] * 4]
_AHEAD = _LEVEL + _ABOVE + [(x, y, -z) for x, y, z in _ABOVE]
# No mirror is of this kind. It stands for going straight on.
_STRAIGHT = 15


class Alone(NamedTuple):
    """A *kind* is the number of a site's pairing.

    A *place* is four numbers: x, y, z, and x times MULTIPLIER_0. The first round of the hash is
    linear in x, so that product can be kept up by additions.
    """

    ahead: np.ndarray  # uint32 (2, 4, WIDTH): the places of _LEVEL and of _ABOVE
    moves: np.ndarray  # uint32 (headings, 4, WIDTH): each heading's step, WIDTH times over
    turns: np.ndarray  # uint8 (kinds, WIDTH), flat: the heading after a mirror, by that before
    columns: np.ndarray  # likewise: the number of the site of _AHEAD that those two headings reach
    words: np.ndarray  # uint32 (3 * WIDTH,): scratch space for the hashes of those sites


def _places(points: np.ndarray) -> np.ndarray:
    """Places on whole cache lines, from points in an array of the shape (vectors, WIDTH, 3)."""
    places = np.dstack([points, points[..., 0] * MULTIPLIER_0]).swapaxes(1, 2)
    aligned = aligned_words(places.size // 2).view(np.uint32)
    aligned[:] = places.ravel()
    return aligned


def new_alone(dimension: int) -> Alone:
    pairings = [*map(plane_pairing, (NONE, RIGHT, LEFT))]
    if dimension == 3:
        pairings = [pairing_of([first, second]) for second in range(5) for first in range(3)]
    headings, steps = np.arange(2 * dimension), np.kron(np.eye(3, dtype=np.int64), [[1], [-1]])
    turns, columns = np.zeros((2, _STRAIGHT + 1, WIDTH), np.uint8)
    turns[:, headings] = headings
    turns[: len(pairings), headings] = np.array(pairings)[:, headings ^ 1]
    reached = steps[headings] + steps[turns[:, headings]]
    columns[:, headings] = (reached[..., None, :] == _AHEAD).all(axis=-1).argmax(axis=-1)
    ahead, moves = np.array([_LEVEL, _ABOVE]), steps[:, None].repeat(WIDTH, axis=1)
    words = aligned_words(len(_AHEAD) // 2).view(np.uint32)
    return Alone(_places(ahead), _places(moves), turns.ravel(), columns.ravel(), words)


@inline
def _place(places: np.ndarray, number: int) -> tuple[Halves, Halves, Halves, Halves]:
    first, row = uint64(number) * uint64(4 * WIDTH), uint64(WIDTH)
    x, y = load_few(places, first), load_few(places, first + row)
    return x, y, load_few(places, first + row + row), load_few(places, first + row + row + row)


@inline
def _in_plane(products: Halves, ys: Halves) -> Halves:
    """The hashes once they have absorbed x and y."""
    return absorb(products ^ products >> 16, ys)


@inline
def step_alone(rays: RayLanes, alone: Alone, steps: int, log: np.ndarray | None, time: int) -> None:
    """Makes so many steps, which must be at least one, in lane 0.

    The place that is kept is one step behind the walk: it is where the walk `came` from. At first
    the walk is taken to have come straight on.
    """
    lanes, words, solid = rays.lanes, alone.words, len(rays.axes) == 3
    came = heading = uint64(lanes[HEADING])
    column = uint64(alone.columns[_STRAIGHT * WIDTH + heading])
    x, y, z, product = _place(alone.moves, came)
    salts, ys = lanes[SALT] + lanes[COORDINATES] - x, lanes[COORDINATES + LANES] - y
    zs = lanes[COORDINATES + (1 + solid) * LANES] - z
    products = (lanes[KEY] + lanes[COORDINATES]) * MULTIPLIER_0 - product
    for step in range(steps):
        if log is not None:
            log[uint64(time + step) % LOG_LENGTH] = heading + NEW_EDGE
        x, y, z, product = _place(alone.ahead, 0)
        word = _in_plane(products + product, ys + y)
        store(words, 0, finish(absorb(word, zs) if solid else word, salts + x))
        if solid:
            x, y, z, product = _place(alone.ahead, 1)
            word = _in_plane(products + product, ys + y)
            store(words, WIDTH, finish(absorb(word, zs + z), salts + x))
            store(words, 2 * WIDTH, finish(absorb(word, zs - z), salts + x))
            kind = uint64((int64(words[column]) >> 32 - SWAP_BITS) * 15 >> SWAP_BITS)
        else:
            left, mirror = mirror_bits(int64(words[column]), rays.lefts, rays.mirrors)
            kind = uint64(left + mirror)
        x, y, z, product = _place(alone.moves, came)
        salts, ys, zs, products = salts + x, ys + y, zs + z, products + product
        came, turn = heading, kind * uint64(WIDTH) + heading
        heading, column = uint64(alone.turns[turn]), uint64(alone.columns[turn])
    lanes[CAME], lanes[HEADING] = came, heading
    x, y, z, product = _place(alone.moves, came)
    for axis, coordinates in enumerate((salts + x - lanes[SALT], ys + y, zs + z)):
        store(words, 0, coordinates)
        if axis < len(rays.axes):
            lanes[COORDINATES + axis * LANES] = words[0]
