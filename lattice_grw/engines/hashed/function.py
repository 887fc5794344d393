"""A user's neighbour function, compiled so that the kernel can call it."""

import re
import threading
import warnings
from typing import Any
from weakref import WeakKeyDictionary

import numba
import numpy as np
from numba import types, uint64
from numba.np.unsafe.ndarray import to_fixed_tuple

from lattice_grw.compiling.checked import checked
from lattice_grw.engines.hashed.neighbours import FAULTY, Neighbours, new_neighbours
from lattice_grw.errors import InputError
from lattice_grw.spaces.groups.group import MAX_DEGREE
from lattice_grw.spaces.own import LARGEST_COORDINATE, OwnGraph, one_way

_ADVICE = "Leave `compiled` off to walk it in plain Python"


def _wrapped(neighbours: Any, width: int) -> Any:
    """A C function that writes the steps from a vertex to its neighbours, and returns how many."""

    def fill(given: Any, around: Any) -> int:
        vertex, degree = to_fixed_tuple(numba.carray(given, width), width), 0
        try:
            found = neighbours(vertex)
        except Exception:
            return FAULTY
        for other in found:
            if degree == MAX_DEGREE:
                return FAULTY
            for axis in range(width):
                if uint64(other[axis] + LARGEST_COORDINATE) > uint64(2 * LARGEST_COORDINATE):
                    return FAULTY
                around[degree * width + axis] = other[axis] - vertex[axis]
            degree += 1
        return degree

    words = types.CPointer(types.int64)
    return numba.cfunc(types.int64(words, words))(fill)


def _summary(error: Exception) -> str:
    """The first informative line of numba's long error, with the line number that it names."""
    text = re.sub(r"\x1b\[\d+m", "", str(error))
    place = re.search(r'File "([^"]*)", line (\d+)', text)
    where = f", at line {place[2]}" if place and not place[1].endswith("hashed/function.py") else ""
    lines = text.splitlines()
    said = (line.strip() for line in lines if line.strip() and not line.startswith("Failed in"))
    return next(said, type(error).__name__)[:200].rstrip(".:") + where


class Function:
    def __init__(self, graph: OwnGraph) -> None:
        self._origin, self._in_python, width = graph.origin, graph.neighbours(), len(graph.origin)
        vertex = types.UniTuple(types.int64, width)
        try:
            with warnings.catch_warnings(action="ignore"):
                compiled = checked(graph.function)
                numba.njit(lambda given: compiled(given)).compile((vertex,))
                self._callable = _wrapped(compiled, width)
        except Exception as error:
            raise InputError(
                f"numba cannot compile the neighbour function: {_summary(error)}. It must return a "
                f"list of tuples of {width} integers. {_ADVICE}."
            ) from None

    def neighbours(self, memory: int) -> Neighbours:
        """What one thread calls the function through."""
        return new_neighbours(self._callable.address, len(self._origin), memory)

    def confirm(self, vertex: tuple[int, ...]) -> None:
        """Raises an error unless the compiled function gives the same neighbours as Python's."""
        given, found = np.array(vertex), np.zeros((MAX_DEGREE, len(vertex)), np.int64)
        pointer = self._callable.ctypes.argtypes[0]
        degree = self._callable.ctypes(*(each.ctypes.data_as(pointer) for each in (given, found)))
        try:
            around = list(self._in_python(vertex))
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"The neighbour function raised {type(error).__name__} at {vertex}: {error}."
            ) from error
        if list(map(tuple, (given + found[:degree]).tolist())) == around:
            return
        if len(around) > MAX_DEGREE:
            problem = f"has {len(around):,} neighbours, and a compiled graph may have {MAX_DEGREE}"
        elif degree == FAULTY:
            problem = "overflows 64 bits in the function, or meets a negative power of an integer"
        else:
            problem = (
                "has other neighbours, or another order of them, when the function is compiled"
            )
        raise InputError(f"Vertex {vertex} {problem}. {_ADVICE}.")

    def refuse_edge(self, start: tuple[int, ...], end: tuple[int, ...]) -> InputError:
        """The error for an edge with no way back, unless a fault at either end explains it."""
        self.confirm(start)
        self.confirm(end)
        return one_way(start, end)


# Each question compiles anew, since numba takes a function's global variables to be constants.
_COMPILED: WeakKeyDictionary[OwnGraph, Function] = WeakKeyDictionary()
_COMPILING = threading.Lock()


def compiled(graph: OwnGraph) -> Function:
    with _COMPILING:
        if graph not in _COMPILED:
            _COMPILED[graph] = Function(graph)
        return _COMPILED[graph]
