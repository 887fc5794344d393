"""Reads a file that holds a table, and checks what only a file can get wrong in an edge list.

A title, a header, a count or a comment can look like an edge, and a label can be damaged.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from lattice_grw.errors import InputError
from lattice_grw.quantities import counted
from lattice_grw.spaces.finite.graph import FiniteGraph, from_edges
from lattice_grw.spaces.finite.labels import Labels, select
from lattice_grw.spaces.finite.readers.source import BARE, HEADED, Source
from lattice_grw.spaces.finite.readers.text_table import NOT_A_NUMBER, TextTable
from lattice_grw.spaces.finite.tables.edges import find_ends, unclear_ends
from lattice_grw.spaces.finite.tables.names import is_position, named_ends, names_no_vertex
from lattice_grw.spaces.finite.tables.readings import READINGS, whole_reading
from lattice_grw.spaces.lines import quoted
from lattice_grw.spaces.rows import Row, numeric, without_attributes

# Patterns for a whole label.
_PLACEHOLDER = r"(?i:n/?a|nan|<na>|null|none|-+|\?|\.\.\.|#n/a|#ref!|(grand |sub)?totals?:?|sum:?)"
_FRAGMENT = r"[(\[{][^)\]}\n]*|[^(\[{\n]*[)\]}],?|<?-+>|--|.*[,;]"
_ROUNDED = r"\d\.\d{1,5}E\+1\d"


def read_table(source: Source) -> FiniteGraph:
    """The table is let go before the graph is built, since both may be large."""
    edges, labels, notes = _edges_in(source)
    source.check_size(len(labels), len(edges))
    return from_edges(edges, labels, notes)


def _edges_in(source: Source) -> tuple[np.ndarray, Sequence[Any], list[str]]:
    text = TextTable(source, keep_all=source.format in READINGS)
    titles = [row for row in text.layout.above if row[:2] != (text.layout.header or ())[:2]]
    notes = [f"Skipped line {row.line}, {quoted(row.text)}." for row in titles]
    if recognised := whole_reading(text.table, source.format, source.columns):
        source.title, found = recognised
        return found.edges, found.labels, notes + found.notes
    listed = EdgeList(text)
    return listed.edges, listed.labels, notes + listed.notes


def _whole_numbers(row: Row) -> list[int]:
    words = " ".join(row.fields).split()
    return list(map(int, words)) if all(re.fullmatch("[0-9]{1,18}", w) for w in words) else []


class EdgeList:
    """The `edges`, `labels` and `notes` of a file with one edge in each row, after all checks."""

    def __init__(self, text: TextTable) -> None:
        source, layout, header = text.source, text.layout, text.layout.header
        self.source, self.layout, self.labels = source, layout, Labels()
        self.chosen = source.columns is not None or source.format == BARE
        counts = [] if source.format in (BARE, "konect") else self._rows_of_counts()
        self.table = text.table.without_rows(len(counts))
        self._check_header()
        self.ends = tail, head = find_ends(self.table, source.columns)
        self.edges, self.labels, self.notes = self.table.edge_list(self.ends)
        source.ends, self.flag = (tail + 1, head + 1), self.table.flag(self.ends)
        if header and self.table.header:
            joins = f"edges join {quoted(header.fields[tail])} and {quoted(header.fields[head])}"
            self.notes.insert(0, f"Line {header.line} is a header: {joins}.")
        if any("{}" not in r.text != without_attributes(r.text) for r in layout.first_rows):
            self.notes.append("Ignored the attributes in braces: the walk uses no weights.")
        if not text.has_quotes:
            self._refuse_label(_FRAGMENT, "is not a whole label. Put quotes around each label.")
        self._check_skipped_lines([] if self.chosen else text.comments)
        if counts:
            self._check_counts(counts, listed_as_edge=False)
        elif (
            source.format not in (BARE, "konect") and len(self.edges) > 1 and not self.table.header
        ):
            self._check_first_edge(layout.first_rows[0])
        if any(re.search(r"(?m)^(?!(0|-?[1-9]\d*)$).", text) for text in self.labels.texts()):
            self._check_labels()

    def _rows_of_counts(self) -> list[Row]:
        """The first rows, if they cannot be edges and may be "n", "m", "n m" or "n n m"."""
        rows, width = self.layout.first_rows[:-1][:2], self.layout.width
        first, second = (_whole_numbers(rows[i]) if rows[i:] else [] for i in (0, 1))
        square = len(first) == 3 != width and first[0] == first[1]
        short = len(first) in (1, 2) and len(rows[0].fields) < width
        return rows if len(first) == len(second) == 1 else rows[: square or short]

    def _check_header(self) -> None:
        """Refuses names that do not line up with the columns, and labels that spaces have split."""
        header, table, columns = self.layout.header, self.table, self.source.columns
        ends, spaced = (
            named_ends(header.fields) if header else None,
            not (columns or table.keeps_gaps),
        )
        if header and not table.header and not (columns and all(map(is_position, columns))):
            (tail, head), shift = ends or (0, 1), table.width - len(header.fields)
            choices = [(tail, head), (tail + shift, head + shift)][:: 1 - 2 * table.counts_rows(0)]
            reason = f"the header has {len(header.fields)} names and the rows have {table.width}"
            raise unclear_ends(table, reason, choices)
        # A comment may be prose, as in "# edges from to".
        if spaced and header and ends and not self.layout.above:
            known = header.fields[0].lower() in ("t", "id")
            if not known and not all(names_no_vertex(header.fields)[: min(ends)]):
                reason = f"the comment {quoted(header.text)} may or may not be a header"
                raise unclear_ends(table, reason, [ends, (0, 1)])
        for row in self.layout.first_rows if spaced and not header else ():
            if len(row.fields) > 2 and without_attributes(row.text) != row.text:
                raise self.source.error(
                    row.line,
                    f"in {quoted(row.text)}, labels hold spaces and nothing shows where the first "
                    "ends. Write the file again with delimiter='\\t', or as GraphML.",
                )

    def _with_format(self, format: str) -> str:
        return f"--format {format}" + " --columns {},{}".format(*self.source.ends or ()) * (
            self.table.width > 2
        )

    def _ambiguous(self, row: Row, one: str, other: str, flags: tuple[str, str]) -> InputError:
        advice = f"Give {flags[0]} if it is the first, or {flags[1]} if it is the second."
        return self.source.error(row.line, f"{quoted(row.text)} may be {one} or {other}. {advice}")

    def _check_skipped_lines(self, comments: list[Row]) -> None:
        """Refuses a comment or a title that names a vertex, since it may be an edge."""
        for row in comments:
            marked, other = row.fields[:2]
            commented_out = numeric([marked[1:]]) or marked[1:] in self.labels
            if marked in self.labels or (other in self.labels and not commented_out):
                as_edge = f"--format {BARE}" + f" {self.flag}" * bool(self.layout.header)
                raise self._ambiguous(row, "an edge", "a comment", (as_edge, self.flag))
        by_name = not all(map(is_position, self.source.columns or ()))
        for row in [] if by_name or self.source.format == HEADED else self.layout.above:
            full = len(row.fields) == self.table.width and row.fields[0]
            if full and any(row.fields[end] in self.labels for end in self.ends):
                flags = self._with_format(HEADED), self._with_format(BARE)
                raise self._ambiguous(row, "a title", "an edge", flags)

    def _check_first_edge(self, row: Row) -> None:
        """The first edge may really be a header, or the numbers of vertices and edges."""
        names, numbers = [row.fields[end].lower() for end in self.ends], _whole_numbers(row)
        apart = not numeric(names) and not np.isin(self.edges[0], self.edges[1:]).any()
        if self.source.format != HEADED and (apart or names == ["source", "target"]):
            by_name = self.table.flag(self.ends, [*row.fields, *[""] * self.table.width])
            as_header = self._with_format(HEADED) if re.search(r"[ ,]\d", by_name) else by_name
            raise self._ambiguous(row, "a header", "an edge", (as_header, self._with_format(BARE)))
        if (
            len(self.edges) - 1 in numbers[-2:]
            and len(set(numbers[:-1])) == 1
            and self.ends == (0, 1)
        ):
            self._check_counts([row], listed_as_edge=True)

    def _check_counts(self, rows: list[Row], listed_as_edge: bool) -> None:
        """Compares what may be the numbers of vertices and edges with the edges below them."""
        numbers = [number for row in rows for number in _whole_numbers(row)][-2:]
        edges, labels = select(self.edges[listed_as_edge:], self.labels)
        values = self.table.values[self.table.cells[listed_as_edge:, self.ends]]
        declared, listed = [*numbers, len(edges)][:2]
        numbered = values.min() >= 0 and values.max() <= declared >= len(labels)
        if len(edges) == declared and len(labels) == listed:
            declared, listed = listed, declared
        fits = (numbered or declared == len(labels)) and len(edges) in (listed, 2 * listed)
        if listed_as_edge:
            # As an edge it would be a loop, stand apart, or end far beyond all other numbers.
            alone = self.edges[0, 0] == self.edges[0, 1] or len(labels) + 2 == len(self.labels)
            if not (fits := fits and len(edges) == listed) or not (
                alone or (numbered and listed > declared + 1)
            ):
                if fits and listed == numbers[1] and not (self.chosen or self.layout.above):
                    size, flags = (
                        "the numbers of vertices and edges",
                        (self._with_format(HEADED), self.flag),
                    )
                    raise self._ambiguous(rows[0], size, "an edge", flags)
                return
        self.edges, self.labels, isolated = edges, labels, declared - len(labels)
        if fits and not (isolated and numbers == [len(edges)]):
            self.notes += [
                f"Line {r.line}, {quoted(r.text)}, gives the graph's size." for r in rows
            ]
            left_out = f"Left out {counted(isolated, 'vertex', 'vertices')} that no edge names."
            self.notes += [left_out] * (isolated > 0)
        elif numbers == [len(edges)] or self.source.format == HEADED:
            self.notes += [f"Skipped line {row.line}, {quoted(row.text)}." for row in rows]
        else:
            raise self.source.error(
                rows[0].line,
                f"{quoted(rows[0].text)} is not an edge, and does not count the {len(labels):,} "
                f"vertices and {len(edges):,} edges below it. The file may be cut short. Give "
                f"{self._with_format(HEADED)} if it is whole, or --format metis if it is METIS.",
            )

    def _refuse_label(self, pattern: str, reason: str) -> None:
        for text in self.labels.texts():
            if re.search(r"[^\d\n]", text) and (found := re.search(f"(?m)^(?:{pattern})$", text)):
                row = (self.table.cells[:, self.ends] == self.table.labels.index(found[0])).any(1)
                raise self.table.error(int(row.argmax()), f"{quoted(found[0])} {reason}")

    def _check_labels(self) -> None:
        self._refuse_label(_ROUNDED, "is an id that a spreadsheet has rounded. Save ids as text.")
        words = [word for text in self.labels.texts() for word in NOT_A_NUMBER.findall(text)]
        if not words:
            self._merge_spellings()
        elif 2 * len(words) < len(self.labels):
            self._refuse_label(_PLACEHOLDER, "is not a number, as the other vertices are.")
            as_vertices = (
                f"{counted(len(words), 'word')} as {'vertices' if words[1:] else 'a vertex'}"
            )
            self.notes.append(
                f"Among labels that are numbers, read {as_vertices}, first {quoted(words[0])}."
            )

    def _merge_spellings(self) -> None:
        """Makes 7, 7.0 and 7e0 one vertex, as NumPy, R and pandas mean them, if all are whole."""
        text, plain = "".join(self.labels.texts()), Labels()
        values = list(map(Decimal, text.split()))
        if any(value != value.to_integral_value() or value.adjusted() > 999 for value in values):
            return
        numbers = plain.number_each(str(int(value)) for value in values)
        merged, padded = len(self.labels) - len(plain), re.search(r"(?m)^0\d+$", text)
        if not padded:
            self.edges, self.labels = numbers[self.edges], plain
            note = f"Merged {counted(merged, 'label')} with an equal number, as 7.0 with 7."
            self.notes += [note] * (merged > 0)
        elif merged and self.source.format != BARE:
            raise InputError(
                f"{self.source.name} has labels with leading zeros, such as {padded[0]}, and "
                "labels that are equal as numbers. Spell each vertex in one way or, if they are "
                f"different vertices, give --format {BARE} {self.flag}."
            )
