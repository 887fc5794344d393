"""The ways in which a table can describe a graph, and the choice between them.

Each reading here accounts for every column, and has a strict test. The first that the table passes
is taken. If the table only resembles some of them, it is refused, with the flag for each. If it
resembles none, it is an edge list.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from lattice_grw.errors import InputError
from lattice_grw.spaces.finite.tables import coordinates, matrices, neighbours
from lattice_grw.spaces.finite.tables.names import Columns, certain_ends
from lattice_grw.spaces.finite.tables.table import Found, Table
from lattice_grw.spaces.rows import counts_up


class Reading(NamedTuple):
    """`read` returns None if the table cannot be read in this way.

    Its second argument says that the user asked for this reading, so the shape alone must fit.
    """

    title: str
    meaning: str
    read: Callable[[Table, bool], Found | None]


READINGS = {
    "neighbours": Reading("a neighbour table", "row i lists the neighbours of i", neighbours.read),
    "matrix": Reading("an adjacency matrix", "n rows of n numbers mark edges", matrices.square),
    "coordinates": Reading("bond coordinates", "each row holds two points", coordinates.read),
    "incidence": Reading("an incidence table", "entries join rows to columns", matrices.two_sets),
    "vertex-edge": Reading(
        "a vertex-edge matrix", "each column or row marks one edge's ends", matrices.vertex_edge
    ),
}


def _with_and_without_top_rows(table: Table) -> Iterator[Table]:
    """Numbers at the top may be data, the table's size, or the names that pandas gives columns."""
    yield table
    for count in range(1, min(3, len(table) - 1)):
        top = replace(table, cells=table.cells[:count])
        if top.lengths.max() < table.width and len(table) - count in table.values[top.cells]:
            yield table.without_rows(count)
    if not table.header and min(len(table), table.width) > 2 and counts_up(top_row := table.row(0)):
        yield from [replace(table.without_rows(1), header=top_row)] * (len(top_row) == table.width)


def whole_reading(
    table: Table, format: str | None, columns: Columns | None
) -> tuple[str, Found] | None:
    """The title of the table's reading and the graph, or None if it is to be an edge list."""
    tables = list(_with_and_without_top_rows(table))
    if format in READINGS:
        title, meaning, read = READINGS[format]
        if not (fits := [found for each in tables if (found := read(each, True))]):
            raise InputError(f"{table.name} is not {title}, in which {meaning}.")
        return title, max(fits, key=lambda found: found.sure)
    ends = certain_ends(header := table.header or [])
    # Names such as u and v settle the matter, unless they label the rows of a matrix too.
    named = ends and not (min(ends) and header[ends[0]] in table.texts(table.cells[:50, 0]))
    possible = {}
    for name, reading in () if format or columns or named or table.width < 2 else READINGS.items():
        for found in filter(None, (reading.read(each, False) for each in tables)):
            if found.sure:
                return reading.title, found
            possible[name] = found
    if not possible:
        return None
    kinds = " or ".join(READINGS[name].title for name in possible)
    reasons = "".join(f" {note}" for found in possible.values() for note in found.notes)
    choices = "".join(f"--format {name} if {READINGS[name].meaning}, or " for name in possible)
    edges = f"{table.flag(table.first_pair)} if each row is one edge"
    raise table.error(0, f"this may be {kinds}, or an edge list.{reasons} Give {choices}{edges}.")
