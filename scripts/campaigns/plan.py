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


# For each power of ten: the rays that leap so far; and the walks, for returns and for distance.
RAYS = {8: 2**19, 10: 2**17, 12: 2**14}
WALKS = {6: (2**16, 2**17), 8: (2**14, 2**15), 10: (2**13, 2**13), 12: (2**12, 2**12)}
# For each side of a square slab, the rays sent into it.
SQUARES = {10: 10**6, 100: 10**7, 1000: 10**7, 10**4: 3 * 10**7, 10**5: 10**8, 10**6: 2 * 10**8}
DIFFUSING = range(3, 7)
WEIGHTS = ("0", "0.1", "0.25", "0.5", "1", "2", "4", "8", "16")
GROUPS = (
    *("tree-edge:3", "tree-edge:4", "tree-line:3", "tree-line:4"),
    *("hyperbolic:7,3", "hyperbolic:5,4", "hyperbolic:4,5", "hyperbolic:3,7"),
    *("heisenberg", "lamplighter", "baumslag-solitar:2"),
)
NETS = 300
# Families of vertex-transitive graphs: each member, with a vertex as far as any from vertex 0.
TRANSITIVE = {
    "prisms": {f"prism-{n}.txt": "far" for n in (16, 64, 256)},
    "honeycomb tori": {f"honeycomb-{n}.txt": "far" for n in (4, 16, 64)},
    "odd cubes": {f"hypercube:{d}": 2**d - 1 for d in (5, 9, 13)},
    "complete, n even": {f"complete:{n}": 1 for n in (16, 64, 256)},
    "square tori": {f"torus:{n}x{n}": (n + 1) * n // 2 for n in (6, 24, 96)},
    "cubic tori": {f"torus:{n}x{n}x{n}": (n * n + n + 1) * n // 2 for n in (4, 8, 20)},
    "even cubes": {f"hypercube:{d}": 2**d - 1 for d in (4, 8, 12)},
    "complete, n odd": {f"complete:{n}": 1 for n in (17, 65, 257)},
}
REGULAR = [f"regular:{degree},1e{size}" for degree in (3, 4) for size in (3, 4, 5)]
# Each with steps that go well past its number of edges.
MIXING = {
    "prism-32.txt": 1000,
    "honeycomb-8.txt": 600,
    "hypercube:7": 1000,
    "complete:32": 1000,
    "torus:11x11": 800,
    "hypercube:6": 600,
    "complete:33": 1000,
}


# For each power of ten: the small pools that magnify the bias of leaps, and the rays for each.
SMALL_POOLS = {
    6: dict.fromkeys((1, 2, 4, 16), 2**20),
    8: dict.fromkeys((1, 2, 4), 2**18),
    10: dict.fromkeys((1, 2), 2**15),
    12: {1: 2**14},
}
# The density and the stagger of each check of staggered leaps.
STAGGERED = (("0.2", "1"), ("0.7", "0.4"))
PLANAR = ("triangular", "kagome")
# For each density of the Manhattan pinball: the power of ten by which its rays have closed.
PINBALL = {
    "0.6": 6,
    "0.5": 6,
    "0.45": 7,
    "0.4": 8,
    "0.37": 9,
    "0.35": 10,
    "0.33": 11,
    "0.3": 11,
    "0.28": 12,
}
# For each side of a cube of edge-reinforced weights, how many are sampled at each initial weight.
CUBES = {4: 40_000, 6: 20_000, 8: 10_000, 12: 2500, 16: 800}
INITIAL_WEIGHTS = (0.12, 0.135, 0.15, 0.165, 0.18)
# For each lattice, the weights of the once-reinforced walk that are swept across its threshold.
THRESHOLDS = {"z3": "9:15:1.5", "z4": "24:36:3"}


class Scaling(NamedTuple):
    """The two runs of step scaling at one density.

    ends: the powers of ten at which the windows of time end. Each window is two decades long.
    first_layer: thinner slabs are left out, since a ray turns too few times in them.
    """

    ends: tuple[int, ...]
    rays: int
    first_layer: int
    layers: int
    rays_into_slab: int


# The rays are so many that about 10,000 close in the last window. Density 1 is the control.
SCALING = {
    "0.9": Scaling((6, 8), 160 * 2**10, 100, 10**4, 10**7),
    "0.8": Scaling((6, 8), 160 * 2**10, 100, 10**4, 10**7),
    "2/3": Scaling((), 0, 100, 10**5, 4 * 10**7),
    "0.6": Scaling((6, 8), 160 * 2**10, 100, 10**4, 10**7),
    "0.5": Scaling((6, 8), 160 * 2**10, 100, 10**4, 10**7),
    "0.45": Scaling((6, 8), 160 * 2**10, 100, 10**4, 10**7),
    "0.3": Scaling((7,), 200 * 2**10, 100, 4000, 10**7),
    "0.2": Scaling((7,), 280 * 2**10, 150, 4000, 10**7),
    "0.1": Scaling((7,), 520 * 2**10, 250, 4000, 2 * 10**7),
    "0.05": Scaling((7,), 2**20, 390, 4000, 3 * 10**7),
    "1": Scaling((6, 8), 2**17, 100, 10**4, 10**7),
}


class Run(NamedTuple):
    """Runs that are fitted together have different seeds, so that they are independent."""

    arguments: str
    steps: int | None
    walks: int
    seed: int = SEED

    def scaled(self, share: float) -> "Run":
        """A cheaper run, with fewer walks. Leaps keep enough pools for their error bars."""
        least = 2048 if "leaps" in self.arguments else 300 if self.steps else 2
        return self._replace(walks=max(round(self.walks * share), min(self.walks, least)))

    def command(self) -> list[str]:
        steps = ["--steps", _short(self.steps)] if self.steps else []
        size = ["--walks", _short(self.walks), "--seed", str(self.seed)]
        return [*shlex.split(self.arguments), *steps, *size]


def _short(count: int) -> str:
    digits = str(count).rstrip("0")
    zeros = len(str(count)) - len(digits)
    return f"{digits}e{zeros}" if len(digits) == 1 and zeros > 3 else str(count)


RUNS: dict[str, Run] = {
    "rays-6": Run("mirror z2", 10**6, 2 * 10**5),
    **{f"leaps-{k}": Run("mirror z2 --method leaps", 10**k, n, SEED + k) for k, n in RAYS.items()},
    **{
        f"{command}-{k}": Run(f"{command} z2 --method leaps", 10**k, walks, SEED + k)
        for k, both in WALKS.items()
        for command, walks in zip(("returns", "range"), both, strict=True)
    },
    **{
        f"closing-{p}": Run(
            f"mirror z2 --density {p} --method leaps",
            10 ** each.ends[-1],
            each.rays,
            SEED + 100 + n,
        )
        for n, (p, each) in enumerate(SCALING.items())
        if each.ends
    },
    **{
        f"slab-{p}": Run(
            f"crossing z2 --density {p} --method leaps --layers {_short(each.layers)}",
            None,
            each.rays_into_slab,
            SEED + 200 + n,
        )
        for n, (p, each) in enumerate(SCALING.items())
    },
    **{
        f"pool-{pool}-{k}": Run(
            f"mirror z2 --method leaps --pool {pool}", 10**k, rays, SEED + 100 * (2 + pool) + k
        )
        for k, pools in SMALL_POOLS.items()
        for pool, rays in pools.items()
    },
    **{
        f"staggered-{n}-{name}": Run(
            f"mirror z2 --density {density} --stagger {stagger}{how}", 10**6, rays, SEED + seed
        )
        for n, (density, stagger) in enumerate(STAGGERED)
        for seed, (name, how, rays) in enumerate(
            [
                ("rays", "", 10**5),
                (16, " --method leaps", 2**18),
                (1, " --method leaps --pool 1", 2**18),
            ]
        )
    },
    **{f"rays-{name}": Run(f"mirror {name}", 10**6, 5 * 10**4) for name in PLANAR},
    **{
        f"pinball-{density}": Run(
            f"mirror z2 --density {density} --stagger 1 --method leaps --geometry",
            10**k,
            2 ** min(max(23 - k, 11), 15),
            SEED + n,
        )
        for n, (density, k) in enumerate(PINBALL.items())
    },
    "dimension-rays": Run("mirror z2 --density 1 --geometry", 10**6, 10**5),
    "dimension-leaps": Run("mirror z2 --density 1 --method leaps --geometry", 10**9, 2**16),
    "dimension-2/3": Run("mirror z2 --method leaps --geometry", 10**9, 2**14),
    "self-avoiding": Run("range z1 --process true-self-avoiding:1/2", 10**5, 2 * 10**4),
    **{
        f"rotor-{name}": Run(f"range {name} --process rotor", steps, walks)
        for name, steps, walks in (
            ("z2", 10**7, 100),
            ("triangular", 10**7, 100),
            ("z3", 10**6, 6000),
        )
    },
    "rotor-symmetric": Run("range examples/z3-symmetric.toml --process rotor", 10**6, 3000),
    "edge-reinforced": Run("returns z3 --sweep process=edge-reinforced:0.1:0.35:0.05", 10**5, 4000),
    **{
        f"threshold-{name}": Run(
            f"returns {name} --sweep process=once-reinforced:{weights}", 10**6, 3000
        )
        for name, weights in THRESHOLDS.items()
    },
    "range-4": Run("range z2 --method rays", 10**4, 2 * 10**6),
    **{
        f"square-{side}": Run(
            f"crossing z2 --layers {_short(side)} --width {_short(side)} --method "
            + ("leaps" if side > 100 else "rays"),
            None,
            rays,
            SEED + len(str(side)),
        )
        for side, rays in SQUARES.items()
    },
    **{f"range-z{d}": Run(f"range z{d} --method rays", 10**4, 4 * 10**5) for d in DIFFUSING},
    "slab-z3": Run("crossing z3 --layers 260", None, 2 * 10**7),
    **{
        f"reinforced-{name}": Run(
            f"returns {name} --sweep 'process={' '.join(f'once-reinforced:{c}' for c in WEIGHTS)}'",
            10**4,
            3 * 10**4,
        )
        for name in ("z2", "z3")
    },
    "groups": Run(f"returns {' '.join(GROUPS)} --compare", 1000, 10**5),
    "nets": Run("returns NETS", 2000, 4 * 10**4),
    **{
        f"cover-{graph}": Run(f"cover {graph} --start 0 --target {far} --compare", None, 400)
        for family in TRANSITIVE.values()
        for graph, far in family.items()
    },
    "regular": Run(f"cover {' '.join(REGULAR)}", None, 100),
    **{f"mixing-{graph}": Run(f"mixing {graph}", steps, 10**5) for graph, steps in MIXING.items()},
    "z2-returns": Run("returns z2", 10**6, 5000),
    "z2-returns-4": Run("returns z2", 10**4, 2 * 10**5),
    "z2-returns-2": Run("returns z2", 10**2, 4 * 10**6),
    "z3-counts": Run("returns z3", 2000, 10**6),
    "z3-returns": Run("returns z3 --compare", 2000, 10**7),
    "rays-z3": Run("mirror z3", 4000, 3 * 10**8),
    **{f"rays-z{d}": Run(f"mirror z{d}", 1000, 4 * 10**6) for d in DIMENSIONS[1:]},
    **{f"{name}-returns": Run(f"returns {name}", 10**6, 2 * 10**4) for name in STRIPS},
    **{f"{name}-returns": Run(f"returns {name}", 10**5, 2 * 10**4) for name in CYLINDERS},
    **{f"{name}-range": Run(f"range {name}", 10**5, 10**4) for name in STRIPS + CYLINDERS},
    "honeycomb": Run("returns honeycomb", 10**6, 5000),
    **{name: Run(f"returns {name}", 10**4, 2 * 10**5) for name in ODD_3D},
    **{
        f"percolation-{p}": Run(f"returns z3 --delete-fraction {p}", 10**5, 5000) for p in FRACTIONS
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
