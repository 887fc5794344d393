"""Makes or resumes each run as a section first asks for it."""

import re
import shlex
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any

import networkx
import numpy as np
from campaigns.plan import NETS, RUNS

import lattice_grw
from lattice_grw.runs import resume

WHERE_NETS_ARE = "rcsr.arc is in src/org/gavrog/apps/systre/ of github.com/odf/gavrog"
_EXAMPLES = Path(__file__).parents[2] / "examples"


class NoArchive(Exception):
    pass


def _write_graph(path: Path) -> None:
    """A prism over an n-cycle, or a honeycomb on a torus of n x n cells. Both have degree 3."""
    family, _, size = path.stem.partition("-")
    n = int(size)
    graph = networkx.circular_ladder_graph(n)
    if family == "honeycomb":
        cells, steps = np.ndindex(n, n), ((0, 0), (1, 0), (0, 1))
        pairs = ((x * n + y, (x + a) % n * n + (y + b) % n) for x, y in cells for a, b in steps)
        graph = networkx.Graph((2 * one, 2 * other + 1) for one, other in pairs)
    *_, far = networkx.single_source_shortest_path_length(graph, 0)
    networkx.write_edgelist(networkx.relabel_nodes(graph, {far: "far"}), path, data=False)


class Runs:
    """Calling it with a run's name gives the result."""

    def __init__(self, folder: Path, share: float, archive: Path | None) -> None:
        self.folder, self.share, self._archive = folder, share, archive

    def shown(self, name: str) -> str:
        return shlex.join(["grw", *RUNS[name].scaled(self.share).command()])

    @cache  # noqa: B019 (there is one of these)
    def nets(self) -> list[dict[str, Any]]:
        """An even selection of the three-dimensional nets that have an odd degree."""
        if self._archive is None:
            raise NoArchive
        rows = [
            row
            for row in lattice_grw.lattices(self._archive.resolve()).rows
            if row["dimension"] == 3 and not row["refused"] and any(d % 2 for d in row["degrees"])
        ]
        return [rows[i] for i in np.unique(np.linspace(0, len(rows) - 1, NETS).astype(int))]

    @cache  # noqa: B019
    def _store(self, name: str) -> Path:
        store, command = self.folder / f"{re.sub('[:/]', '-', name)}.grw", []
        for word in RUNS[name].scaled(self.share).command():
            command += [net["lattice"] for net in self.nets()] if word == "NETS" else [word]
            if word.endswith(".txt"):
                _write_graph(self.folder / word)
            elif word.startswith("examples/"):
                shutil.copytree(_EXAMPLES, self.folder / "examples", dirs_exist_ok=True)
        print(self.shown(name), flush=True)
        whole = [sys.executable, "-m", "lattice_grw", *command, "--store", store.name]
        if status := subprocess.run(whole, cwd=self.folder, stdout=subprocess.DEVNULL).returncode:
            sys.exit(status)
        return store

    @cache  # noqa: B019
    def __call__(self, name: str) -> Any:
        return lattice_grw.report(self._store(name))

    def outcome(self, name: str) -> Any:
        """With the sums for each group of walks, from which covariances follow."""
        return resume.read(self._store(name))
