"""The speeds that gain most from AVX-512, compiled as for a processor that lacks it."""

from collections.abc import Iterator
from typing import Any

from benchmarks.measuring import Line, Speed, beside, has_avx512, in_own_process, yardstick

_AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}


def _ours(function: str, lattice: str, steps: float, walks: float, **asked: Any) -> Speed:
    return in_own_process(function, lattice, steps, walks, _AVX2, [], **asked)


def measure(pairs: int) -> Iterator[Line]:
    if not has_avx512():
        return
    rays, in_c = _ours("mirror", "z2", 1e6, 1000), yardstick("mirror.c", 1e6, 100)
    yield beside("`mirror z2`, 1e6 steps, AVX2", "`mirror.c`", pairs, rays, in_c)
    rays, in_c = _ours("returns", "z2", 1e4, 1e5, method="rays"), yardstick("dense.c", 2, 1e4, 1e4)
    yield beside("`returns z2` by rays, AVX2", "`dense.c`", pairs, rays, in_c, 12)
    for work, lattice, asked in (
        ("`--rule inward`", "z2", {"rule": "inward"}),
        ("`--rule outward`", "z2", {"rule": "outward"}),
        ("`vertex-greedy`", "z2", {"process": "vertex-greedy"}),
        ("`z3 --delete-fraction 0.3`", "z3", {"delete_fraction": 0.3}),
    ):
        top, bottom = (_ours("returns", lattice, 1e4, 1e4, **each) for each in (asked, {}))
        yield beside(work, f"GRW on `{lattice}`", pairs, top, bottom, 0.5)
