"""What all results share: JSON, CSV, a readable repr and a figure."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from lattice_grw._version import __version__
from lattice_grw.errors import install_command
from lattice_grw.files import Target, write_csv, writing_text
from lattice_grw.output.figure_size import Width, parse_pixels, parse_width
from lattice_grw.output.fitting import Fittable
from lattice_grw.output.latex import tabular
from lattice_grw.output.picture import Picture
from lattice_grw.output.text import as_html, paragraph, stacked
from lattice_grw.quantities import Count
from lattice_grw.runs.blocks import listed, missing_shards
from lattice_grw.runs.study import Outcome
from lattice_grw.stats.covariance import Totals
from lattice_grw.stats.estimate import Estimate, Estimates
from lattice_grw.stats.times import is_power_of_ten

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

Row = dict[str, Any]
# Type that is sized for print is then easy to read on a screen.
_SCREEN_DOTS_AN_INCH = 150


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Result:
    """The result of one command. Printing it shows the same tables as the command does.

    `parameters` holds the arguments that would give the same result again.
    """

    command: ClassVar[str]
    parameters: dict[str, Any]

    def to_dict(self) -> dict[str, Any]:
        """Returns the document that `--json` prints, as dicts, lists, strings and numbers.

        An estimate becomes a dict with the keys `value`, `stderr`, `low` and `high`. An exact
        fraction becomes a string, and a number that is unknown becomes None.

        >>> import lattice_grw
        >>> lattice_grw.exact("z2", steps=4).to_dict()["rows"][-1]["p_return"]
        '2/27'
        """
        head = {"command": self.command, "version": __version__, "parameters": self.parameters}
        return plain(head | self._body())

    @property
    def rows(self) -> list[Row]:
        """The table as a list of dicts, as in `to_dict`, but with each estimate an `Estimate`."""
        return self._body()["rows"]

    def to_frame(self) -> "pandas.DataFrame":
        """Returns a pandas DataFrame with the columns of `save_csv`. Unknown numbers are NaN.

        >>> import lattice_grw
        >>> lattice_grw.exact("z2", steps=4).to_frame()["t"].tolist()
        [1, 2, 3, 4]
        """
        try:
            import pandas
        except ImportError as error:
            advice = f"Install it with: {install_command('pandas')}"
            raise ImportError(f"to_frame needs pandas. {advice}") from error
        header, rows = self._flat_rows()
        frame = pandas.DataFrame(rows, columns=header)
        return frame.astype(dict.fromkeys(frame.columns[frame.isna().all()], float))

    def save_csv(self, path: Target) -> None:
        """Writes the table as CSV to `path`, which is a file name or a file open for text.

        An estimate takes four columns: NAME, NAME_stderr, NAME_low and NAME_high.

        >>> import io, lattice_grw
        >>> lattice_grw.exact("z2", steps=4).save_csv(file := io.StringIO())
        >>> file.getvalue().split(",")[:2]
        ['t', 'p_return']
        """
        write_csv(path, *self._flat_rows())

    def to_latex(self) -> str:
        r"""Returns the table as a LaTeX `tabular`, with each standard error in brackets.

        The brackets hold the error in the last digits, so 0.1203(23) means 0.1203 +- 0.0023.

        >>> import lattice_grw
        >>> result = lattice_grw.returns("z3", times=[1000], walks=20_000, seed=1)
        >>> print(*result.to_latex().splitlines()[2:5:2], sep="\n")
        t & p\_return & mean\_returns \\
        $1000$ & $0.1203(23)$ & $0.1296(26)$ \\
        """
        return tabular(self._table_rows())

    def save_latex(self, path: Target) -> None:
        r"""Writes what `to_latex` gives to `path`, which is a file name or a file open for text.

        >>> import io, lattice_grw
        >>> lattice_grw.exact("z2", steps=4).save_latex(file := io.StringIO())
        >>> file.getvalue().startswith(r"\begin{tabular}")
        True
        """
        with writing_text(path) as file:
            file.write(self.to_latex())

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        label: str | None = None,
        color: Any = None,
        width: Width | None = None,
    ) -> "Axes":
        """Draws the result with matplotlib, and returns the axes of its main panel.

        ax: axes on which to draw the main panel alone, perhaps beside other results. By default,
            the whole figure is drawn in a new pyplot figure.
        label: the name of this result in the legend.
        color: the colour of its first curve, in any form that matplotlib accepts.
        width: the width of a new figure, as for `save_plot`.

        >>> import lattice_grw
        >>> ax = lattice_grw.exact("z2", steps=4).plot(color="red")
        >>> lattice_grw.exact("z3", steps=4).plot(ax, label="cubic lattice") is ax
        True
        """
        from lattice_grw.output.restyle import restyled
        from lattice_grw.output.saving import compose
        from lattice_grw.output.style import paper_style

        picture, inches = self._picture(), parse_width(width)
        if ax is not None:
            with paper_style(own_axes=True), restyled(lambda: [ax], label, color):
                picture.draw(ax)
            return ax
        from matplotlib import pyplot

        # Starting pyplot turns on a notebook's display, which leaving `paper_style` would undo.
        figure = pyplot.figure(dpi=_SCREEN_DOTS_AN_INCH, layout="constrained")
        with paper_style(inches):
            compose(picture, figure, label, color)
        return figure.axes[0]

    def save_plot(
        self,
        path: Target,
        *,
        format: str | None = None,
        width: Width | None = None,
        pixels: Count | None = None,
    ) -> None:
        """Writes the whole figure to `path`, which is a file name or an open file.

        format: "png", "pdf" or "svg", or "gif" for an animation of a trace. By default it is the
            ending of the file's name, or "png" for an open file that has none.
        width: its width in print: "column" (86 mm), "page" (178 mm), a length such as "12cm", or a
            number of inches. The type keeps its size. The default is a column for one panel of
            curves, and else a page.
        pixels: its width in pixels. The default is 300 to the inch.

        >>> import io, lattice_grw
        >>> lattice_grw.exact("z2", steps=4).save_plot(file := io.StringIO(), format="svg")
        >>> "<svg" in file.getvalue()
        True
        """
        from lattice_grw.output.saving import save

        save(self._picture(), path, format, parse_width(width), parse_pixels(pixels))

    def __repr__(self) -> str:
        return "\n\n".join(self._sections())

    def _repr_html_(self) -> str:
        return as_html(self._sections())

    def _body(self) -> dict[str, Any]:
        """The keys of the JSON document that follow `parameters`."""
        raise NotImplementedError

    def _sections(self) -> list[str]:
        """The paragraphs and tables of the readable form."""
        raise NotImplementedError

    def _picture(self) -> Picture:
        """What to draw. Import the figure's module in here, since matplotlib is slow to import."""
        raise NotImplementedError

    def _flat_rows(self) -> tuple[list[str], list[list[Any]]]:
        rows = [dict(_flattened(row)) for row in self._csv_rows()]
        header = list(dict.fromkeys(name for row in rows for name in row))
        return header, [[row.get(name) for name in header] for row in rows]

    def _table_rows(self) -> list[Row]:
        """The rows of a LaTeX table, as plain data."""
        return self._csv_rows()

    def _csv_rows(self) -> list[Row]:
        document = self.to_dict()
        rows = document["rows"]
        for row, simple in zip(rows, document.get("simple_rows", []), strict=False):
            shared = ("t", "graph", "vertices", "edges")
            row |= {f"simple_{name}": cell for name, cell in simple.items() if name not in shared}
        return rows


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ComparedResult(Result):
    """With `compare`, `simple` is the same kind of result for the simple walk. Else it is None."""

    simple: Self | None

    def _walks(self) -> list[Self]:
        return [self] if self.simple is None else [self, self.simple]

    def _findings(self) -> dict[str, Any]:
        """The keys of the JSON document that the simple walk has too."""
        raise NotImplementedError

    def _all_findings(self) -> dict[str, Any]:
        walks = zip(("", "simple_"), self._walks(), strict=False)
        return {p + key: value for p, walk in walks for key, value in walk._findings().items()}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SampledResult(Result, Fittable):
    """A result that is estimated from independent walks.

    walks_done, steps_simulated, seconds: how much work went into it.
    stopped: why it has fewer walks than were asked for, or None if it has them all.
    missing_shards, unfinished_shards: the shards of a divided run that it lacks, wholly or in part.
    samples: with `samples=True`, a dict of arrays that each have an entry for every walk.
    repeat: if a precision or a budget chose the run, the command that gives the same rows again.
    """

    walks_done: int
    steps_simulated: int
    seconds: float
    stopped: str | None = None
    missing_shards: tuple[str, ...] = ()
    unfinished_shards: tuple[str, ...] = ()
    samples: dict[str, np.ndarray] | None = None
    repeat: str | None = None
    # For each column that has a covariance, the sums behind its rows.
    _totals: dict[str, Totals] = dataclasses.field(default_factory=dict)

    def _body(self) -> dict[str, Any]:
        names = (field.name for field in dataclasses.fields(SampledResult))
        return values_of(self, *(name for name in names if name not in ("samples", "_totals")))

    def _columns(self) -> dict[str, tuple[Estimates, Totals]]:
        return {name: (getattr(self, name), totals) for name, totals in self._totals.items()}

    def _summary(self) -> Row:
        """The findings at the last step, main estimate first, for one row of a sweep's table."""
        raise NotImplementedError

    def _estimates(self, name: str) -> list[Estimate | None]:
        """The estimate with this name at the last step, and that of any walk beside it."""
        summary = self._summary()
        own = summary[name] if name in summary else getattr(self, name)
        simple = getattr(self, "simple", None)
        return [own[-1] if isinstance(own, Estimates) else own] + (
            simple._estimates(name) if simple else []
        )

    def _why_unknown(self, name: str) -> str | None:
        """Why no number of walks would give this estimate, if that is known."""
        return None

    def _cautions(self) -> list[str]:
        """The warnings that a sweep must print under its table."""
        return []

    def _footer(self, noun: str = "walks") -> str:
        text = (
            f"{self.walks_done:,} {noun}, {self.steps_simulated:.3g} steps in "
            f"{self.seconds:.2f} s, seed {self.parameters['seed']}. +- is one standard error."
        )
        if self.stopped:
            text += f" The run is unfinished: {self.stopped}."
        if self.missing_shards:
            text += f" Missing shards: {listed(self.missing_shards)}."
        if self.unfinished_shards:
            text += f" Unfinished shards: {listed(self.unfinished_shards)}."
        return stacked(paragraph(text), *repeats([self]))


def repeats(results: Sequence[SampledResult]) -> list[str]:
    """The lines that say how to get these results' rows again, if their runs were chosen."""
    commands = [each.repeat for each in results if each.repeat]
    return ["For the same rows again:", *commands] if commands else []


def run_fields(outcome: Outcome, parameters: dict[str, Any]) -> dict[str, Any]:
    """The fields of a SampledResult. The walks and the seed are added to `parameters`."""
    return {
        "parameters": parameters | {"walks": outcome.walks, "seed": outcome.seed},
        "walks_done": min(tally.walks for tally in outcome.tallies),
        "steps_simulated": sum(tally.steps for tally in outcome.tallies),
        "seconds": outcome.seconds,
        "stopped": outcome.stopped,
        "missing_shards": tuple(map(str, missing_shards(outcome.shards))),
        "unfinished_shards": tuple(map(str, outcome.unfinished_shards)),
    }


def values_of(result: object, *names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names}


def rows_of(result: object, *names: str) -> list[Row]:
    """Rows from the attributes `names` of `result`, which are columns of one length."""
    columns = [getattr(result, name) for name in names]
    columns = [c.tolist() if isinstance(c, np.ndarray) else c for c in columns]
    return [dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True)]


def plain(value: Any) -> Any:
    """Converts `value` to the types that JSON has. NaN and infinities become None."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple | Estimates):
        return [plain(item) for item in value]
    if dataclasses.is_dataclass(value):
        return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Fraction):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _flattened(row: Row, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, cell in row.items():
        label = prefix.rstrip("_") if prefix and name == "value" else prefix + name
        if isinstance(cell, dict):
            yield from _flattened(cell, f"{label}_")
        else:
            yield label, "; ".join(map(str, cell)) if isinstance(cell, list) else cell


def shown_rows(times: np.ndarray, chosen: bool = False) -> list[int]:
    """The rows to print: all if there are few, and else the powers of ten and the last row."""
    last = len(times) - 1
    tens = [row for row, t in enumerate(times[:last].tolist()) if is_power_of_ten(t)]
    return [*range(last + 1)] if last < (50 if chosen else 12) else [*tens, last]
