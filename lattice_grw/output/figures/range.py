"""Range growth and displacement."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lattice_grw.output.figures.style import THEORY, band, compared, literal, panels

if TYPE_CHECKING:
    from lattice_grw.experiments.range import RangeResult


def draw_edges(ax: Axes, result: "RangeResult", *, shared: bool = False) -> None:
    for series, each, label in compared(result, ax if shared else None):
        band(ax, each.t, each.mean_edges, label, series)
    if result.simple is not None:
        remark = "" if result.bound_applies else ", not proved here"
        label = f"half the simple walk\n(Proposition 3.4{remark})"
        ax.plot(result.t, result.simple.mean_edges.value / 2, label=label, **THEORY)
    ax.set(xscale="log", xlabel="time $t$", ylabel="mean distinct edges")
    if np.isfinite(result.mean_edges.value).any():
        ax.set_yscale("log")
    ax.legend(loc="upper left")


def compose(figure: Figure, result: "RangeResult", title: str) -> None:
    has_distance = bool(np.isfinite(result.mean_square_distance.value).any())
    edges, vertices, *rest = panels(figure, 2 + has_distance)
    draw_edges(edges, result)
    shown = [(vertices, "mean_vertices", "mean distinct vertices / $t$")]
    shown += [(ax, "mean_square_distance", "mean square distance / $t$") for ax in rest]
    for ax, name, label in shown:
        for series, each, _ in compared(result):
            band(ax, each.t, getattr(each, name).over(each.t), None, series)
        ax.set(xscale="log", xlabel="time $t$", ylabel=label)
        if np.ptp(np.log10(getattr(result, name).value / result.t + 1e-300)) > 1:
            ax.set_yscale("log")
        else:
            ax.set_ylim(0, 1.05 * ax.get_ylim()[1])
    figure.suptitle(literal(f"{title}: {result.walks_done:,} walks, 95% bands", 120))
