"""Reads a sparse matrix as MATLAB, Octave and SciPy print it, in lines such as "(1,2)  0.5"."""

import re

import numpy as np

from lattice_grw.errors import InputError
from lattice_grw.spaces.finite.graph import FiniteGraph, from_edges
from lattice_grw.spaces.finite.readers.matrix_market import value_notes
from lattice_grw.spaces.finite.readers.source import Source
from lattice_grw.spaces.lines import quoted
from lattice_grw.spaces.rows import COMMENT, NUMBER

_INDEX = r" *(?:np\.int\d+\()?(\d{1,9})\)? *"
_GAP = r'[\s"]*'  # A spreadsheet may have put quotes round the fields.
_ENTRY = re.compile(
    rf"{_GAP}\({_INDEX},{_INDEX}\){_GAP}(?:(?:->|=){_GAP})?(True|False|{NUMBER.pattern}){_GAP}"
)
_SHAPE = re.compile(r"(?:shape \(|rows = |^\s*)(\d{1,9})(?:, |, cols = |\u00d7)(\d{1,9})")


def looks_like_printed_matrix(source: Source) -> bool:
    rows = [row.text for row in source.sample.rows]
    return bool(_ENTRY.fullmatch(rows[-1])) and all(
        _ENTRY.fullmatch(text) for text in rows if text.lstrip(' \t"').startswith("(")
    )


def read_printed_matrix(source: Source) -> FiniteGraph:
    """The vertices are numbered from 1, unless an index is 0 or the heading is SciPy's."""
    parts, size, count, zeros, weighted = [np.empty((0, 2), np.int32)], None, 0, 0, False
    for lines in source.batches(COMMENT):
        ends = []
        for line, text in lines:
            if entry := _ENTRY.fullmatch(text):
                value = float(entry[3] if entry[3][0] not in "TF" else entry[3] == "True")
                ends += [(int(entry[1]), int(entry[2]))] * (value != 0)
                count, zeros, weighted = (
                    count + 1,
                    zeros + (not value),
                    weighted or value not in (0, 1),
                )
            elif count:
                raise source.error(
                    line,
                    f"{quoted(text)} is not an entry of the printed sparse matrix. If the printout "
                    "leaves entries out, save the matrix with scipy.sparse.save_npz instead.",
                )
            elif shape := _SHAPE.search(text):
                if shape[1] != shape[2]:
                    raise source.error(line, "this sparse matrix is not square.")
                size = int(shape[1])
        parts.append(np.array(ends, np.int32).reshape(-1, 2))
        source.check_progress(0, count)
    edges = np.concatenate(parts)
    if not len(edges):
        raise InputError(f"{source.name} has no nonzero entry such as '(1,2)  1'.")
    base = int(edges.min() > 0 and "Coords" not in source.head)
    size = max(size or 0, int(edges.max()) + 1 - base)
    source.check_size(size, len(edges))
    return from_edges(edges - base, range(base, base + size), value_notes(weighted, zeros))
