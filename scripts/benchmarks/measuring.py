"""Ways to time and weigh things, shared by the sections."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import llvmlite.binding

import lattice_grw

Speed = Callable[[], float]

GRW = [str(Path(sys.executable).with_name("grw"))]

_SOURCES = Path(__file__).parent.parent / "yardsticks"
_BUILT = tempfile.TemporaryDirectory()

# On Linux, getrusage would report the parent's peak if that is higher.
_PRINT_PEAK = """
import pathlib, resource, sys
if sys.platform == "linux":
    print(1024 * int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]))
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


class Line(NamedTuple):
    """One measured figure. If it is a ratio of two speeds, the second is that of `against`."""

    work: str
    figure: float
    target: float | None = None
    at_most: bool = False
    against: str = ""
    speeds: tuple[float, ...] = ()


def at_most(work: str, figure: float, target: float) -> Line:
    return Line(work, figure, target, True)


@cache
def _program(source: str) -> str:
    compiler = (
        os.environ.get("CXX", "g++") if source.endswith(".cpp") else os.environ.get("CC", "gcc")
    )
    program = str(Path(_BUILT.name) / Path(source).stem)
    try:
        subprocess.run(
            [compiler, "-O3", "-march=native", "-o", program, _SOURCES / source], check=True
        )
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not build {source} with {compiler}: {error}. Set CC and CXX.")
    return program


def yardstick(source: str, *arguments: float | str) -> Speed:
    words = [each if isinstance(each, str) else f"{each:g}" for each in arguments]

    def speed() -> float:
        output = subprocess.check_output([_program(source), *words])
        return json.loads(output)["steps_per_second"]

    return speed


def ours(
    function: str, lattice: str, steps: float, walks: float, warm_up: float = 10, **keywords: Any
) -> Speed:
    """Steps a second over the whole call of a public function, once its kernel is loaded."""
    call, asked = getattr(lattice_grw, function), {"seed": 1, "workers": 1} | keywords

    def speed() -> float:
        call(lattice, steps=warm_up, walks=min(walks, 10), **asked)
        started = time.perf_counter()
        result = call(lattice, steps=steps, walks=walks, **asked)
        return result.steps_simulated / (time.perf_counter() - started)

    return speed


def beside(
    work: str, against: str, pairs: int, top: Speed, bottom: Speed, target: float | None = None
) -> Line:
    """The median ratio of alternating runs, and the median of each side."""
    runs = [(top(), bottom()) for _ in range(pairs)]
    speeds = tuple(map(median, zip(*runs, strict=True)))
    return Line(work, median(a / b for a, b in runs), target, False, against, speeds)


def has_avx512() -> bool:
    return bool(llvmlite.binding.get_host_cpu_features().get("avx512f"))


def in_own_process(
    function: str,
    lattice: str,
    steps: float,
    walks: float,
    environment: dict[str, str],
    peaks: list[float],
    **keywords: Any,
) -> Speed:
    """`ours`, in a new process with this environment. Each run adds its peak bytes to `peaks`."""
    arguments = f"{function!r}, {lattice!r}, {steps}, {walks}, **{keywords!r}"

    def speed() -> float:
        program = f"from benchmarks.measuring import ours\nprint(ours({arguments})())"
        peak, (steps_a_second,) = in_new_process(program, **environment)
        peaks.append(peak)
        return steps_a_second

    return speed


def in_new_process(program: str, **environment: str) -> tuple[float, list[float]]:
    """Peak bytes of a Python program that has `lattice_grw`, and the numbers that it prints."""
    command = [sys.executable, "-c", f"import lattice_grw\n{program}\n{_PRINT_PEAK}"]
    *printed, peak = map(
        float, subprocess.check_output(command, env=os.environ | environment).split()
    )
    return peak, printed


def seconds_of(*arguments: str, **environment: str) -> float:
    """The wall time of a whole `grw` process."""
    started = time.perf_counter()
    subprocess.run(
        [*GRW, *arguments], env=os.environ | environment, capture_output=True, check=True
    )
    return time.perf_counter() - started
