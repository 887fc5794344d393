"""Steps rays through the mirrors of `reference.pairings`, on any lattice with even degrees.

The rays are held as in `lanes`, with their sites in the low bits of their first coordinates. A
*port* is one end of an edge, numbered by its site and then by its place among the site's edges.
A ray's HEADING holds the port at which its next step will arrive, and CAME the one before that.

Most lattices are *tabulated*: one look-up, by the port and the number of the pairing, gives the
next port and the change in each coordinate, all packed into 32 bits. On the others, which have a
degree above 12, long bonds or a very large cell, each step works out its pairing.
"""

import math
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numba import int64, uint32, uint64

from lattice_grw.compiling.compiler import helper, inline
from lattice_grw.compiling.hash32 import absorb, finish
from lattice_grw.compiling.vectors import HALVES, high_product, load_halves, signed_shift, store
from lattice_grw.engines.rays import lanes as stepping
from lattice_grw.engines.rays.lanes import (
    CAME,
    COORDINATES,
    HEADING,
    KEY,
    LANES,
    SALT,
    WORD,
    RayLanes,
)
from lattice_grw.reference.hash32 import HALF
from lattice_grw.reference.mirror import pairing_of
from lattice_grw.reference.pairings import SWAPS_IN_FIRST_WORD, site_bits
from lattice_grw.spaces.periodic.cell import UnitCell

_LARGEST_TABLE = 2**22
# A packed HEADING has, from the top, a signed change for each axis, of these widths, and its port.
_FIRST_WIDTH, _WIDTH = 11, 3
# Only slabs use this row of the lanes, so here it serves as room to work out a pairing.
_PARTNERS = stepping.DEPTH


class Tables(NamedTuple):
    """Port p is edge p % 2^edge_bits of site p >> edge_bits. Some ports belong to no edge."""

    home: int  # the origin's site
    site_bits: int
    edge_bits: int
    port_mask: int
    degrees: np.ndarray  # int64 (sites,)
    other_ends: np.ndarray  # int64 (ports,)
    moves: np.ndarray  # int64 (ports, dimension): the change of coordinates on arriving there
    headings: np.ndarray  # uint32 (ports,): the HEADING of a ray that leaves by each port
    pairings: int  # how many the largest degree has, or 0 if the lattice is not tabulated
    exits: np.ndarray  # uint32 (pairings, port_mask + 1), flat: the HEADING of a ray that arrived


def _all_pairings(degree: int) -> np.ndarray:
    """A row for each pairing, in the order of the words that choose them."""
    swaps = product(*(range(options) for options in range(3, degree, 2)))
    return np.array(list(map(pairing_of, swaps)))


@lru_cache(4)
def tables_of(cell: UnitCell) -> Tables:
    low_bits, edge_bits = site_bits(len(cell.sites)), (max(cell.degrees) - 1).bit_length()
    port_bits = low_bits + edge_bits
    ports = len(cell.sites) << edge_bits
    other_ends, moves = np.zeros(ports, np.int64), np.zeros((ports, cell.dimension), np.int64)
    for site, edges in enumerate(cell.edges):
        for number, edge in enumerate(edges):
            other_ends[site << edge_bits | number] = end = edge.site << edge_bits | edge.back
            moves[end] = (edge.offset[0] << low_bits) + edge.site - site, *edge.offset[1:]
    pairings = math.prod(range(1, max(cell.degrees), 2))
    few_swaps = max(cell.degrees) // 2 - 1 <= SWAPS_IN_FIRST_WORD
    widths = np.array([_FIRST_WIDTH] + [_WIDTH] * (cell.dimension - 1))
    fits = (np.abs(moves) < 2 ** (widths - 1)).all() and widths.sum() + port_bits <= 32
    headings = other_ends.astype(np.uint32)
    if fits and few_swaps and pairings << port_bits <= _LARGEST_TABLE:
        changes = moves[other_ends] % 2**widths << 32 - widths.cumsum()
        headings += changes.sum(axis=1).astype(np.uint32)
    else:
        pairings = 0
    exits = np.zeros((pairings, 1 << port_bits), np.uint32)
    for degree in set(cell.degrees) if pairings else ():
        partners = _all_pairings(degree)
        partners = partners.repeat(pairings // len(partners), axis=0)
        for first in np.flatnonzero(np.equal(cell.degrees, degree)) << edge_bits:
            exits[:, first : first + degree] = headings[first + partners]
    sizes = cell.home, low_bits, edge_bits, (1 << port_bits) - 1, np.array(cell.degrees)
    return Tables(*sizes, other_ends, moves, headings, pairings, exits.ravel())


def step_cost(cell: UnitCell) -> float:
    """Roughly how many steps of the walk on Z^2 take as long as one step of a ray here."""
    return 0.25 if tables_of(cell).pairings else 1 + max(cell.degrees) / 4


def too_many_steps(cell: UnitCell, steps: int) -> str | None:
    """An objection, if a ray of so many steps could take a coordinate past 32 bits.

    With one periodic direction a ray may go straight on. With more it diffuses, and is then all
    but certain to stay within 16 sqrt(t) of its longest moves.
    """
    moves = 2**31 // int(np.abs(tables_of(cell).moves).max()) - 2
    most = moves if cell.dimension == 1 else max(moves, (moves // 16) ** 2)
    return None if steps <= most else f"on this lattice a ray may take at most {most:,} steps"


def positions(cell: UnitCell, coordinates: np.ndarray) -> np.ndarray:
    """Cartesian positions from the rays' coordinates. Both have their axes first."""
    first, sites = np.divmod(coordinates[0], 1 << site_bits(len(cell.sites)))
    cells = np.stack([first, *coordinates[1:]])
    within = np.subtract(cell.sites, cell.sites[cell.home]).T[:, sites]
    # Unlike a matrix product, this sum is rounded alike on every machine.
    return sum(map(np.multiply.outer, np.array(cell.basis), cells), start=within)


def step_vectors(cell: UnitCell) -> np.ndarray:
    """For each port, the Cartesian step of a ray that arrives there."""
    tables = tables_of(cell)
    after = np.zeros_like(tables.moves.T)
    after[0] = np.arange(len(tables.moves)) >> tables.edge_bits
    return (positions(cell, after) - positions(cell, after - tables.moves.T)).T


@inline
def site_of(rays: RayLanes, tables: Tables, lane: int) -> int:
    return rays.lanes[COORDINATES + lane] & (1 << tables.site_bits) - 1


@inline
def edge_came_by(rays: RayLanes, tables: Tables, lane: int) -> int:
    return rays.lanes[CAME + lane] & (1 << tables.edge_bits) - 1


@inline
def edge_to_leave_by(rays: RayLanes, tables: Tables, lane: int) -> int:
    port = tables.other_ends[uint64(rays.lanes[HEADING + lane] & tables.port_mask)]
    return port & (1 << tables.edge_bits) - 1


@inline
def leave_by(rays: RayLanes, tables: Tables, lane: int, edge: int) -> None:
    port = site_of(rays, tables, lane) << tables.edge_bits | edge
    rays.lanes[HEADING + lane] = tables.headings[uint64(port)]


@helper
def _reflect_one(rays: RayLanes, tables: Tables, lane: int) -> None:
    lanes, partners = rays.lanes, rays.lanes[_PARTNERS:]
    lanes[CAME + lane] = lanes[HEADING + lane]
    salt = lanes[SALT + lane] + lanes[COORDINATES + lane]
    rest = word = finish(int64(lanes[WORD + lane]), salt)
    partners[0], partners[1] = 1, 0
    for new in range(2, tables.degrees[site_of(rays, tables, lane)], 2):
        if new > 2 * SWAPS_IN_FIRST_WORD:
            rest = word = finish(word ^ word >> 16, salt)
        other, rest = uint64(rest * (new + 1) >> 32), rest * (new + 1) & HALF
        partners[new], partners[new + 1] = new + 1, new
        before = uint64(partners[other])
        partners[new], partners[before] = before, new
        partners[other], partners[new + 1] = new + 1, other
    leave_by(rays, tables, lane, partners[edge_came_by(rays, tables, lane)])


@inline
def _step_without_table(rays: RayLanes, tables: Tables, live: int) -> None:
    for lane in range(live):
        for axis in range(len(rays.axes)):
            move = tables.moves[rays.lanes[HEADING + lane], axis]
            rays.lanes[COORDINATES + axis * LANES + lane] += move
    stepping.begin_hashes(rays, live)
    for lane in range(live):
        _reflect_one(rays, tables, lane)


@inline
def _look_up(lanes: np.ndarray, exits: np.ndarray, first: int) -> None:
    """Sets the HEADINGs of sixteen rays whose WORDs have been turned into places in `exits`."""
    for lane in range(HALVES):
        lanes[uint64(HEADING + first + lane)] = exits[uint32(lanes[uint64(WORD + first + lane)])]


@inline
def step(rays: RayLanes, tables: Tables, live: int) -> None:
    """Moves the rays, and turns them by the mirrors of their new sites."""
    if not tables.pairings:
        return _step_without_table(rays, tables, live)
    lanes = rays.lanes
    for lane in range(0, live, HALVES):
        word, packed = load_halves(lanes, KEY + lane), load_halves(lanes, HEADING + lane)
        store(lanes, CAME + lane, packed)
        for axis in range(len(rays.axes)):
            row, width = COORDINATES + axis * LANES + lane, _WIDTH if axis else _FIRST_WIDTH
            coordinate = load_halves(lanes, row) + signed_shift(packed, 32 - width)
            store(lanes, row, coordinate)
            word, packed = absorb(word, coordinate), packed << width
        store(lanes, WORD + lane, word)
    # Look-ups trail the arithmetic by one turn of the loop, so the processor does both at once.
    for lane in range(0, live, HALVES):
        pairing = high_product(stepping.site_words(lanes, lane), len(tables.exits))
        port = load_halves(lanes, CAME + lane) & tables.port_mask
        store(lanes, WORD + lane, pairing & ~tables.port_mask | port)
        if lane:
            _look_up(lanes, tables.exits, lane - HALVES)
    return _look_up(lanes, tables.exits, live - 1 & -HALVES)
