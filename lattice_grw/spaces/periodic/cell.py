"""A periodic graph as data: a basis, the sites of one cell, and bonds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add, sub
from typing import Any, NamedTuple

import numpy as np

from lattice_grw.errors import InputError

MAX_DIMENSION = 8
MAX_DEGREE = 32
MAX_SITES = 4096
MAX_OFFSET = 10**5

Cell = tuple[int, ...]
Point = tuple[float, ...]


class Bond(NamedTuple):
    """Joins site `start` of every cell to site `end` of the cell `offset` further on."""

    start: int
    end: int
    offset: Cell

    def reversed(self) -> "Bond":
        return Bond(self.end, self.start, tuple(-part for part in self.offset))


class Edge(NamedTuple):
    """A bond as seen from one of its ends. `back` is its number among the far site's edges."""

    site: int
    offset: Cell
    back: int
    bond: int
    forward: bool


class Vertex(NamedTuple):
    """A vertex of the infinite graph. `position` is Cartesian, measured from the origin."""

    cell: Cell
    site: int
    position: Point


@dataclass(frozen=True)
class UnitCell:
    """The origin is site `home` of cell 0. A site's edges are in the order of `bonds`."""

    basis: tuple[Point, ...]
    sites: tuple[Point, ...]
    bonds: tuple[Bond, ...]
    home: int = 0

    @property
    def dimension(self) -> int:
        """The number of periodic directions."""
        return len(self.basis)

    @cached_property
    def edges(self) -> list[list[Edge]]:
        edges: list[list[Edge]] = [[] for _ in self.sites]
        for number, bond in enumerate(self.bonds):
            here = len(edges[bond.start])
            there = len(edges[bond.end]) + (bond.start == bond.end)
            edges[bond.start].append(Edge(bond.end, bond.offset, there, number, True))
            edges[bond.end].append(Edge(bond.start, bond.reversed().offset, here, number, False))
        return edges

    @cached_property
    def degrees(self) -> list[int]:
        return [len(edges) for edges in self.edges]

    @property
    def has_even_degrees(self) -> bool:
        return all(degree % 2 == 0 for degree in self.degrees)

    @cached_property
    def bond_range(self) -> tuple[float, float]:
        """The lengths of the shortest and the longest bond."""
        lengths = list(map(self.length, self.bonds))
        return min(lengths), max(lengths)

    @property
    def origin(self) -> Vertex:
        return self.vertex((0,) * self.dimension, self.home)

    @cached_property
    def _basis_entries(self) -> list[tuple[int, int, float]]:
        """The direction, the axis and the value of each entry of the basis that is not 0."""
        return [
            (direction, axis, along)
            for direction, vector in enumerate(self.basis)
            for axis, along in enumerate(vector)
            if along
        ]

    def vertex(self, cell: Cell, site: int) -> Vertex:
        position = list(map(sub, self.sites[site], self.sites[self.home]))
        for direction, axis, along in self._basis_entries:
            position[axis] += cell[direction] * along
        return Vertex(cell, site, tuple(position))

    def across(self, vertex: Vertex, edge: Edge) -> Vertex:
        return self.vertex(tuple(map(add, vertex.cell, edge.offset)), edge.site)

    def neighbours(self, vertex: Vertex) -> list[Vertex]:
        return [self.across(vertex, edge) for edge in self.edges[vertex.site]]

    def positions(self, cells: np.ndarray, sites: np.ndarray) -> np.ndarray:
        """The positions of n vertices, whose cells have shape (n, dimension) and sites (n,)."""
        return cells @ np.array(self.basis) + np.subtract(self.sites, self.sites[self.home])[sites]

    def length(self, bond: Bond) -> float:
        start = self.vertex((0,) * self.dimension, bond.start)
        return math.dist(start.position, self.vertex(bond.offset, bond.end).position)

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "UnitCell":
        bonds = tuple(Bond(start, end, tuple(offset)) for start, end, offset in plain["bonds"])
        basis, sites = (tuple(map(tuple, plain[key])) for key in ("basis", "sites"))
        return cls(basis, sites, bonds, plain.get("origin", 0))

    def to_plain(self) -> dict[str, Any]:
        bonds = [[bond.start, bond.end, list(bond.offset)] for bond in self.bonds]
        return {
            "basis": [list(vector) for vector in self.basis],
            "sites": [list(site) for site in self.sites],
            "bonds": bonds,
        } | ({"origin": self.home} if self.home else {})


@dataclass(frozen=True)
class DescribedCell:
    """A unit cell, with what its catalogue entry or its file says about it.

    names: the names of the sites, if they have any.
    notes: sentences that every result on this lattice shows.
    transitive: the lattice is known to be vertex-transitive.
    may_be_rounded: a user gave the coordinates, so lengths that should be equal may differ.
    """

    cell: UnitCell
    names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    transitive: bool = False
    may_be_rounded: bool = False


def combination(weights: Sequence[float], vectors: Sequence[Sequence[float]]) -> Point:
    """The weighted sum of vectors. Unlike a matrix product, it is the same on every machine."""
    return tuple(
        math.fsum(weight * part for weight, part in zip(weights, parts, strict=True))
        for parts in zip(*vectors, strict=True)
    )


def check_basis(basis: Sequence[Point]) -> None:
    if np.linalg.matrix_rank(np.array(basis)) < len(basis):
        raise InputError("the basis vectors are not linearly independent")


def check_bonds(cell: UnitCell, names: Sequence[str]) -> None:
    """Refuses loops, repeated bonds and too high a degree. `names` are the names of the sites."""

    def describe(number: int) -> str:
        return _describe(cell, number, names)

    seen: dict[Bond, int] = {}
    for number, bond in enumerate(cell.bonds):
        if bond == bond.reversed():
            raise InputError(f"{describe(number)} joins a site to itself")
        if bond in seen:
            raise InputError(
                f"{describe(number)} repeats {describe(seen[bond])}; list each bond once, "
                "in either direction"
            )
        seen[bond] = seen[bond.reversed()] = number
    for name, degree in zip(names, cell.degrees, strict=True):
        if degree > MAX_DEGREE:
            raise InputError(f"site {name!r} has degree {degree}; the limit is {MAX_DEGREE}")


def check_lengths(cell: UnitCell, names: Sequence[str]) -> None:
    shortest, longest = cell.bond_range
    if shortest <= 1e-9 * longest:
        bond = _describe(cell, list(map(cell.length, cell.bonds)).index(shortest), names)
        raise InputError(f"{bond} has length 0: its ends are at one position")


def _describe(cell: UnitCell, number: int, names: Sequence[str]) -> str:
    start, end, offset = cell.bonds[number]
    return f"bond {number + 1} ({names[start]!r} to {names[end]!r} in cell {list(offset)})"
