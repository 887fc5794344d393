"""Faster forms of `inward`, `outward` and the vertex-greedy walk, for degrees up to 6.

Each gives the same edges as the general form in `policies`. A kernel is compiled for one type of
policy, so it holds only the lines that its own walk needs.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import uint64
from numba.extending import overload

from lattice_grw.compiling.bits import ONE, ZERO, lowest_bit
from lattice_grw.compiling.compiler import INLINE_OPTIONS, inline
from lattice_grw.compiling.vectors import (
    WIDTH,
    aligned_words,
    bits_of,
    first_four,
    largest,
    load,
    load_few,
    store,
)
from lattice_grw.engines.tiled import layout, policies
from lattice_grw.engines.tiled.layout import LANES, Policy, Tiles, Tiling
from lattice_grw.engines.tiled.policies import back_bit, is_visited
from lattice_grw.reference.rules import TIE

_EDGE_BITS = (1 << np.arange(WIDTH)).astype(np.uint32)
# For each mask of edges, all ones in the place of each of them.
_MASKS = np.where(np.arange(2**WIDTH)[:, None] & _EDGE_BITS, 2**32 - 1, 0).astype(np.uint32)
_MOST_DENOMINATOR = 48


class Scores(NamedTuple):
    """The scores of `inward` or `outward`, as whole numbers. They are linear in the position."""

    in_home_tile: np.ndarray  # uint32 (sites, WIDTH), with 2^31 added so that all are positive
    strides: np.ndarray  # uint32 (dimension, kinds, WIDTH): what one tile along each axis adds
    tiles: np.ndarray  # uint64 (LANES,): the tile that each lane was last seen in
    added: np.ndarray  # uint32 (LANES, kinds, WIDTH), flat: what that tile adds
    kinds: tuple[int, ...]  # (0,) or (0, 1): a tuple, so that having just one kind is compiled in
    edges: tuple[int, ...]  # see `_rounded_degree`
    horizon: int  # up to this tile coordinate, scores tie exactly as in `reference.rules`


class Neighbours(NamedTuple):
    """What the vertex-greedy walk needs to look at all of a site's neighbours without a branch."""

    sites: np.ndarray  # uint16 (sites, edges), flat: the far end of each edge, in its own tile
    leaving: np.ndarray  # uint8 (sites,): a bit for each edge that leaves the tile
    edges: tuple[int, ...]  # see `_rounded_degree`


def quick_policy(code: int | None, tiling: Tiling) -> Scores | Neighbours | None:
    """The faster form of the policy with this code, if it has one."""
    if code in (policies.INWARD, policies.OUTWARD):
        return _scores_of(tiling, 1 if code == policies.OUTWARD else -1)
    return _neighbours_of(tiling) if code == policies.VERTEX_GREEDY else None


def _rounded_degree(tiling: Tiling) -> tuple[int, ...]:
    """A tuple of length 4 or 6, which the kernel is compiled for."""
    return tuple(range(4 if tiling.degree <= 4 else 6))


def _scores_of(tiling: Tiling, sign: int) -> Scores | None:
    """None unless all scores are multiples of one unit, as they are on symmetric lattices."""
    bonds, squares = tiling.bonds, (tiling.bonds**2).sum(axis=2)
    home = squares[tiling.kinds] + 2 * np.einsum("sa,sea->se", tiling.offsets, bonds[tiling.kinds])
    strides = 2 * np.einsum("da,kea->dke", tiling.strides, bonds)
    both = np.concatenate([home, *strides]) / squares.min()
    for parts in range(1, _MOST_DENOMINATOR + 1):
        if np.abs(parts * both - np.rint(parts * both)).max() < 1e-10:
            break
    else:
        return None
    whole = np.pad(sign * np.rint(parts * both), ((0, 0), (0, WIDTH - squares.shape[1])))
    whole[: len(home)] += 2**31
    home, strides = np.split(whole.astype(np.int64).astype(np.uint32), [len(home)])
    # Nearer than this, the rule's tolerance is under half a unit, so no score nears 2^31 either.
    longest, unit = math.sqrt(squares.max()), squares.min() / parts
    distance = unit / (2 * TIE * longest) - longest - np.linalg.norm(tiling.offsets, axis=1).max()
    horizon = int(distance / np.linalg.norm(tiling.strides, axis=1).sum())
    added = aligned_words(LANES * len(bonds) * WIDTH // 2).view(np.uint32)
    arrays = home, strides.reshape(-1, len(bonds), WIDTH), np.zeros(LANES, np.uint64), added
    # A walk goes some hundreds of tiles before its coordinates are first checked.
    roomy = horizon > 1000 * np.abs(tiling.exit_steps).max()
    return (
        Scores(*arrays, (0, 1)[: len(bonds)], _rounded_degree(tiling), horizon) if roomy else None
    )


def _neighbours_of(tiling: Tiling) -> Neighbours:
    degree = int(tiling.degree)
    leaving = (tiling.exits.reshape(-1, degree) > 0) @ _EDGE_BITS[:degree]
    sites = np.zeros((len(leaving), len(_rounded_degree(tiling))), np.uint16)
    sites[:, :degree] = tiling.moves.reshape(-1, degree) & layout.SITE_MASK
    return Neighbours(sites.ravel(), leaving.astype(np.uint8), _rounded_degree(tiling))


@inline
def _follow_tiles(scores: Scores, tiles: Tiles, buffer: np.ndarray, active: int) -> None:
    """Brings `added` up to date. A walk begins in tile lane + 1, so a number that is left from the
    last walk does no harm."""
    width, kinds = uint64(WIDTH), uint64(scores.strides.shape[1])
    moved = bits_of(load(scores.tiles, 0) != load(buffer, layout.TILE)) & uint64((1 << active) - 1)
    while moved:
        lane, moved = lowest_bit(moved), moved & moved - ONE
        scores.tiles[lane] = tile = buffer[layout.TILE + lane]
        for kind in range(kinds):
            added = load_few(scores.strides, 0) & 0
            for axis in range(uint64(scores.strides.shape[0])):
                stride = load_few(scores.strides, (axis * kinds + kind) * width)
                added += stride * tiles.keys[tile, axis]
            store(scores.added, (lane * kinds + kind) * width, added)


@inline
def _best(
    scores: Scores,
    tiling: Tiling,
    tiles: Tiles,
    buffer: np.ndarray,
    row: int,
    active: int,
    every: int,
    whole: bool,
) -> None:
    _follow_tiles(scores, tiles, buffer, active)
    width, kinds = uint64(WIDTH), ONE if len(scores.kinds) == 1 else uint64(len(tiling.bonds))
    for lane in range(uint64(active)):
        move = buffer[layout.MOVE + row + lane]
        site = move & layout.SITE_MASK
        fresh = every & ~(tiles.crossed[buffer[layout.START + lane] + site] | back_bit(tiles, move))
        kind = uint64(tiling.kinds[site]) if len(scores.kinds) > 1 else ZERO
        each = load_few(scores.in_home_tile, site * width)
        each += load_few(scores.added, (lane * kinds + kind) * width)
        each &= load_few(_MASKS, fresh * width)
        if len(scores.edges) == 4:
            best = bits_of(first_four(each) == largest(first_four(each)))
        else:
            best = bits_of(each == largest(each))
        buffer[layout.PREFERRED + lane] = best & fresh


@inline
def _to_unvisited(
    around: Neighbours,
    tiling: Tiling,
    tiles: Tiles,
    buffer: np.ndarray,
    row: int,
    active: int,
    every: int,
    whole: bool,
) -> None:
    """A crossed edge leads to a visited vertex, so crossings need no test of their own."""
    degree, on_border = uint64(len(around.edges)), ZERO
    for lane in range(uint64(active)):
        site, unvisited = buffer[layout.MOVE + row + lane] & layout.SITE_MASK, ZERO
        for edge in range(degree):
            there = buffer[layout.START + lane] + around.sites[site * degree + degree - ONE - edge]
            unvisited += unvisited + uint64(tiles.crossed[there] == 0)
        buffer[layout.PREFERRED + lane] = unvisited & every
        on_border += on_border + uint64(around.leaving[site] != 0)
    while on_border:
        lane, on_border = uint64(active - 1) - lowest_bit(on_border), on_border & on_border - ONE
        site, tile = buffer[layout.MOVE + row + lane] & layout.SITE_MASK, buffer[layout.TILE + lane]
        leaving = uint64(around.leaving[site])
        unvisited = buffer[layout.PREFERRED + lane] | leaving
        while leaving:
            edge, leaving = lowest_bit(leaving), leaving & leaving - ONE
            unvisited ^= (
                uint64(is_visited(tiling, tiles, tile, site * tiling.degree + edge)) << edge
            )
        buffer[layout.PREFERRED + lane] = unvisited


def prefer(*given: Any) -> None:
    """`policies.prefer` for a policy of any type. Only kernels can call it."""
    raise NotImplementedError


@overload(prefer, strict=False, jit_options=INLINE_OPTIONS)
def _for_type(policy: Any, *_: Any) -> Any:
    forms: Any = {Scores: _best, Neighbours: _to_unvisited, Policy: policies.prefer}
    return forms[policy.instance_class].py_func
