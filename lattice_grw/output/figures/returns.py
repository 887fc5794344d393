"""Return probabilities and counts."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lattice_grw.output.figures.style import (
    THEORY,
    band,
    compared,
    from_zero,
    literal,
    look_of,
    panels,
)

if TYPE_CHECKING:
    from lattice_grw.experiments.exact import ExactResult
    from lattice_grw.experiments.returns import ReturnsResult


def draw_p_return(ax: Axes, result: "ReturnsResult", *, shared: bool = False) -> None:
    for series, each, label in compared(result, ax if shared else None):
        band(ax, each.t, each.p_return, label, series)
        p_ever = each.evidence.p_ever
        if p_ever is not None and p_ever.value is not None:
            limit = f"extrapolated: {p_ever}".replace("+-", "\u00b1")
            ax.axhline(p_ever.value, label=limit, **THEORY).set_color(look_of(series)["color"])
    ax.set(xscale="log", xlabel="time $t$", ylabel="P(returned by $t$)")
    from_zero(ax)
    ax.legend(loc="best")


def compose(figure: Figure, result: "ReturnsResult", title: str) -> None:
    first, counts, tail = panels(figure, 3)
    draw_p_return(first, result)
    for series, each, label in compared(result):
        band(counts, each.t, each.mean_returns, f"{label}: {_reading(each)}", series)
        seen = each.p_at_least.value > 0
        band(tail, each.k[seen], each.p_at_least.rows(seen), label, series)
    counts.set(xscale="log", xlabel="time $t$", ylabel="mean number of returns by $t$")
    counts.set_ylim(bottom=0)
    counts.legend(loc="best")
    tail.set(xlabel="$k$", ylabel=f"P(at least $k$ returns by $t$ = {int(result.t[-1]):,})")
    tail.xaxis.set_major_locator(MaxNLocator(integer=True))
    if any(each.p_at_least.value[0] > 0 for _, each, _ in compared(result)):
        tail.set_yscale("log")
    else:
        tail.text(0.5, 0.5, "no walk returned", ha="center", transform=tail.transAxes)
    figure.suptitle(literal(f"{title}: {result.walks_done:,} walks, 95% bands", 120))


def _reading(result: "ReturnsResult") -> str:
    suggests = result.evidence.suggests
    return suggests if suggests == "inconclusive" else f"looks {suggests}"


def draw_exact(ax: Axes, result: "ExactResult") -> None:
    for series, each, label in compared(result, ax):
        ax.plot(
            each.t,
            each.p_return.astype(float),
            drawstyle="steps-post",
            label=label,
            **look_of(series),
        )
    ax.set(xlabel="time $t$", ylabel="P(returned by $t$), exactly")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(loc="best")
