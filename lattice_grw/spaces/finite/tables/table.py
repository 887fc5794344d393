"""A whole table in memory, and the facts about its columns that the readings test."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lattice_grw.errors import InputError
from lattice_grw.quantities import counted
from lattice_grw.spaces.finite.labels import select
from lattice_grw.spaces.finite.tables import names as column_names
from lattice_grw.spaces.finite.tables.names import MOST_NAMES, Columns, Pair, find_name, is_position
from lattice_grw.spaces.lines import quoted

# In a table with fewer rows than this, a pattern may well be chance.
FEW_ROWS = 8
# The number of the label "", which every table has first.
EMPTY = 0

_WORD = re.compile(r"[A-Za-z][\w.-]*")
_DATE_OR_TIME = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b.*|\d\d?:\d\d.*")


class Found(NamedTuple):
    """The graph that one reading finds in a table. `edges` holds pairs of indices into `labels`.

    sure: the table passed the reading's strict test. If not, the user is asked.
    """

    edges: np.ndarray
    labels: Sequence[Any]
    notes: list[str]
    sure: bool = True


@dataclass(eq=False)
class Table:
    """`cells` holds indices into `labels`, and short rows are filled with EMPTY.

    values: the number that each label stands for, or NaN if it is not a number.
    width: how many cells a row should have.
    lines: in a file, the line of each row.
    keeps_gaps: the input can show an empty cell, as a file with commas can. Spaces cannot.
    index_width: how many of the first columns come from a data frame's index.
    """

    name: str
    cells: np.ndarray
    labels: Sequence[Any]
    values: np.ndarray
    width: int
    header: list[str] | None = None
    lines: np.ndarray | None = None
    keeps_gaps: bool = True
    index_width: int = 0

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def lengths(self) -> np.ndarray:
        """The number of cells in each row, up to the last that is not empty."""
        empty = (self.cells[:, ::-1] != EMPTY).argmax(axis=1)
        return self.cells.shape[1] - empty.astype(np.int32)

    @cached_property
    def ids(self) -> np.ndarray:
        """A number for each label, which is the same for two spellings such as 7 and 7.0."""
        return np.unique(self.values, return_inverse=True, equal_nan=False)[1].astype(np.int32)

    @cached_property
    def candidates(self) -> list[int]:
        """The first few columns that their names do not rule out as ends of edges."""
        ruled_out = column_names.names_no_vertex(self.header or [])
        allowed = [column for column, no in enumerate(ruled_out) if not no]
        return (allowed if len(allowed) >= 2 else list(range(self.width)))[:12]

    @property
    def first_pair(self) -> Pair:
        return self.candidates[0], self.candidates[1]

    def texts(self, cells: np.ndarray) -> list[str]:
        return [str(self.labels[cell]) for cell in cells.tolist()]

    def row(self, row: int) -> list[str]:
        return self.texts(self.cells[row, : self.lengths[row]])

    def without_rows(self, count: int) -> "Table":
        lines = None if self.lines is None else self.lines[count:]
        return replace(self, cells=self.cells[count:], lines=lines)

    def without_row_names(self) -> "Table":
        """pandas and R put the names of the rows in a first column that has no name itself."""
        if not self.header or self.header[0] or self.width < 3:
            return self
        return replace(self, cells=self.cells[:, 1:], header=self.header[1:], width=self.width - 1)

    def present(self, column: int) -> np.ndarray:
        """For each id, whether the column has it."""
        found = np.zeros(len(self.labels), bool)
        found[self.ids[self.cells[:, column]]] = True
        return found

    def is_distinct(self, column: int) -> bool:
        return EMPTY not in self.cells[:, column] and bool(self.present(column).sum() == len(self))

    def counts_rows(self, column: int) -> bool:
        values = self.values[self.cells[:, column]]
        return values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    def has_words(self, column: int) -> bool:
        cells = self.cells[:, column]
        words = np.isnan(self.values[cells]) & (cells != EMPTY)
        return words.mean() > 0.5 and not _DATE_OR_TIME.fullmatch(self.texts(cells[:1])[0])

    def can_be_vertices(self, column: int) -> bool:
        """A column cannot hold vertices if it has empty cells, fractions or dates."""
        values = self.values[self.cells[:, column]]
        whole = not (values % 1 > 0).any() and np.isnan(values).mean() < 0.5
        return EMPTY not in self.cells[:, column] and (whole or self.has_words(column))

    def overlap(self, pair: Pair) -> float:
        """Of the labels in two columns, the share that occurs in both."""
        one, other = map(self.present, pair)
        return (one & other).sum() / (one | other).sum()

    def loops(self, pair: Pair) -> float:
        """The share of rows that have the same label in both columns."""
        return np.mean(self.ids[self.cells[:, pair[0]]] == self.ids[self.cells[:, pair[1]]])

    def is_simple(self, pair: Pair) -> bool:
        """Whether two columns list edges without a loop, and without any edge twice."""
        if not all(map(self.can_be_vertices, pair)) or self.loops(pair):
            return False
        return len(edge_set(self.ids[self.cells[:, pair]])) == len(self)

    def edge_list(self, ends: Pair) -> tuple[np.ndarray, Any, list[str]]:
        """One edge for each row, the labels in the order of their first use, and notes."""
        if len(gaps := np.flatnonzero((self.cells[:, ends] == EMPTY).any(axis=1))):
            if self.lines is None:
                raise InputError(f"{self.name} lacks a vertex in row {gaps[0]}, counting from 0.")
            raise self.error(gaps[0], f"{self.shown(gaps[0])} lacks a vertex.")
        columns = range(self.index_width, min(self.width, MOST_NAMES))
        ignored = [self.title(column) for column in columns if column not in ends]
        ignored += ["..."] * (self.width > MOST_NAMES)
        notes = [f"Ignored column {', '.join(ignored)}: the walk uses no weights."] * bool(ignored)
        if min(ends) < self.index_width:
            notes.insert(0, "Used the index: edges join {} and {}.".format(*map(self.title, ends)))
        return *select(self.cells[:, ends], self.labels), notes

    def number(self, column: int) -> int:
        """The number by which the user knows a column."""
        return column + 1 - self.index_width

    def title(self, column: int) -> str:
        """How a message refers to a column."""
        named = self.header and self.header[column]
        return quoted(named) if named else str(self.number(column))

    def locate(self, columns: Columns) -> Pair:
        """The two columns that the user gave, by name or by number."""
        ends, header = [], self.header or []
        for wanted in columns:
            numbered = [c for c in range(self.index_width, self.width) if is_position(wanted)]
            found = (
                numbered[int(wanted) - 1 : int(wanted)] if numbered else find_name(wanted, header)
            )
            if len(found) != 1:
                names = f": {', '.join(map(quoted, header[:MOST_NAMES]))}" if header else ""
                count = counted(self.width - self.index_width, "column")
                raise InputError(
                    f"{self.name} has {'more than one' if found else 'no'} column {wanted!r}. It "
                    f"has {count}, numbered from 1{names}."
                )
            ends += found
        if ends[0] == ends[1]:
            raise InputError(f"{self.name}: {columns[0]!r} and {columns[1]!r} are the same column.")
        return ends[0], ends[1]

    def flag(self, pair: Pair, names: Sequence[str] | None = None) -> str:
        """The flag that picks these columns: by name if the names need no quotes."""
        names = names or self.header or [""] * self.width
        plain = [c for c in pair if _WORD.fullmatch(names[c]) and find_name(names[c], names) == [c]]
        words = [
            names[c] if c < self.index_width or c in plain else str(self.number(c)) for c in pair
        ]
        return f"--columns {shlex.quote(','.join(words))}"

    def shown(self, row: int) -> str:
        return quoted(" ".join(self.row(row)))

    def error(self, row: int, reason: str) -> InputError:
        place = f"row {row} (counting from 0)" if self.lines is None else f"line {self.lines[row]}"
        return InputError(f"{self.name}, {place}: {reason}")


def edge_set(edges: np.ndarray) -> np.ndarray:
    """One integer for each distinct edge, whatever its direction, in increasing order."""
    keys = np.sort(edges.min(axis=1).astype(np.int64) << 32 | edges.max(axis=1))
    return keys[np.diff(keys, prepend=-1) != 0]
