"""Turns a process into the tables that the kernel chooses edges by."""

import math
from fractions import Fraction

import numpy as np

from lattice_grw.engines.counting import layout
from lattice_grw.engines.counting.layout import Weighting
from lattice_grw.engines.counting.own_weights import OwnWeights
from lattice_grw.engines.tasks import Walks
from lattice_grw.processes.edge_reinforced import EdgeReinforced
from lattice_grw.processes.process import Process
from lattice_grw.processes.reinforced import Reinforced
from lattice_grw.processes.rotor import Rotor, lies_in_plane
from lattice_grw.processes.true_self_avoiding import TrueSelfAvoiding, TrueSelfAvoidingSite
from lattice_grw.reference.counting import clockwise
from lattice_grw.spaces.periodic.lattice import PeriodicGraph

CODES: dict[type[Process], int] = {
    EdgeReinforced: layout.LINEAR,
    TrueSelfAvoiding: layout.EDGE_POWERS,
    Reinforced: layout.OWN_WEIGHTS,
    TrueSelfAvoidingSite: layout.SITE_POWERS,
    Rotor: layout.ROTOR,
}
# The weights of eight edges, each up to this, add up to less than 2^64.
_LARGEST_WHOLE = 2**60


def _powers(code: int, base: Fraction, steps: int) -> Weighting:
    """A whole weight is rounded by less than a hundredth of the gap between two draws."""
    logarithm = math.log1p(base - 1) if base else -math.inf
    table = np.append(1, np.exp(logarithm * np.arange(1, layout.TABLE_SIZE)))
    whole = np.rint(table * _LARGEST_WHOLE).astype(np.uint64)
    enough = steps < layout.TABLE_SIZE or not whole[-1]
    return Weighting(code, logarithm, table, whole=whole if enough else whole[:0])


def _linear(initial: Fraction, steps: int) -> Weighting:
    first, rise = initial.as_integer_ratio()
    if first + rise * max(steps, layout.TABLE_SIZE) > _LARGEST_WHOLE:
        return Weighting(layout.LINEAR, float(initial))
    whole = (first + rise * np.arange(layout.TABLE_SIZE)).astype(np.uint64)
    return Weighting(layout.LINEAR, float(initial), whole=whole)


def _next_edges(lattice: PeriodicGraph) -> np.ndarray:
    """`Weighting.next_edges` for the sites of one unit cell."""
    cell, degree = lattice.cell, max(lattice.cell.degrees)
    table = np.zeros((len(cell.sites), degree), np.uint8)
    for site, row in enumerate(table):
        vertex = cell.vertex((0,) * cell.dimension, site)
        around = cell.neighbours(vertex)
        in_turn = clockwise(vertex, around) if lies_in_plane(lattice) else around
        order = np.array([around.index(neighbour) for neighbour in in_turn])
        row[order] = 1 + np.roll(order, -1)
    return table


def weighting_of(
    walks: Walks, lattice: PeriodicGraph, kinds: np.ndarray, own: OwnWeights | None
) -> Weighting:
    """`kinds` says which site of the unit cell each site of a tile is."""
    process, code = walks.process, CODES[type(walks.process)]
    if isinstance(process, EdgeReinforced):
        return _linear(process.initial_weight, walks.steps)
    if isinstance(process, TrueSelfAvoiding | TrueSelfAvoidingSite):
        return _powers(code, process.base, walks.steps)
    if own is not None:
        halves = _powers(code, Fraction(1, 2), walks.steps)
        return halves._replace(factors=own.factors, levels=own.levels, address=own.address)
    return Weighting(code, next_edges=_next_edges(lattice)[kinds].ravel())
