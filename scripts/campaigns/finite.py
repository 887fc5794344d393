"""Cover times: the complete graph, tori and power-law graphs."""

import numpy as np
from campaigns.page import Results, Section, table
from campaigns.plan import COMPLETE, SWEEPS
from matplotlib.figure import Figure

from lattice_grw import Estimates
from lattice_grw.output.figures.style import THEORY, band, panels
from lattice_grw.stats.scaling import fit_scaling


def complete(results: Results, figure: Figure) -> Section:
    (ax,) = panels(figure, 1)
    columns, fits = [], []
    for parity, label in enumerate(("even n", "odd n")):
        sizes = np.array(list(COMPLETE)) + parity
        runs = [results(f"complete-{n}") for n in sizes]
        overheads = Estimates.of(run.overhead[0] for run in runs)
        columns += [sizes, [f"{run.walks_done:,}" for run in runs], overheads.over(sizes)]
        band(ax, sizes, columns[-1], label, parity)
        fit = fit_scaling(sizes.tolist(), list(overheads))
        fits.append((label, fit and fit.n, fit and fit.n_log_n))
    ax.plot(sizes, np.log(sizes) / 2, label=r"$\frac{1}{2}\ln n$", **THEORY)
    ax.set(xscale="log", xlabel="$n$", ylabel="overhead of $K_n$ / $n$", ylim=(0, None))
    ax.legend(loc="upper left")
    header = ["Even n", "Walks", "Overhead / n", "Odd n", "Walks", "Overhead / n"]
    return Section(
        [
            table(header, zip(*columns, strict=True)),
            table(["Fit of a n + b n ln n", "a", "b"], fits),
        ],
        [f"complete-{max(COMPLETE) + parity}" for parity in (0, 1)],
    )


def families(results: Results, figure: Figure) -> Section:
    rows = []
    for ax, name in zip(panels(figure, 3), SWEEPS, strict=True):
        greedy = results(name)
        curves = {
            f"{walk} {part} cover": getattr(result, f"{part}_cover").over(greedy.vertices)
            for part in ("edge", "vertex")
            for walk, result in (("GRW", greedy), ("simple", greedy.simple))
        }
        for series, (label, curve) in enumerate(curves.items()):
            band(ax, greedy.vertices, curve, label, series)
        for row in (len(greedy.graph) // 3, -1):
            rows.append((f"`{greedy.graph[row]}`", *(curve[row] for curve in curves.values())))
        ax.set(xscale="log", xlabel="vertices $n$", ylabel="cover time / $n$", title=name)
        ax.set_ylim(bottom=0)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return Section([table(["Graph", *(f"{label} / n" for label in curves)], rows)], list(SWEEPS))
