"""What `mirror` returns for random mirrors."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from lattice_grw.engines.tasks import Rays
from lattice_grw.output.picture import Picture
from lattice_grw.output.result import Row, SampledResult, rows_of, shown_rows, values_of
from lattice_grw.output.text import paragraph, table
from lattice_grw.questions.methods import Pools
from lattice_grw.questions.mirror.arguments import PLANE, described
from lattice_grw.questions.mirror.geometry import LEAST_ORBITS, LEAST_STEPS
from lattice_grw.stats.estimate import UNKNOWN, Estimate, Estimates


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MirrorResult(SampledResult):
    """Columns over the times `t`. With a radius, they count only what happens inside the box.

    orbit_lengths: how many rays closed with a length from `shortest` to `longest`.
    censored: rays still open at the last step. `escaped`: rays stopped at the boundary.
    tail_exponent: b in P(length > t) ~ t^-b, over the last two decades.
    p_ever: the extrapolated chance of ever returning, where first returns level off.
    mean_gyration_radius, fractal_dimension: with `geometry`, the mean size of the closed orbits,
        and the D for which their sizes grow like length^(1/D) over the last two decades. Each row
        of `orbit_lengths` then has its own mean `gyration_radius`.
    """

    command: ClassVar[str] = "mirror"
    t: np.ndarray
    p_return: Estimates
    p_closed: Estimates
    loops_per_edge: Estimate
    tail_exponent: Estimate | None
    p_ever: Estimate | None
    p_escape: Estimate | None
    orbit_lengths: list[Row]
    censored: int
    escaped: int
    pools: Pools | None
    mean_gyration_radius: Estimate | None
    fractal_dimension: Estimate | None
    notes: tuple[str, ...]
    _task: Rays

    def _body(self) -> dict[str, Any]:
        estimates = values_of(self, "loops_per_edge", "tail_exponent", "p_ever", "p_escape")
        counts = values_of(self, "orbit_lengths", "censored", "escaped", "pools", "notes")
        estimates |= values_of(self, "mean_gyration_radius", "fractal_dimension")
        rows = rows_of(self, "t", "p_return", "p_closed")
        return super()._body() | {"rows": rows} | estimates | counts

    def _title(self) -> str:
        task = self._task
        mirrors = described(task.densities) if task.cell == PLANE else "uniform pairings"
        box = f", inside radius {task.radius:,}" if task.radius else ""
        method = ", by leaps" if self.pools else ""
        return f"rays on {self.parameters['lattice']} ({mirrors}){box}{method}"

    def _label(self) -> str:
        mirrors = f", {described(self._task.densities)}" if self._task.cell == PLANE else ""
        return f"rays on {self.parameters['lattice']}{mirrors}"

    def _summary(self) -> Row:
        escape = {"p_escape": self.p_escape} if self.p_escape else {}
        last = {"p_return": self.p_return[-1], "p_closed": self.p_closed[-1]}
        sizes = ("mean_gyration_radius", "fractal_dimension") if self._task.geometry else ()
        return escape | last | {"p_ever": self.p_ever} | {n: getattr(self, n) for n in sizes}

    def _cautions(self) -> list[str]:
        staggered = self._task.densities.staggered
        return [*self.notes, *([self.pools.caution(staggered)] if self.pools else [])]

    def _geometry(self) -> str:
        text = f"The closed orbits have mean_gyration_radius = {self.mean_gyration_radius}."
        if self._task.radius:
            return f"{text} A box keeps only compact orbits, so it gives no fractal dimension."
        if self.fractal_dimension == UNKNOWN:
            return (
                f"{text} The fractal dimension is unknown. It takes {LEAST_STEPS:,} steps or more, "
                f"and {LEAST_ORBITS} orbits that close in the last two decades."
            )
        return (
            f"{text} Over the last two decades the radius grows like length^(1/D), with "
            f"fractal_dimension D = {self.fractal_dimension}."
        )

    def _sections(self) -> list[str]:
        rows = [
            (int(self.t[i]), self.p_return[i], self.p_return[i].interval(), self.p_closed[i])
            for i in shown_rows(self.t, "times" in self.parameters)
        ]
        closed = self.walks_done - self.censored - self.escaped
        text = (
            f"{closed:,} rays closed, and {self.censored:,} were still open at the last step "
            f"(censored). loops_per_edge = {self.loops_per_edge}."
        )
        if self._task.stop_at_return:
            text = (
                f"Rays were stopped at their first return; {self.censored:,} had none (censored)."
            )
        if self.tail_exponent is not None and self.p_ever is None:
            text += (
                f" Over the last two decades P(length > t) ~ t^-b with b = {self.tail_exponent}."
            )
        if self.p_ever is not None:
            text += f" First returns level off: p_ever = {self.p_ever}, {self.p_ever.interval()}."
        if self.p_escape is not None:
            text += f" {self.escaped:,} reached the boundary: p_escape = {self.p_escape}"
            text += ", a lower bound, since some are censored." if self.censored else "."
        mirrors = self._task.densities
        if self._task.radius and self._task.cell == PLANE and mirrors.left == mirrors.right:
            text += f" Kozma and Sidoravicius proved at least 1/{2 * self._task.radius + 1}."
        return [
            f"Mirror model: {self._title()}",
            table(["t", "p_return", "95% interval", "p_closed"], rows),
            paragraph(text),
            *([paragraph(self._geometry())] if self._task.geometry else []),
            *map(paragraph, self._cautions()),
            paragraph(
                "A ray that returns closes only if the origin's mirror sends it out on its first "
                "edge. Finite runs give evidence, never proof."
            ),
            self._footer("rays"),
        ]

    def _picture(self) -> Picture:
        from lattice_grw.questions.mirror import figure

        title, curves = self._title(), {"not returned": self.p_return, "not closed": self.p_closed}
        named = {f"{self._label()}: {name}": p for name, p in curves.items()}
        return Picture(
            lambda ax: figure.draw_survival(ax, self.t, named),
            lambda whole: figure.compose(whole, self, self._task, title),
            brief=lambda ax: figure.draw_survival(
                ax, self.t, {self._label(): self.p_return}, "P(no return by $t$)"
            ),
        )
