"""What walks, and on what: checked once, then run on the engine or in plain Python."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from lattice_grw.errors import InputError, unknown
from lattice_grw.kernels import layout
from lattice_grw.periodic import facts
from lattice_grw.periodic.lattice import Deleted, Lattice, check_origin, resolve
from lattice_grw.quantities import MAX_STEPS, Count, parse_count
from lattice_grw.reference import stream
from lattice_grw.reference.graph import Graph, checked_neighbours, checked_rule
from lattice_grw.reference.rules import RULES
from lattice_grw.reference.walk import PROCESSES, Neighbours, Rule, Step, walk
from lattice_grw.runs.engine import Engine, Progress, square_scales
from lattice_grw.runs.study import Context
from lattice_grw.stats.times import log_times
from lattice_grw.textfile import FilePath

Space = FilePath | Graph
RuleArgument = str | Callable[[Sequence[Any], list[Any]], Any]

MAX_PLAIN_STEPS = 10**7
# The fixed point of a user's distance is set for steps up to this many times the origin's.
_LONGEST_OWN_STEP = 64.0


@dataclass(frozen=True)
class Walker:
    space: Lattice | Graph
    process: str
    rule: RuleArgument
    steps: int

    @classmethod
    def checked(
        cls,
        lattice: Space,
        steps: Count,
        process: str,
        rule: RuleArgument,
        deleted: Deleted | None,
        delete_fraction: float | str | None,
        lattice_seed: Count | None,
    ) -> "Walker":
        if process not in PROCESSES:
            raise unknown("process", str(process), PROCESSES)
        if not callable(rule) and rule not in RULES:
            raise unknown("rule", str(rule), RULES)
        if rule != "random" and process != "greedy":
            raise InputError(f"A rule chooses among new edges: the {process} walk takes none.")
        space: Lattice | Graph
        if isinstance(lattice, Graph):
            if any(each is not None for each in (deleted, delete_fraction, lattice_seed)):
                raise InputError("To delete edges of a Graph, leave them out of its neighbours.")
            if rule != "random" and not callable(rule):
                raise InputError(f"The rule {rule} needs a lattice's geometry: give a function.")
            space = replace(lattice, neighbours=checked_neighbours(lattice))
        else:
            space = resolve(lattice, deleted, delete_fraction, lattice_seed)
            check_origin(space)
        plain = isinstance(space, Graph) or callable(rule)
        most = MAX_PLAIN_STEPS if plain else MAX_STEPS
        return cls(space, process, rule, parse_count(steps, "steps", most=most))

    @property
    def compiled(self) -> bool:
        return isinstance(self.space, Lattice) and not callable(self.rule)

    @property
    def percolating(self) -> bool:
        return isinstance(self.space, Lattice) and bool(self.space.fraction)

    @property
    def fresh_environments(self) -> bool:
        return self.percolating and isinstance(self.space, Lattice) and self.space.seed is None

    @property
    def times(self) -> np.ndarray:
        return log_times(self.steps)

    @cached_property
    def bond_range(self) -> tuple[float, float]:
        """The shortest and the longest step, or what is assumed of them on a Graph."""
        space = self.space
        if isinstance(space, Lattice):
            return space.cell.bond_range
        distances = map(space.distance, space.neighbours(space.origin)) if space.distance else []
        first_steps = [float(distance) for distance in distances if distance > 0] or [1.0]
        return min(first_steps), _LONGEST_OWN_STEP * max(first_steps)

    @property
    def scales(self) -> np.ndarray:
        return square_scales(self.times, *self.bond_range)

    @property
    def cost(self) -> int:
        """Roughly how many steps on Z^2 take as long as one walk."""
        if isinstance(self.space, Graph) or callable(self.rule):
            return 2000 * self.steps
        slow = self.process not in ("greedy", "simple") or self.rule != "random"
        slow = slow or self.percolating or max(self.space.cell.degrees) > 6
        return (8 if slow else 1) * (self.steps + 30)

    def simple(self) -> "Walker":
        if self.process == "simple":
            raise InputError("compare adds the simple walk, so the process must be another.")
        return replace(self, process="simple", rule="random")

    def parameters(self) -> dict[str, Any]:
        space = self.space
        where = space.parameters() if isinstance(space, Lattice) else {"lattice": space.name}
        rule = getattr(self.rule, "__name__", "own rule") if callable(self.rule) else self.rule
        return where | {"process": self.process, "rule": rule, "steps": self.steps}

    def notes(self) -> list[str]:
        """What a reader of any result should know about this lattice and rule."""
        if not isinstance(self.space, Lattice):
            return []
        notes = self.space.notes()
        if self.compiled and self.rule != "random" and facts.nearly_tied(self.space.cell):
            notes.append(
                f"Warning: some lengths or angles of this lattice are nearly equal, and the rule "
                f"{self.rule} tells them apart. If they are meant to tie, write seven digits or "
                "more: the law of the walk depends on it."
            )
        return notes

    def labels(self) -> dict[str, Any]:
        """All that a result says beyond its tallies, as plain data."""
        lattice = self.space if isinstance(self.space, Lattice) else None
        rule = "own" if callable(self.rule) else self.rule
        return {
            "parameters": self.parameters(),
            "notes": self.notes(),
            "proved": facts.proved(lattice, self.process, rule) if lattice else None,
            "proved_simple": facts.proved(lattice, "simple") if lattice else None,
            "range_bound": bool(lattice and facts.meets_range_bound(lattice)),
            "dimension": lattice.cell.dimension if lattice else None,
            "has_distance": lattice is not None
            or getattr(self.space, "distance", None) is not None,
            "scales": self.scales.tolist(),
            "shortest_bond": self.bond_range[0],
        }

    def plain_rule(self) -> Rule:
        return checked_rule(self.rule) if callable(self.rule) else RULES[self.rule]

    def plain_graph(self, seed: int, index: int) -> tuple[Any, Neighbours]:
        """The origin and the neighbour function that walk number `index` sees."""
        if isinstance(self.space, Graph):
            return self.space.origin, self.space.neighbours
        return self.space.cell.origin, self.space.neighbours(seed, index)

    def engine(self, context: Context) -> Engine:
        """This worker's engine. It keeps one at a time, since each may fill its memory."""
        assert isinstance(self.space, Lattice) and isinstance(self.rule, str)
        if context.scratch.get("walker") is not self:
            context.scratch.clear()
            engine = Engine(self.space, self.process, self.rule, self.times, context.memory)
            context.scratch.update(walker=self, engine=engine)
        return context.scratch["engine"]

    def observe(
        self,
        seed: int,
        start: int,
        stop: int,
        context: Context,
        progress: Progress,
        everything: bool,
    ) -> np.ndarray:
        """`layout.Task.seen` for walks start, ..., stop - 1."""
        if self.compiled:
            return self.engine(context).observe(seed, start, stop, progress, everything=everything)
        columns = []
        for index in range(start, stop):
            report = lambda part, done=index - start: progress(done + part)  # noqa: E731
            columns.append(self.observe_plainly(seed, index, report))
        return np.stack(columns, axis=-1)

    def observe_plainly(
        self, seed: int, index: int, progress: Progress, kept: list[Step] | None = None
    ) -> np.ndarray:
        """One walk's observations, of shape (quantities, times), from the reference walk."""
        origin, neighbours = self.plain_graph(seed, index)
        due = {time: row for row, time in enumerate(self.times.tolist())}
        seen, scales = np.zeros((layout.QUANTITIES, len(due)), np.int64), self.scales
        returns, vertices, edges, parts, was_greedy = 0, 1, 0, 0, False
        frontier = len(list(neighbours(origin)))
        if not frontier:
            return seen
        steps = walk(origin, neighbours, stream.draws(seed, index), self.process, self.plain_rule())
        for time, step in enumerate(islice(steps, self.steps), start=1):
            returns += step.vertex == origin
            vertices += step.new_vertex
            edges += step.new_edge
            parts += step.new_edge and not was_greedy
            was_greedy = step.new_edge
            if self.percolating and step.new_edge:
                frontier += (len(list(neighbours(step.vertex))) if step.new_vertex else 0) - 2
            if kept is not None:
                kept.append(step)
            if time in due:
                square = self._fixed_square(step.vertex, scales[due[time]])
                seen[:, due[time]] = returns, vertices, edges, parts, square, frontier
            if time % 1024 == 1:
                progress(time / self.steps)
        return seen

    def _fixed_square(self, vertex: Any, scale: float) -> int:
        if isinstance(self.space, Lattice):
            return int(sum(part**2 for part in vertex.position) * scale + 0.5)
        distance = self.space.distance(vertex) if self.space.distance else 0
        if not distance**2 * scale < 2**63:
            raise InputError(
                f"The distance of {vertex!r} is {distance!r}. No step may change it by over "
                f"{_LONGEST_OWN_STEP:g} times as much as a step from the origin does."
            )
        return int(distance**2 * scale + 0.5)


def describe(parameters: dict[str, Any]) -> str:
    """For titles, as in "greedy walk on z3"."""
    rule = "" if parameters["rule"] == "random" else f" (rule {parameters['rule']})"
    text = f"{parameters['process']} walk{rule} on {parameters['lattice']}"
    if "deleted" in parameters:
        text += " less the listed edges"
    if "delete_fraction" in parameters:
        text += f" with {100 * parameters['delete_fraction']:g}% of edges deleted"
    return text
