"""Reads a text file into a `Table`, a million characters at a time."""

import csv
import re
from itertools import chain

import numpy as np

from lattice_grw.errors import InputError
from lattice_grw.spaces.finite.labels import Labels
from lattice_grw.spaces.finite.readers.layout import Layout, find_layout
from lattice_grw.spaces.finite.readers.source import BARE, Source
from lattice_grw.spaces.finite.tables.names import certain_ends
from lattice_grw.spaces.finite.tables.table import Table
from lattice_grw.spaces.lines import quoted
from lattice_grw.spaces.rows import COMMENT, NUMBER, Row, numeric, split, table_lines

_MOST_COMMENTS_KEPT = 50
_INNER_COMMENT = re.compile(r"\s[#%]\s")
_BEFORE_COLON = re.compile(r"^ *(\w+) *:(?: +|$)", re.MULTILINE)
# This searches labels, one to a line.
NOT_A_NUMBER = re.compile(rf"^(?!{NUMBER.pattern}$).*\n", re.MULTILINE)


def _values(labels: Labels) -> np.ndarray:
    parts = []
    for text in labels.texts():
        if re.search(r"[^\d\n]|^\n", text, re.ASCII):
            text = text.lower().replace(",", ".").replace("\N{MINUS SIGN}", "-")
            text = re.sub("(?m)^true$", "1", re.sub("(?m)^false$", "0", text))
            text = NOT_A_NUMBER.sub("nan\n", text)
        parts.append(np.array(text.split(), float))
    values = np.concatenate(parts)
    return np.where(np.isinf(values), np.nan, values)


class TextTable:
    """Reads the file at once. The results are `table`, `layout`, and two facts for later checks.

    comments: lines such as "#tag other", which were skipped but may be edges.
    has_quotes: some label was in quotes.
    """

    def __init__(self, source: Source, keep_all: bool = False) -> None:
        """keep_all: keep the values of all columns, even if it is known which are the ends."""
        self.source, self.comments, self.has_quotes = source, list[Row](), False
        self._labels, self._parts = Labels(), list[tuple[np.ndarray, np.ndarray]]()
        self._labels.number("\n")
        pieces = source.whole_lines()
        for line, text in pieces:
            if layout := find_layout(source, line, text):
                break
        else:
            raise InputError(f"{source.name} has no edges.")
        self.layout: Layout = layout
        names = layout.header and layout.header.fields
        self.table = Table(source.name, np.empty((0, 0)), self._labels, np.empty(0), layout.width)
        self.table.header = names if names and len(names) == layout.width else None
        self.table.keeps_gaps = layout.separator is not None
        self._colons = all(_BEFORE_COLON.match(row.text) for row in layout.first_rows)
        self._unused = [] if keep_all or source.complete else self._unused_columns()
        start = layout.above[-1].line + 1 if layout.above else line
        self._read(chain([(start, text.split("\n", start - line)[-1])], pieces))

    def _unused_columns(self) -> list[int]:
        """In a long edge list, weights and times would take more memory than the graph does."""
        table, columns = self.table, self.source.columns
        ends = table.locate(columns) if columns else certain_ends(table.header or [])
        last = [row.fields[-1] for row in self.layout.first_rows]
        if not ends and table.width == 3 and numeric(last) and any(float(x) % 1 for x in last):
            ends = 0, 1
        return [column for column in range(table.width) if ends and column not in ends]

    def _read(self, pieces: chain[tuple[int, str]]) -> None:
        rows, width = 0, self.layout.width
        for line, text in pieces:
            self.has_quotes |= '"' in text
            if self._colons:
                text = _BEFORE_COLON.sub(rf"\1{self.layout.separator or ' '}", text)
            cells, lines = self._plain_cells(line, text) or self._any_cells(line, text)
            self._parts.append((cells.astype(np.min_scalar_type(len(self._labels))), lines))
            rows, width = rows + len(cells), max(width, cells.shape[1])
            # Each row of a narrow table is probably an edge.
            held = self._labels.nbytes + rows * width * self._parts[-1][0].itemsize * (width > 2)
            self.source.check_memory(held)
            self.source.check_progress(0, rows, held=held)
        if not rows:
            raise InputError(f"{self.source.name} has no edges.")
        table, row = self.table, 0
        table.lines = np.concatenate([lines for _, lines in self._parts])
        table.cells = np.zeros((rows, width), self._parts[-1][0].dtype)
        for cells, _ in self._parts:
            table.cells[row : row + len(cells), : cells.shape[1]] = cells
            row += len(cells)
        self._parts.clear()
        table.values = _values(self._labels)

    def _plain_cells(self, line: int, text: str) -> tuple[np.ndarray, np.ndarray] | None:
        """The quick way, for text in which every line has the same number of simple words."""
        layout = self.layout
        gap = layout.separator or ("\t" if "\t" in text else " ")
        word = "[0-9A-Za-z_.+-]++" if text.isascii() else r"[\w.+-]++"  # The first is quicker.
        word = f'(?:{word}|"{word}")' if '"' in text else word
        row = rf"{word}(?:{re.escape(gap)}{word}){{{layout.width - 1}}}\n"
        if gap in ".+-_" or not re.fullmatch(f"(?:{row})*+", text):
            return None
        if layout.above and gap.join(layout.above[-1].fields) in text.replace('"', ""):
            return None
        text, count = text.replace('"', "").replace(gap, "\n"), text.count("\n")
        if self._unused:
            words = text.split("\n")
            for column in self._unused:
                words[column : -1 : layout.width] = ["..."] * count
            text = "\n".join(words)
        cells = self._labels.number(text).reshape(count, layout.width)
        return cells, np.arange(line, line + count, dtype=np.uint32)

    def _any_cells(self, first: int, text: str) -> tuple[np.ndarray, np.ndarray]:
        layout, comments = self.layout, self.source.format != BARE
        header = layout.above[-1].fields if layout.above else None
        rows, lines = [], []
        for line, content in table_lines(first, text, COMMENT if comments else "(?!)"):
            try:
                fields = split(content, layout.separator, comments)
            except csv.Error:
                reason = f"{quoted(content)} has a quote that is not closed on the same line."
                raise self.source.error(line, reason) from None
            if comments and ("#" in content or "%" in content) and '"' not in content:
                fields = self._without_comment(line, content, fields)
            if fields and not (layout.header and fields == header):
                for column in self._unused:
                    fields[column : column + 1] = ["..."] * (column < len(fields))
                rows.append(fields)
                lines.append(line)
        for line, content in table_lines(first, text, comment=r"(?![#%]\w)"):
            fields = [field.strip() for field in content.split(layout.separator)]
            if len(fields) == layout.width and len(self.comments) < _MOST_COMMENTS_KEPT:
                self.comments.append(Row(line, content, fields))
        lengths = np.array(list(map(len, rows)), int)
        self.source.check_memory(5 * len(rows) * lengths.max(initial=0))
        filled = np.arange(lengths.max(initial=0)) < lengths[:, None]
        cells = np.zeros(filled.shape, np.int32)
        cells[filled] = self._labels.number_each(chain.from_iterable(rows))
        return cells, np.array(lines, np.uint32)

    def _without_comment(self, line: int, text: str, fields: list[str]) -> list[str]:
        """In "a,b # seen", only the user knows whether the second label goes on to the end."""
        if self.source.columns:
            return [_INNER_COMMENT.split(field)[0].strip() for field in fields]
        ends = certain_ends(self.table.header or []) or (0, 1)
        if any(_INNER_COMMENT.search(field) for end in ends for field in fields[end : end + 1]):
            flag = self.table.flag(ends)
            raise self.source.error(
                line,
                f"in {quoted(text)}, a comment cannot be told from part of a label. Give {flag} if "
                f"it is a comment, or --format {BARE} {flag} if it is not.",
            )
        return fields
