"""Orbits among their mirrors, and survival curves."""

from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, ScalarFormatter

from lattice_grw.engines.choice import engine_for
from lattice_grw.engines.tasks import Rays
from lattice_grw.output.labels import typeset
from lattice_grw.output.space import draw_line, draw_origin, draw_segments
from lattice_grw.output.style import BLUE, GREY, THEORY, band, literal, next_series, panels
from lattice_grw.questions.drawing.figure import Figures
from lattice_grw.questions.drawing.panel import Drawing
from lattice_grw.questions.drawing.result import Chosen
from lattice_grw.questions.methods import Pools
from lattice_grw.questions.mirror.arguments import PLANE
from lattice_grw.reference import mirror
from lattice_grw.runs.budget import Budget
from lattice_grw.runs.options import settings_of
from lattice_grw.stats.estimate import Estimates

_MOST_MIRRORS_DRAWN = 40_000
_RAYS_SEARCHED, _LONGEST_DRAWN, _SHORTEST_DRAWN = 200, 300, 80
# With so few rays, the first is drawn whole. Following it again takes about as long as the run.
_FEW_RAYS, _PIXELS = 16, 700


@dataclass(frozen=True, kw_only=True)
class Curves(Protocol):
    parameters: dict[str, Any]
    walks_done: int
    t: np.ndarray
    p_return: Estimates
    p_closed: Estimates
    pools: Pools | None
    orbit_lengths: list[dict[str, Any]]


def draw_survival(
    ax: Axes, t: np.ndarray, curves: dict[str, Estimates], name: str = "survival probability"
) -> None:
    for series, (label, p) in enumerate(curves.items(), start=next_series(ax)):
        alive = np.flatnonzero(p.value < 1)
        band(ax, t[alive], 1 - p[alive], typeset(label) if len(alive) else None, series)
    ax.set(xscale="log", yscale="log", xlabel="time $t$", ylabel=name)
    if ax.get_ylim()[0] > 0.03:
        ax.yaxis.set(
            major_locator=MaxNLocator(8, steps=[1, 2, 5, 10]),
            major_formatter=ScalarFormatter(),
            minor_formatter=NullFormatter(),
        )
    ax.legend(loc="best")


def draw_inverse_survival(
    ax: Axes, t: np.ndarray, curves: dict[str, Estimates], first_series: int = 0
) -> None:
    for series, (label, p) in enumerate(curves.items(), start=first_series):
        alive = np.flatnonzero(p.value < 1)
        band(ax, np.log(t[alive]), 1 / (1 - p[alive]), typeset(label), series)
    ax.set(xlabel=r"$\ln t$", ylabel="1 / P(no return by $t$)")
    if len(curves) > 1:
        ax.legend(loc="best")


def draw_mirrors(ax: Axes, grid: np.ndarray, corner: np.ndarray) -> float:
    """Draws them unless they are too many to see. Returns a line width that suits the scale."""
    width = float(np.clip(32 / max(grid.shape), 0.2, 1.8))
    for kind, slope in ((mirror.RIGHT, 1), (mirror.LEFT, -1)):
        centres = (
            np.argwhere(grid == kind) + corner
            if grid.size <= _MOST_MIRRORS_DRAWN
            else np.empty((0, 2))
        )
        half = np.array([[-0.3, -0.3 * slope], [0.3, 0.3 * slope]])
        draw_segments(ax, centres[:, None] + half, color=GREY, linewidth=0.7 * width, zorder=3)
    return width


def finish(ax: Axes, title: str) -> None:
    draw_origin(ax, np.zeros((1, 2)), markersize=6, zorder=5)
    ax.set_aspect("equal", adjustable="datalim")
    ax.locator_params(integer=True)
    ax.set(xlabel="$x$", ylabel="$y$", title=literal(title, 50))


def draw_orbit(
    ax: Axes, grid: np.ndarray, corner: np.ndarray, points: np.ndarray, title: str
) -> None:
    draw_line(ax, points, color=BLUE, linewidth=1.3 * draw_mirrors(ax, grid, corner))
    finish(ax, title)


def _engine_of(result: Curves, task: Rays) -> Any:
    pools = result.pools
    return engine_for(task, "leaps", pools.patches) if pools else engine_for(task, "rays")


def _draw_first_ray(ax: Axes, result: Curves, task: Rays) -> None:
    seed, memory = result.parameters["seed"], settings_of(Budget()).memory
    engine = _engine_of(result, task)
    replay = Chosen(engine, task.cell, seed, 0, memory, False).replay(task.steps)
    drawing = Drawing.of_ray(replay, engine.field(seed, 0), "ray 0")
    Figures(drawing, None, None, _PIXELS).draw(ax)
    ax.locator_params(nbins=3)


def _draw_example(ax: Axes, result: Curves, task: Rays) -> None:
    """The run's first orbit of a size that can be seen, or else the start of its first ray."""
    most = min(_LONGEST_DRAWN, task.steps)
    field_of = partial(_engine_of(result, task).field, result.parameters["seed"])

    def orbit(ray: int) -> list[mirror.Point]:
        return list(islice(mirror.ray(field_of(ray), 2), most + 1))

    rays = range(min(result.walks_done, _RAYS_SEARCHED))
    ray = next((n for n in rays if _SHORTEST_DRAWN <= len(orbit(n)) <= most), 0)
    points, field = np.array([(0, 0), *orbit(ray)[:most]]), field_of(ray)
    corner = points.min(axis=0) - 1
    grid = np.zeros(np.ptp(points, axis=0) + 3, np.uint8)
    for x, y in np.ndindex(grid.shape):
        grid[x, y] = mirror.kind_of(field((x + int(corner[0]), y + int(corner[1]))))
    what = "an orbit of" if len(orbit(ray)) <= most else "its first"
    draw_orbit(ax, grid, corner, points, f"ray {ray}: {what} {len(points) - 1} steps")


def _draw_sizes(ax: Axes, rows: list[dict[str, Any]], critical: bool) -> None:
    lengths = np.array([(row["shortest"] * row["longest"]) ** 0.5 for row in rows])
    radii = Estimates.of(row["gyration_radius"] for row in rows)
    band(ax, lengths, radii, "closed orbits", 0)
    power, name = (4 / 7, "4/7") if critical else (1 / 2, "1/2")
    guide = 1.5 * radii.value[-1] * (lengths / lengths[-1]) ** power
    ax.plot(lengths, guide, label=f"length$^{{{name}}}$", **THEORY)
    ax.set(xscale="log", yscale="log", xlabel="length", ylabel="mean radius of gyration")
    ax.legend()


def compose(figure: Figure, result: Curves, task: Rays, title: str) -> None:
    plane, sizes = task.cell == PLANE, task.geometry and bool(result.orbit_lengths)
    survival, inverse, *rest = panels(
        figure, *((2, 2) if plane and sizes else (2 + plane + sizes,))
    )
    t, unclosed = result.t, 1 - result.p_closed.value[-1]
    critical = task.densities.left == task.densities.right == 0.5
    if critical and not task.radius and unclosed > 0:
        late = t[t >= t[-1] ** 0.3]
        survival.plot(
            late, 1.15 * unclosed * (late / t[-1]) ** (-1 / 7), label="$t^{-1/7}$", **THEORY
        )
    draw_survival(survival, t, {"not returned": result.p_return, "not closed": result.p_closed})
    draw_inverse_survival(inverse, t, {"ray": result.p_return})
    if sizes:
        _draw_sizes(rest[0], result.orbit_lengths, critical)
    if plane:
        draw = _draw_example if result.walks_done > _FEW_RAYS else _draw_first_ray
        draw(rest[-1], result, task)
    figure.suptitle(typeset(f"{title}: {result.walks_done:,} rays, 95% bands"))
