"""Turns the benchmark's lines into the tables and the chart of docs/performance.md."""

from pathlib import Path

from benchmarks.measuring import Line
from campaigns.page import fill, table
from matplotlib.figure import Figure

from lattice_grw.output.figure_size import PAGE
from lattice_grw.output.labels import typeset
from lattice_grw.output.style import BLUE, THEORY, VERMILION, paper_style

_DOCS = Path(__file__).parents[2] / "docs"


def _rounded(number: float) -> str:
    return f"{number:#.3g}" if number < 99.95 else f"{float(f'{number:.3g}'):,.0f}"


def _judged(line: Line) -> tuple[str, str]:
    if line.target is None:
        return _rounded(line.figure), ""
    met = line.figure <= line.target if line.at_most else line.figure >= line.target
    target = f"at {'most' if line.at_most else 'least'} {line.target:,g}"
    return _rounded(line.figure), target + ": **missed**" * (not met)


def tables(title: str, lines: list[Line]) -> str:
    speeds = [
        (e.work, _rounded(e.speeds[0] / 1e6), e.against, _rounded(e.speeds[1] / 1e6), *_judged(e))
        for e in lines
        if e.speeds
    ]
    others = [(each.work, *_judged(each)) for each in lines if not each.speeds]
    made = [table([title, "Speed", "Compared with", "Its speed", "Ratio", "Target"], speeds)]
    made = made * bool(speeds) + [table([title, "Measured", "Target"], others)] * bool(others)
    return "\n\n".join(made)


def _draw(figure: Figure, lines: list[Line]) -> None:
    """Each speed that has a yardstick in C, as a multiple of that program's."""
    ax = figure.add_subplot()
    for row, line in enumerate(lines):
        colour = BLUE if line.figure >= (line.target or 0) else VERMILION
        ax.plot([1, line.figure], [row, row], color=colour, linewidth=3, solid_capstyle="butt")
        ax.annotate(_rounded(line.figure), (max(line.figure, line.target or 0, 1), row), (5, -3),
                    textcoords="offset points", fontsize=8)  # fmt: skip
    targets = [line.target or float("nan") for line in lines]
    ax.plot(targets, range(len(lines)), "|", color="black", markersize=7, label="target")
    ax.axvline(1, label="the program in C", **THEORY)
    ax.plot([], [], color=VERMILION, linewidth=3, label="target missed")
    names = (f"{each.work} ({each.against})".replace("`", "") for each in lines)
    ax.set_yticks(range(len(lines)), [*map(typeset, names)])
    ax.set(xscale="log", xlabel="speed, as a multiple of the program in C", ylim=(len(lines), -1))
    ax.margins(x=0.1)
    ax.legend(loc="lower right")
    figure.set_size_inches(PAGE, 0.17 * len(lines) + 0.6)


def write(machine: str, found: dict[str, list[Line]]) -> None:
    in_c = [line for lines in found.values() for line in lines if ".c" in line.against]
    with paper_style():
        _draw(figure := Figure(), in_c)
        figure.savefig(_DOCS / "figures" / "speed.png", dpi=200)
    chart = "![Speeds beside programs in C](figures/speed.png)"
    text = "\n\n".join([machine, chart, *filter(None, map(tables, found, found.values()))])
    path = _DOCS / "performance.md"
    path.write_text(fill(path.read_text(encoding="utf-8"), "benchmark", text), encoding="utf-8")
