"""A field of mirrors on Z^2 that is laid from a pool of patches. docs/methods.md explains it.

A patch of level k is a square of side 3^k. It is made of nine different patches of the level
below, each moved by one of the square's eight symmetries. A *piece* is a patch with a symmetry,
written as 8 * patch + symmetry. Changing anything here changes the rows of leaps.

Staggered mirrors are not the same in law after a flip, nor after an odd shift, but they are after
both. So a piece at an odd place has exactly one flip, and a piece at an even place has none or two.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count

from lattice_grw.reference import hash32, stream
from lattice_grw.reference.mirror import LEFT, NONE, RIGHT, Densities, Point, plane_pairing

# The bits of a symmetry. The flips are applied before the exchange of x and y.
FLIP_X, FLIP_Y, SWAP = 1, 2, 4
# Level 0 has two patches, the empty site and "/". Flipped, that is the other mirror.
SITE_PIECES = {NONE: 0, RIGHT: 8, LEFT: 8 + FLIP_X}
# Small patches cost little, so a level below the top has at least this many legs to a side, or
# more where rays go far: copies of a patch line their mirrors up, which closes too many orbits.
_LEAST_LEGS, _LEAST_PATCHES = 4096, 18
# A pool's own density scatters, and the rays are not linear in it. So a level also has enough sites
# for this many of the rarer kind.
_LEAST_RARE_SITES = 4096
# A pool's own stagger scatters too, and no flip can undo that. The rays are very sensitive to it.
_LEAST_STAGGERED_SITES = 2**20


def rare_share(densities: Densities) -> Fraction:
    """The share of sites of the rarest sort that occurs, or 1 if all sites are alike.

    The sorts are sites with a mirror, those without, and those whose mirror goes against a stagger.
    """
    against = 2 * min(densities.left, densities.right)
    return min(filter(None, (densities.total, 1 - densities.total, against)))


def stretch(densities: Densities) -> Fraction:
    """How many times as far a ray goes straight as it does at density 2/3; at least 1."""
    return max(Fraction(2, 3) / (densities.total or 1), Fraction(1))


def patch_counts(top: int, size: int, densities: Densities) -> list[int]:
    """How many patches each level has: `size` at the top, and twice as many at each level down."""
    sites = _LEAST_RARE_SITES // rare_share(densities)
    if densities.staggered and densities.left and densities.right:
        sites = max(sites, _LEAST_STAGGERED_SITES)
    legs = round(_LEAST_LEGS * stretch(densities))
    below = [
        max(size << top - k, _LEAST_PATCHES, legs // 3**k, sites // 9**k) for k in range(1, top)
    ]
    return [2, *below, size]


def _is_mirrored(piece: int) -> bool:
    return bool(piece & FLIP_X) != bool(piece & FLIP_Y)


@dataclass(frozen=True)
class Pool:
    """Pool `number` of this seed, with levels up to `top` and `size` patches at the top."""

    seed: int
    number: int
    top: int
    size: int
    densities: Densities
    _parts: dict[tuple[int, int], list[int]] = field(default_factory=dict)

    @cached_property
    def _counts(self) -> list[int]:
        return patch_counts(self.top, self.size, self.densities)

    def piece(self, level: int, word: int, place: Point) -> int:
        """The piece of this level that 32 random bits choose for this column and row."""
        if not level:
            return SITE_PIECES[self.densities.kind(word >> 1, hash32.PLANE_SCALE, place)]
        piece = word * 8 * self._counts[level] >> 32
        if self.densities.staggered and _is_mirrored(piece) != sum(place) % 2:
            return piece ^ FLIP_X
        return piece

    def parts(self, level: int, patch: int) -> list[int]:
        """The pieces of a patch. The piece in column i and row j is number 3 i + j."""
        parts = self._parts.setdefault((level, patch), [])
        if not parts:
            pool = stream.key(self.seed, self.number, stream.PATCHES)
            key = stream.key(pool, level << 32 | patch, stream.PATCHES)
            for draw in count():
                word = stream.mix(key + draw * stream.GOLDEN & stream.WORD)
                piece = self.piece(level - 1, word >> 32, divmod(len(parts), 3))
                too_few = self._counts[level - 1] < 9
                if too_few or all(piece // 8 != other // 8 for other in parts):
                    parts.append(piece)
                if len(parts) == 9:
                    break
        return parts

    def mirror(self, level: int, piece: int, x: int, y: int) -> int:
        """The mirror at (x, y) of a piece, counted from its corner."""
        (patch, symmetry), last = divmod(piece, 8), 3**level - 1
        x, y = last - x if symmetry & FLIP_X else x, last - y if symmetry & FLIP_Y else y
        x, y = (y, x) if symmetry & SWAP else (x, y)
        if level:
            (column, x), (row, y) = divmod(x, 3 ** (level - 1)), divmod(y, 3 ** (level - 1))
            kind = self.mirror(level - 1, self.parts(level, patch)[3 * column + row], x, y)
        else:
            kind = RIGHT if patch else NONE
        return LEFT + RIGHT - kind if _is_mirrored(symmetry) and kind != NONE else kind


@dataclass(frozen=True)
class Mosaic:
    """One ray's field: single sites where it starts, then ever larger patches up to the top.

    In the plane they lie in rings of eight around the origin. In a `slab`, which is x >= 0, they
    lie in pairs of columns.
    """

    pool: Pool
    ray: int
    slab: bool = False

    @cached_property
    def _key(self) -> int:
        return stream.key(self.pool.seed, self.ray, stream.MIRRORS)

    def cell(self, point: Point) -> tuple[int, Point]:
        """The level and the corner of the piece that holds a point."""
        reach = point[0] if self.slab else 2 * max(map(abs, point))
        level = sum(reach >= 3**k for k in range(1, self.pool.top + 1))
        side = 3**level
        shift = 0 if self.slab else side // 2
        return level, tuple(part - (part + shift) % side for part in point)

    def mirror(self, point: Point) -> int:
        level, (left, bottom) = self.cell(point)
        column, row = (-(-corner // 3**level) for corner in (left, bottom))
        word, _ = hash32.site_word(self._key, (16 * column + level, row))
        piece = self.pool.piece(level, word, (column, row))
        return self.pool.mirror(level, piece, point[0] - left, point[1] - bottom)

    def field(self, point: Point, site: int = 0) -> list[int]:
        return plane_pairing(self.mirror(point))
