"""Blocks of covering walks on one graph, as the runner wants them."""

from dataclasses import dataclass, field

import numpy as np

from lattice_grw.errors import OutOfMemory
from lattice_grw.graphs.graph import FiniteGraph, pieces, vertex_pieces
from lattice_grw.kernels import cover as kernel
from lattice_grw.kernels.graph_build import fill_records
from lattice_grw.quantities import format_bytes
from lattice_grw.reference.walk import PROCESSES
from lattice_grw.runs.blocks import Schedule
from lattice_grw.runs.study import Context
from lattice_grw.runs.tally import Tally

TIMES = {
    "edge_cover": kernel.EDGE_COVER,
    "vertex_cover": kernel.VERTEX_COVER,
    "hitting_time": kernel.HITTING_TIME,
}

_LANES = 16
# Records beyond this size miss the cache, and then lanes are worth a block of this many steps.
_CACHED_BYTES, _STEPS_FOR_LANES = 2**20, 2**29
_STEPS_PER_CALL = 2**19
_MOST_WALKS_AT_ONCE = 2**14
# How many lattice steps take as long as one step on a graph that fits in the cache.
_STEP_COST = 2


@dataclass(frozen=True, eq=False)
class Course:
    """A graph as `kernels.cover` reads it. `start` and `target` are indices of records."""

    records: np.ndarray
    vertices: int
    edges: int
    mark_type: np.dtype
    start: int
    target: int

    @classmethod
    def of(cls, graph: FiniteGraph, start: int, target: int | None) -> "Course":
        records = np.empty(4 * graph.edges + 2 * graph.vertices, np.uint32)
        seen = np.zeros(graph.vertices, np.int32)
        for piece in vertex_pieces(graph.offsets):
            fill_records(graph.offsets, graph.neighbours, *piece, seen, records)

        def record(vertex: int | None) -> int:
            return -1 if vertex is None else 2 * (int(graph.offsets[vertex]) + vertex)

        mark_type = np.min_scalar_type(int(graph.degrees.max()))
        return cls(records, graph.vertices, graph.edges, mark_type, record(start), record(target))


def ports_along(graph: FiniteGraph, path: np.ndarray) -> np.ndarray:
    """The port of each step of a path in a regular graph."""
    rows, ports = graph.neighbours.reshape(graph.vertices, -1), np.empty(len(path) - 1, np.uint8)
    for first, last in pieces(len(ports)):
        ports[first:last] = (rows[path[first:last]] == path[first + 1 : last + 1, None]).argmax(1)
    return ports


@dataclass(frozen=True, eq=False)
class CoverJob:
    """cost: a guess at the steps in one walk. script: the ports that a rule dictates at first."""

    course: Course
    process: str
    cutoff: int | None
    cost: float
    script: np.ndarray = field(default_factory=lambda: np.empty(0, np.uint8))

    @property
    def schedule(self) -> Schedule:
        usual = Schedule.for_cost(_STEP_COST * self.cost)
        if self.course.records.nbytes <= _CACHED_BYTES:
            return usual
        lanes = min(_LANES, int(_STEPS_FOR_LANES / self.cost))
        lanes = 1 << max(lanes.bit_length() - 1, 0)
        return Schedule(max(usual.first, lanes), max(usual.largest, lanes))

    def run(self, seed: int, start: int, stop: int, context: Context) -> Tally:
        tally = Tally()
        for first, last in pieces(stop - start, _MOST_WALKS_AT_ONCE):
            reports = self.reports(seed, start + first, start + last, context, done=first)
            self._count(tally, reports, start + first)
        return tally

    def reports(
        self, seed: int, start: int, stop: int, context: Context, done: int = 0
    ) -> np.ndarray:
        """What the kernel reports of each walk, with shape (kernel.REPORTED, walks)."""
        course, walks = self.course, stop - start
        marks = self._marks(walks, context)
        lanes = np.full((len(marks), kernel.LANE_CELLS), -1, np.int64)
        reports = np.empty((kernel.REPORTED, walks), np.int64)
        process, cutoff = PROCESSES.index(self.process), self.cutoff or -1
        task = np.array(
            [process, course.vertices, course.start, course.target, cutoff, start, 0, 0], np.int64
        )
        word = np.uint64(seed)
        while task[kernel.FINISHED] < walks:
            context.checkpoint(done + int(task[kernel.FINISHED]))
            kernel.advance(
                course.records, self.script, task, word, lanes, marks, reports, _STEPS_PER_CALL
            )
        return reports

    def _marks(self, walks: int, context: Context) -> np.ndarray:
        """Room for as many lanes as memory allows, in a buffer that the worker keeps."""
        size = len(self.course.records) * self.course.mark_type.itemsize
        lanes = min(_LANES, walks, context.memory // size)
        if not lanes:
            raise OutOfMemory(
                f"One walk on this graph needs {format_bytes(size)}, and "
                f"{format_bytes(context.memory)} is allowed. Raise --max-memory."
            )
        if len(context.scratch.get("marks", ())) < lanes * size:
            context.scratch.pop("marks", None)
            context.scratch["marks"] = np.empty(lanes * size, np.uint8)
        buffer = context.scratch["marks"][: lanes * size]
        return buffer.view(self.course.mark_type).reshape(lanes, -1)

    def _count(self, tally: Tally, reports: np.ndarray, first_walk: int) -> None:
        """A time that was cut off is summed as the cutoff, and counted as censored."""
        steps, cover = reports[kernel.STEPS], reports[kernel.EDGE_COVER]
        tally.walks += len(steps)
        tally.steps += int(steps.sum())
        for name, cell in TIMES.items():
            if name != "hitting_time" or self.course.target >= 0:
                times = reports[cell]
                tally.add_moments(name, np.where(times, times, steps), first_walk)
                tally.add_sum(f"{name} censored", np.count_nonzero(times == 0))
        tally.add_moments("greedy_parts", reports[kernel.GREEDY_PARTS], first_walk)
        tally.add_moments("simple_steps", reports[kernel.SIMPLE_STEPS], first_walk)
        tally.add_sum("euler", np.count_nonzero(cover == self.course.edges))
        tally.add_sum("open_parts", reports[kernel.OPEN_PARTS].sum())
        unexplained = cover != self.course.edges + reports[kernel.SIMPLE_STEPS]
        tally.add_sum("mismatches", np.count_nonzero(unexplained & (cover > 0)))
        shortest = reports[kernel.SHORTEST_PART]
        tally.add_counts("shortest_part", shortest[shortest > 0])
