"""The readings of a table as a matrix: of adjacency, or of incidence."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lattice_grw.errors import InputError
from lattice_grw.spaces.finite.tables.names import paired_names
from lattice_grw.spaces.finite.tables.table import EMPTY, Found, Table
from lattice_grw.spaces.lines import quoted
from lattice_grw.spaces.rows import counts_up

IGNORED_VALUES = "Ignored the values: the walk uses no weights."


class _Matrix(NamedTuple):
    """The (row, column) and the value of each nonzero entry, and any names around them."""

    places: np.ndarray
    values: np.ndarray
    shape: tuple[int, ...]
    rows: list[Any] | None
    columns: list[str] | None


def _has_row_names(table: Table) -> bool:
    unnamed = table.index_width or (table.header and not table.header[0])
    return bool(unnamed or table.has_words(0) or (table.counts_rows(0) and len(table) > 2))


def _matrix(table: Table, labelled: bool, only: Sequence[int] = ()) -> _Matrix | None:
    """None unless all entries are numbers, and among `only` if that is given.

    In a file an empty cell is 0; in an array it was NaN.
    """
    values, cells = table.values.copy(), table.cells[:, int(labelled) :]
    values[EMPTY] = 0 if table.keeps_gaps and table.lines is not None else np.nan
    allowed = np.isin(values, only) if only else np.isfinite(values)
    if cells.shape[1] < 2 or not allowed[cells].all():
        return None
    places, columns = np.argwhere((values != 0)[cells]), table.header and table.header[labelled:]
    rows = [table.labels[cell] for cell in table.cells[:, 0].tolist()] if labelled else None
    return _Matrix(places, values[cells[tuple(places.T)]], cells.shape, rows, columns)


def square(table: Table, asked: bool) -> Found | None:
    """An adjacency matrix is symmetric, or has only 0 and 1, or has zeros on its diagonal."""
    size, extra = len(table), table.cells.shape[1] - len(table)
    if extra not in (int(table.without_row_names() is not table), 1) or not (
        matrix := _matrix(table, extra == 1)
    ):
        return None
    places, values, _, rows, columns = matrix
    same_names = rows and set(map(str, rows)) == set(columns or ())
    if not (asked or (same_names and (size > 4 or not table.counts_rows(0)))):
        body, first = table.cells[:, extra:], extra if table.header else 0
        plain = (values == 1).all() or (places[:, 0] != places[:, 1]).all()
        typical = plain or (size > 2 and np.array_equal(table.ids[body], table.ids[body.T]))
        fractions = not table.can_be_vertices(extra + 1)
        weighted = size > 4 and (fractions or 4 * len(places) < 3 * size**2)
        like_edges = table.is_simple((first, first + 1))
        two_edges = size == 2 and (like_edges or (table.lines is not None and not fractions))
        if not (typical or weighted) or two_edges or (rows and not _has_row_names(table)):
            return None
        if like_edges and not (typical and size > 4):
            return Found(places, [], [], sure=False)
    labels, vertices = _vertices(table.name, rows, columns, size)
    places[:, 1] = vertices[places[:, 1]]
    return Found(places, labels, [IGNORED_VALUES] * bool((values != 1).any()))


def _are_default_names(names: Sequence[Any]) -> bool:
    """Whether these are the numbers that pandas or R give to rows and columns without names."""
    return counts_up([re.sub("^[VX]", "", str(name)) for name in names])


def _vertices(
    name: str, rows: list[Any] | None, columns: list[str] | None, size: int
) -> tuple[Sequence[Any], np.ndarray]:
    """The labels of an adjacency matrix's vertices, and the vertex of each column."""
    unnamed_rows = not rows or (_are_default_names(rows) and not _are_default_names(columns or ()))
    labels = columns if unnamed_rows else rows
    if labels is None:
        return range(size), np.arange(size)
    if len(set(labels)) < size:
        raise InputError(f"{name} gives two rows or columns of its matrix the same label.")
    if rows and columns:
        numbers = {str(label): number for number, label in enumerate(rows)}
        if set(columns) == set(numbers):
            return rows, np.array([numbers[label] for label in columns])
        # R turns the spaces and signs in a column's name into dots, and may put an X first.
        plain = [re.sub(r"^X|\W", "", str(label)) for label in (*rows, *columns)]
        if not (any(map(_are_default_names, (rows, columns))) or plain[:size] == plain[size:]):
            lone = next((label for label in columns if label not in numbers), columns[0])
            raise InputError(
                f"{name} is not an adjacency matrix: the column {quoted(lone)} has no row of its "
                "own. If it is an incidence table, whose rows and columns are two different sets "
                "of vertices, give --format incidence."
            )
    return labels, np.arange(size)


def two_sets(table: Table, asked: bool) -> Found | None:
    """An incidence table has only 0 and 1, and different names on its rows and its columns."""
    only = () if asked or (table.header and table.has_words(0)) else (0, 1)
    if not (matrix := _matrix(table, table.is_distinct(0) and _has_row_names(table), only)):
        return None
    places, values, (height, width), rows, columns = matrix
    binary = bool((values == 1).all()) and (height > 2 or bool(rows))
    # It may hold counts instead, if they include zeros and make a poor edge list.
    unpaired = rows and columns and (not paired_names(columns) or set(rows) & set(columns))
    counts = unpaired and table.has_words(0) and len(places) < height * width
    if not (asked or binary or (counts and (table.loops((1, 2)) or width > 4))):
        return None
    labels = [*(rows or ()), *(columns or ())]
    if not (named := len(set(map(str, labels))) == height + width):
        labels = [f"L{name}" for name in rows or range(1, height + 1)]
        labels += [f"R{name}" for name in range(1, width + 1)]
    sure = named and binary and not vertex_edge(table, True)
    return Found(places + np.array([0, height]), labels, [IGNORED_VALUES] * (asked > binary), sure)


def vertex_edge(table: Table, asked: bool) -> Found | None:
    """Each edge has a column or a row with two nonzero entries. Only +1 and -1 leave no doubt."""
    only = () if asked else (-1, 0, 1)
    matrix = _matrix(table, table.is_distinct(0) and _has_row_names(table), only)
    if not matrix or max(matrix.shape) < 3:
        return None
    places, values, shape, *names = matrix
    for axis in (1, 0):
        if (np.bincount(places[:, axis], minlength=shape[axis]) == 2).all():
            order = np.argsort(places[:, axis], kind="stable").reshape(-1, 2)
            labels = names[1 - axis] or range(shape[1 - axis])
            return Found(places[order, 1 - axis], labels, [], sure=not values[order].sum(1).any())
    return None
