"""Prints measured speeds and memory beside their targets. Run nothing else meanwhile."""

import argparse
import importlib
import platform

import llvmlite.binding
import numba
from benchmarks import page
from benchmarks.measuring import has_avx512

from lattice_grw.runs.machine import usable_cores

SECTIONS = {
    "speed": "Stepping and rays",
    "methods": "Walks by rays, and leaps",
    "walks": "Other walks and lattices",
    "avx2": "Compiled for AVX2 alone",
    "counting": "Walks that count",
    "groups": "Groups and compiled graphs",
    "pictures": "Pictures",
    "startup": "Starting",
    "memory": "Memory",
    "cover": "Finite graphs",
    "overhead": "Stores and Dask",
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/benchmark",
        description=__doc__,
        epilog="Example: scripts/benchmark speed --pairs 9",
    )
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; by default all")
    parser.add_argument("--pairs", type=int, default=3, help="runs behind each median (3)")
    parser.add_argument("--write", action="store_true", help="also write docs/performance.md")
    arguments = parser.parse_args()
    if not set(arguments.sections) <= set(SECTIONS) or arguments.pairs < 1:
        parser.error(f"the sections are {', '.join(SECTIONS)}, and --pairs is at least 1")
    if arguments.write and arguments.sections:
        parser.error("the page shows one whole run, so --write takes no sections")
    processor = llvmlite.binding.get_host_cpu_name().replace("znver", "an AMD Zen ")
    machine = (
        f"The processor is {processor}, "
        f"{'with' if has_avx512() else 'without'} AVX-512, with {usable_cores()} cores, Python "
        f"{platform.python_version()} and numba {numba.__version__}. Medians are of "
        f"{arguments.pairs} runs."
    )
    print(machine)
    found = {}
    for section in arguments.sections or SECTIONS:
        module = importlib.import_module(f"benchmarks.{section}")
        found[SECTIONS[section]] = lines = [*module.measure(arguments.pairs)]
        print(f"\n{page.tables(SECTIONS[section], lines)}", flush=True)
    if arguments.write:
        page.write(machine, found)


if __name__ == "__main__":
    main()
