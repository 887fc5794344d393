"""The options that several commands share. Values stay text: the library checks them."""

from typing import Annotated, Any

import typer


def text_option(metavar: str, help: str, panel: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=panel, show_default=False)


Lattice = Annotated[
    str,
    typer.Argument(
        metavar="LATTICE",
        help="A name from `grw lattices`, such as z3 or strip:4, or a TOML file.",
        show_default=False,
    ),
]
Steps = Annotated[str, typer.Option(metavar="N", help="Steps in each walk: 1000, 1e6, 10^6.")]
Walks = Annotated[str | None, text_option("N", "How many. By default, a few seconds' worth.")]
Seed = Annotated[str | None, text_option("N", "Drawn and printed if not given.")]
Process = Annotated[
    str, typer.Option(metavar="NAME", help="greedy, simple, non-backtracking or vertex-greedy.")
]
Rule = Annotated[
    str,
    typer.Option(metavar="NAME", help="Which new edge: random, straight, inward or outward."),
]
Compare = Annotated[bool, typer.Option("--compare", help="Also run the simple walk.")]

_EDGES = "Deleted edges"
Deleted = Annotated[
    str | None, text_option("FILE", "Edges to remove from zD: both ends' coordinates.", _EDGES)
]
DeleteFraction = Annotated[
    str | None, text_option("P", "Remove each edge with this probability.", _EDGES)
]
LatticeSeed = Annotated[
    str | None, text_option("N", "Fixes the deleted edges, for all walks alike.", _EDGES)
]

_OUTPUT = "Output"
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON document.", rich_help_panel=_OUTPUT)
]
Csv = Annotated[str | None, text_option("FILE", "Write the rows.", _OUTPUT)]
Plot = Annotated[str | None, text_option("FILE", "Draw a figure: .png, .pdf or .svg.", _OUTPUT)]

_RUN = "Running"
Workers = Annotated[str | None, text_option("N", "Threads. By default, every core.", _RUN)]
MaxMemory = Annotated[
    str | None, text_option("SIZE", "Such as 4GB. By default, half of what is free.", _RUN)
]
Store = Annotated[
    str | None, text_option("FILE", "Save as the run goes; the same command resumes.", _RUN)
]
TimeLimit = Annotated[str | None, text_option("TIME", "Stop early, after 90s, 30m, 2h...", _RUN)]
Precision = Annotated[
    str | None, text_option("ERROR", "Run until the main estimate has this standard error.", _RUN)
]
Shard = Annotated[str | None, text_option("I/N", "Do share I of N, for `grw merge`.", _RUN)]
Scheduler = Annotated[
    str | None, text_option("ADDRESS", "Run on Dask: tcp://HOST:PORT, or local.", _RUN)
]

# Options that travel together: name -> (annotation, default).
Group = dict[str, tuple[Any, Any]]
WALK: Group = {"process": (Process, "greedy"), "rule": (Rule, "random")}
EDGES: Group = {
    "deleted": (Deleted, None),
    "delete_fraction": (DeleteFraction, None),
    "lattice_seed": (LatticeSeed, None),
}
RUN: Group = {
    "walks": (Walks, None),
    "seed": (Seed, None),
    "workers": (Workers, None),
    "max_memory": (MaxMemory, None),
    "store": (Store, None),
    "time_limit": (TimeLimit, None),
    "precision": (Precision, None),
    "shard": (Shard, None),
    "scheduler": (Scheduler, None),
}
OUTPUT: Group = {"json": (Json, False), "csv": (Csv, None), "plot": (Plot, None)}
