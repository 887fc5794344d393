"""Every run of the campaign, as the arguments of `grw`."""

import shlex
from typing import NamedTuple

SEED = 2026

STRIPS = ("ladder", "strip:3", "strip:4", "strip:5")
CYLINDERS = tuple(f"cylinder:{width}" for width in range(3, 7))
DIMENSIONS = range(3, 9)
ODD_3D = ("laves", "stacked-honeycomb", "z3-deleted:0.5", "z3-deleted:0.1")
FRACTIONS = ("0.1", "0.3", "0.5", "0.7")
# For even n: the walks on K_n, and on K_(n+1), whose overhead is small beside its spread.
COMPLETE = {
    32: (40_000, 400_000),
    64: (20_000, 200_000),
    128: (8000, 100_000),
    256: (2000, 40_000),
    512: (500, 10_000),
    1024: (128, 1000),
    2048: (64, 200),
    4000: (32, 64),
}
SWEEPS = {
    "torus-2d": [f"torus:{side}x{side}" for side in (10, 18, 32, 56, 100, 178, 316)],
    "torus-3d": [f"torus:{side}x{side}x{side}" for side in (5, 7, 10, 15, 22, 32, 46)],
    "powerlaw": [f"powerlaw:{size},2" for size in (100, 316, 1000, 3162, 10000, 31623, 100000)],
}


class Run(NamedTuple):
    arguments: str
    steps: int | None
    walks: int

    def scaled(self, share: float) -> "Run":
        """A cheaper run: first with fewer walks, then with shorter ones."""
        walks = max(round(self.walks * share), min(self.walks, 300 if self.steps else 2))
        steps = self.steps and max(
            round(self.steps * share * self.walks / walks), min(self.steps, 1000)
        )
        return Run(self.arguments, steps, walks)

    def command(self) -> list[str]:
        steps = ["--steps", _short(self.steps)] if self.steps else []
        return [
            *shlex.split(self.arguments),
            *steps,
            "--walks",
            _short(self.walks),
            "--seed",
            str(SEED),
        ]


def _short(count: int) -> str:
    digits = str(count).rstrip("0")
    zeros = len(str(count)) - len(digits)
    return f"{digits}e{zeros}" if len(digits) == 1 and zeros > 3 else str(count)


RUNS: dict[str, Run] = {
    "rays-long": Run("mirror z2 --stop-at-return", 10**9, 10**4),
    "rays-many": Run("mirror z2", 10**6, 4 * 10**5),
    "z2-range": Run("range z2", 10**5, 3 * 10**5),
    "z2-range-long": Run("range z2", 10**7, 4000),
    "z2-returns": Run("returns z2", 10**6, 4 * 10**4),
    "z2-returns-4": Run("returns z2", 10**4, 4 * 10**5),
    "z2-returns-2": Run("returns z2", 10**2, 4 * 10**6),
    "z3-returns": Run("returns z3 --compare", 2000, 10**7),
    "rays-z3": Run("mirror z3", 4000, 3 * 10**8),
    **{f"rays-z{d}": Run(f"mirror z{d}", 1000, 4 * 10**6) for d in DIMENSIONS[1:]},
    **{f"{name}-returns": Run(f"returns {name}", 10**6, 2 * 10**4) for name in STRIPS},
    **{f"{name}-returns": Run(f"returns {name}", 10**5, 5 * 10**4) for name in CYLINDERS},
    **{f"{name}-range": Run(f"range {name}", 10**5, 2 * 10**4) for name in STRIPS + CYLINDERS},
    "honeycomb": Run("returns honeycomb", 10**6, 10**4),
    **{name: Run(f"returns {name}", 10**4, 5 * 10**5) for name in ODD_3D},
    **{
        f"percolation-{p}": Run(f"returns z3 --delete-fraction {p}", 10**5, 10**4)
        for p in FRACTIONS
    },
    **{
        f"complete-{n}": Run(f"cover complete:{n}", None, walks)
        for even, both in COMPLETE.items()
        for n, walks in enumerate(both, start=even)
    },
    **{
        name: Run(f"cover {' '.join(graphs)} --compare", None, 100)
        for name, graphs in SWEEPS.items()
    },
}
