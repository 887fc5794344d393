"""The arrays of the tiled engine.

Space is cut into equal tiles, each a box of whole unit cells. Here a *site* is a vertex's number
within its tile, and its *kind* is its number within its unit cell. Several walks advance together,
so that their memory accesses overlap. Each of them occupies one *lane*.
"""

from typing import NamedTuple

import numpy as np

from lattice_grw.compiling.vectors import WIDTH

LANES = WIDTH
# A chunk is this many steps, whose random numbers are drawn at once. Arrays grow between chunks.
CHUNK = 32
# How many chunks pass between two checks of TiledTask.horizon.
HORIZON_CHECK = 8

# Lanes.buffer holds one chunk. It has four rows, which start at these offsets, and step
# s of lane l is entry s * LANES + l of each. They hold the incoming MOVE, the random DRAW, the
# CHOICE (site * degree + edge), and the mask of the edges that are PRESENT. Once a step has used
# its draw, it overwrites it with the mask of crossed edges that it FOUND at the site.
_ROW = (CHUNK + 1) * LANES
MOVE, DRAW, CHOICE, PRESENT = (np.uint64(row * _ROW) for row in range(4))
FOUND = DRAW
# Six short rows follow, with an entry for each lane: its current TILE; the START of that tile in
# Tiles.crossed; its PRESENT_START in Holes.present; the HOME tile, which has the origin; the hash
# of the current tile's CORNER, which percolation adds to the code of each edge; and the edges that
# are PREFERRED by a policy at this step.
TILE, START, PRESENT_START, HOME, CORNER, PREFERRED = (
    np.uint64(4 * _ROW + row * LANES) for row in range(6)
)
BUFFER_SIZE = 4 * _ROW + 6 * LANES

# A *move* packs the next site (12 bits), the bit of the edge that leads back, and a flag. The flag
# is set if the move enters another tile, or the site that the origin has. Moves are uint32 up to
# degree 8, and else uint64. Eight zero bits lie under the flag, so that sums cannot carry into it.
SITE_MASK, BACK_SHIFT = np.uint64(0xFFF), np.uint64(12)
NARROW_FLAG, WIDE_FLAG = np.uint64(31), np.uint64(56)

# What is observed of each walk: `Walks.QUANTITIES`.
RETURNS, VERTICES, EDGES, PARTS, SQUARE, FRONTIER = range(6)
QUANTITIES = 6

# A step in TiledTask.path is its edge, plus this if the edge was new.
NEW_EDGE = 128

# Entries of Lanes.clock: the first walk of the batch, its time, and its next observation.
WALK, TIME, OBSERVATION = range(3)


class Tiling(NamedTuple):
    """The geometry of one tile. An *exit* is a displacement, in tiles, that an edge can make."""

    moves: np.ndarray  # (sites * degree,): the move for each site and edge
    exits: np.ndarray  # uint32 (sites * degree,): a row of the next two. Row 0 stays in the tile
    exit_steps: np.ndarray  # int32 (exits, WIDTH), padded with zeros
    exit_codes: np.ndarray  # uint32 (exits,): what it adds to a tile's code
    axis_masks: np.ndarray  # uint32 (WIDTH,): all ones for each periodic direction, then zeros
    shape: np.ndarray  # int64 (dimension,): cells along each side
    offsets: np.ndarray  # float64 (sites, space): positions in the origin's tile
    strides: np.ndarray  # float64 (dimension, space): from one tile to the next
    kinds: np.ndarray  # uint32 (sites,)
    bonds: np.ndarray  # float64 (kinds, degree, space)
    origin_site: int
    degree: np.uint64


class Tiles(NamedTuple):
    """The tiles in use. Tile 0 means none.

    A tile's *code* is its lane plus the sum of its coordinates times AXIS_CODES, modulo 2^32.
    Equal codes and equal coordinates therefore mean the same tile of the same walk.
    """

    crossed: np.ndarray  # (tiles * sites,): for each site, a bit for each edge that was crossed
    codes: np.ndarray  # uint32 (tiles,)
    keys: np.ndarray  # int32 (tiles + WIDTH, dimension): coordinates, with room to overrun
    slots: np.ndarray  # uint32 (a power of two,): an open-addressing table of tiles, by code
    free: np.ndarray  # int64 (1,): the next free tile


class Holes(NamedTuple):
    """Which edges exist, on a lattice that lacks some. Tiles that lack none share row 0.

    Only listed deletions are stored. For percolation, a site's edges are hashed at every visit.
    """

    present: np.ndarray  # (tiles * sites,): a bit for each edge that exists
    rows: np.ndarray  # uint32 (tiles,): each tile's row of `present`, which is 0 or its own number
    gaps: np.ndarray  # int32 (ends, WIDTH + 2): padded tile coordinates, site and edge, by bucket
    buckets: np.ndarray  # int64 (a power of two + 1,): where each bucket starts in `gaps`
    codes: np.ndarray  # uint64 (sites, degree padded to WIDTH): the edge codes of the origin's tile
    threshold: np.uint64  # percolation deletes an edge whose hash is below this
    environments: np.ndarray  # uint64 (LANES,): percolation's key
    salts: np.ndarray  # uint64 (LANES,): its other key
    isolated: np.ndarray  # bool (LANES,): percolation left the origin no edge
    fixed_environment: bool
    lattice_seed: np.uint64


class Lanes(NamedTuple):
    """The state of the walks in progress. A walk marks its incoming edge only when it leaves."""

    most: int  # how many lanes may be used
    buffer: np.ndarray  # uint64 (BUFFER_SIZE,)
    totals: np.ndarray  # int64 (QUANTITIES, LANES)
    firsts: np.ndarray  # int64 (LANES,): the time of the first return, if there has been one
    was_greedy: np.ndarray  # int64 (LANES,): whether the last step crossed a new edge
    counters: np.ndarray  # uint64 (LANES,): with `salts`, the keys of the stream
    salts: np.ndarray
    clock: np.ndarray  # int64 (3,)


class TiledTask(NamedTuple):
    """What to walk, and where its observations go."""

    seed: np.uint64
    first: int
    stop: int
    preferred_edges: np.uint64  # `all_edges` if new edges are preferred, else 0
    all_edges: np.uint64  # a bit for each edge of a site of the largest degree
    times: np.ndarray  # int64 (observations,)
    scales: np.ndarray  # float64 (observations,): the fixed point of SQUARE
    seen: np.ndarray  # int64 (1 or QUANTITIES, observations, stop - first)
    ends: np.ndarray  # float64 (stop - first or 0, 1 + space): first return and last position
    path: np.ndarray  # uint8 (steps or 0,): receives the first lane's steps
    sparseness: int  # the least number of slots for each tile
    horizon: int  # the kernel stops when it finds a tile coordinate above this


class Table(NamedTuple):
    """A local walk as a table. A row of `lasts` has the largest 32-bit draw that picks each edge.

    An entry of `rows` is the start of such a row, plus the first edge that can be picked. Earlier
    edges have all bits set, so a draw picks that edge plus the number of `lasts` below the draw.
    """

    rows: np.ndarray  # uint32 (kinds, masks present or 1, degree + 1, masks found), flat
    lasts: np.ndarray  # uint32 (distinct rows, degree padded to WIDTH), flat
    present_bits: np.uint64  # the degree if `rows` goes by the edges present, and else 0


class Policy(NamedTuple):
    """A rule or process from `policies`, with the scratch arrays that it needs."""

    code: int
    scores: np.ndarray  # float64 (degree,)
    position: np.ndarray  # float64 (space,)
    table: Table  # for the code TABLE
    weights: np.ndarray  # int64 (kinds, first visit, degree + 1, crossed, degree): for a FORMULA
