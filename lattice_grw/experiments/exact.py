"""The exact short-time law, as fractions."""

import time
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from lattice_grw.errors import InputError
from lattice_grw.experiments.walker import RuleArgument, Space, Walker, describe
from lattice_grw.output.result import Result, rows_of
from lattice_grw.output.text import paragraph, table
from lattice_grw.periodic.lattice import Deleted
from lattice_grw.quantities import Count, parse_count
from lattice_grw.reference.exact import Enumeration
from lattice_grw.runs.watch import progress_bar

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_EXACT_STEPS = 100
# Branches followed: about a minute's work. A rule makes each one dearer.
_MOST_WORK, _DEFAULT_WORK, _RULE_COST = 4e7, 1e6, 30
_MOST_DEFAULT_STEPS = 12
_COLUMNS = ("p_return", "mean_returns", "mean_vertices", "mean_edges")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ExactResult(Result):
    """Columns of Fractions, for t = 1, ..., steps. `.astype(float)` turns one into numbers."""

    command: ClassVar[str] = "exact"
    t: np.ndarray
    p_return: np.ndarray
    mean_returns: np.ndarray
    mean_vertices: np.ndarray
    mean_edges: np.ndarray
    seconds: float
    notes: tuple[str, ...]
    simple: "ExactResult | None"

    def _body(self) -> dict[str, Any]:
        body = {"seconds": self.seconds, "rows": rows_of(self, "t", *_COLUMNS), "notes": self.notes}
        return body | ({"simple_rows": self.simple._body()["rows"]} if self.simple else {})

    def _title(self) -> str:
        return describe(self.parameters)

    def _sections(self) -> list[str]:
        rows = [
            [row["t"], float(row["p_return"]), *(row[name] for name in _COLUMNS)]
            for row in rows_of(self, "t", *_COLUMNS)
        ]
        title = paragraph(f"Exact law of the {self._title()}")
        sections = [title, *map(paragraph, self.notes), table(["t", "p_return ~", *_COLUMNS], rows)]
        return sections + (self.simple._sections() if self.simple else [])

    def _draw(self, ax: "Axes") -> None:
        from lattice_grw.output.figures.returns import draw_exact

        draw_exact(ax, self)


def exact(
    lattice: Space,
    *,
    steps: Count | None = None,
    process: str = "greedy",
    rule: RuleArgument = "random",
    compare: bool = False,
    deleted: Deleted | None = None,
    delete_fraction: float | str | None = None,
    lattice_seed: Count | None = None,
    progress: bool = False,
) -> ExactResult:
    """Follows every path of `steps` steps: by default as many as take a second, up to 12.

    What would take much over a minute is refused. The other arguments are those of `returns`; a
    rule given as a function must not itself be random.
    """
    asked = None if steps is None else parse_count(steps, "steps", most=MAX_EXACT_STEPS)
    walker = Walker.checked(lattice, 1, process, rule, deleted, delete_fraction, lattice_seed)
    if walker.fresh_environments:
        raise InputError("An exact law needs one fixed graph: add --lattice-seed.")
    walkers = [walker, walker.simple()] if compare else [walker]
    if asked is None:
        asked = _reach(walkers, _MOST_DEFAULT_STEPS, _DEFAULT_WORK)
    elif (reach := _reach(walkers, asked, _MOST_WORK)) < asked:
        raise InputError(
            f"{asked} steps make too many paths to follow. About {reach} are within reach here; "
            "beyond that, `grw returns` and `grw range` sample."
        )
    simple = _enumerate(walkers[1], asked, None, progress) if compare else None
    return _enumerate(walker, asked, simple, progress)


def _enumeration(walker: Walker) -> Enumeration:
    looks_back = walker.rule == "straight" or walker.process == "non-backtracking"
    memory = None if callable(walker.rule) else 1 + looks_back
    return Enumeration(*walker.plain_graph(0, 0), walker.process, walker.plain_rule(), memory)


def _reach(walkers: list[Walker], steps: int, most: float) -> int:
    """The most steps, up to `steps`, that each walker can do within `most` work."""
    for walker in walkers:
        allowed = most / (1 if walker.rule == "random" else _RULE_COST)
        steps = max(1, len(_enumeration(walker).work(steps, allowed)))
    return steps


def _enumerate(
    walker: Walker, steps: int, simple: ExactResult | None, progress: bool
) -> ExactResult:
    started, enumeration = time.monotonic(), _enumeration(walker)
    with progress_bar("exact", progress) as show:
        law = enumeration.law(steps, show)
    columns: dict[str, Any] = {
        name: np.array(getattr(law, name), dtype=object) for name in _COLUMNS
    }
    return ExactResult(
        parameters=walker.parameters() | {"steps": steps},
        t=np.arange(1, steps + 1),
        **columns,
        seconds=time.monotonic() - started,
        notes=tuple(walker.notes()),
        simple=simple,
    )
