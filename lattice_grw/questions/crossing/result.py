"""What `crossing` returns."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from lattice_grw.engines.tasks import Crossings
from lattice_grw.option_names import as_typed
from lattice_grw.output.picture import Picture
from lattice_grw.output.result import SampledResult, rows_of, shown_rows
from lattice_grw.output.text import paragraph, table
from lattice_grw.questions.methods import Pools
from lattice_grw.questions.mirror.arguments import described
from lattice_grw.stats.estimate import Estimates

_COLUMNS = ("layers", "p_cross", "conductivity", "strands")
_FEW_CROSSINGS = 20


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CrossingResult(SampledResult):
    """Columns over `layers`, n. `conductivity` is n p / (1 - p), for p = `p_cross`.

    strands: with a width W, the mean number of paths that join the two faces, W^(d-1) p.
    """

    command: ClassVar[str] = "crossing"
    layers: np.ndarray
    p_cross: Estimates
    conductivity: Estimates
    strands: Estimates
    pools: Pools | None
    _task: Crossings

    def _body(self) -> dict[str, Any]:
        return super()._body() | {"rows": rows_of(self, *_COLUMNS), "pools": self.pools}

    def _title(self) -> str:
        task = self._task
        mirrors = described(task.densities) if task.dimension == 2 else "uniform pairings"
        width = f", of width {task.width:,}" if task.width else ""
        return f"slab of z{task.dimension} ({mirrors}){width}" + (
            ", by leaps" if self.pools else ""
        )

    def _summary(self) -> dict[str, Any]:
        names = ("conductivity", "p_cross", "strands")[: 2 + bool(self._task.width)]
        return {name: getattr(self, name)[-1] for name in names}

    def _cautions(self) -> list[str]:
        return [self.pools.caution(self._task.densities.staggered)] if self.pools else []

    def _sections(self) -> list[str]:
        names = _COLUMNS if self._task.width else _COLUMNS[:-1]
        rows = [list(row.values()) for row in rows_of(self, *names)]
        text = (
            "p_cross is the chance of passing n layers before leaving by the face of entry, and "
            "the conductivity is n p / (1 - p)."
        )
        if self._task.width:
            text += " strands is the mean number of paths that join the two faces."
        crossed = round(self.p_cross.value[-1] * self.walks_done)
        if crossed < _FEW_CROSSINGS:
            text += (
                f" Only {crossed} of the rays crossed the whole slab: raise {as_typed('walks')}."
            )
        return [
            f"Rays through a {self._title()}",
            table(names, [rows[row] for row in shown_rows(self.layers)]),
            paragraph(text),
            *map(paragraph, self._cautions()),
            self._footer("rays"),
        ]

    def _picture(self) -> Picture:
        from lattice_grw.questions.crossing import figure

        title, width = self._title(), self._task.width
        label = self.parameters["lattice"] + (f", width {width:,}" if width else "")
        return Picture(
            lambda ax: figure.draw_conductivity(ax, self, label),
            lambda whole: figure.compose(whole, self, self._task, title),
        )
