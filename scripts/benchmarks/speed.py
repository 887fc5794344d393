"""Steps a second, beside the yardsticks and beside each other."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Line, Speed, beside, has_avx512, ours, yardstick

from lattice_grw.spaces.periodic.lattice import resolve


def _write_lattice(name: str, path: Path) -> None:
    cell = resolve(name).cell.to_plain()
    sites = ", ".join(f"s{number} = {site}" for number, site in enumerate(cell["sites"]))
    bonds = [[f"s{start}", f"s{end}", offset] for start, end, offset in cell["bonds"]]
    path.write_text(
        f"basis = {cell['basis']}\nsites = {{ {sites} }}\nbonds = {json.dumps(bonds)}\n"
    )


def measure(pairs: int) -> Iterator[Line]:
    def line(work: str, against: str, top: Speed, bottom: Speed, target: float | None) -> Line:
        return beside(work, against, pairs, top, bottom, target)

    z2, z3 = ours("returns", "z2", 1e4, 1.5e4), ours("returns", "z3", 1e4, 1e4)
    yield line("`returns z2`", "`dense.c`", z2, yardstick("dense.c", 2, 1e4, 1e4), 2)
    yield line("`returns z3`", "`dense.c`", z3, yardstick("dense.c", 3, 1e4, 2e3), 5)
    yield line("`returns z3`", "`hashmap.cpp`", z3, yardstick("hashmap.cpp", 3, 1e4, 500), 15)
    for dimension, walks in ((2, 128), (3, 64)):
        long = ours("returns", f"z{dimension}", 1e6, walks)
        plain = yardstick("hashmap.cpp", dimension, 1e6, 2)
        yield line(f"`returns z{dimension}`, 1e6 steps", "`hashmap.cpp`", long, plain, 25)
    for function, lattice, (name, base) in (
        ("range", "z2", ("z2", z2)),
        ("range", "z3", ("z3", z3)),
        ("returns", "ladder", ("z2", z2)),
        ("returns", "laves", ("z3", z3)),
        ("returns", "z3-deleted:0.5", ("z3", z3)),
    ):
        top = ours(function, lattice, 1e4, 1e4)
        yield line(f"`{function} {lattice}`", f"`returns {name}`", top, base, 0.7)
    ray, work = yardstick("mirror.c", 1e6, 100), "`mirror z2`, 1e6 steps"
    yield line(
        work, "`mirror.c`", ours("mirror", "z2", 1e6, 1000), ray, 8 if has_avx512() else None
    )
    for name, base in (("z2", z2), ("z3", z3)):
        short = ours("returns", name, 100, 1e6)
        yield line(f"`returns {name}`, 100 steps", "1e4 steps", short, base, 0.5)
    both, one = (ours("returns", "z2", 1e4, 3e4, workers=workers) for workers in (2, 1))
    yield line("`returns z2` on two cores", "one core", both, one, 1.8)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "laves.toml"
        _write_lattice("laves", path)
        own, named = (ours("returns", lattice, 1e4, 1e4) for lattice in (str(path), "laves"))
        yield line("A lattice file", "`laves` by name", own, named, 0.95)
