"""Picks the engine for a task."""

from collections.abc import Collection
from typing import Any

from lattice_grw.engines.counting.engine import CountingEngine
from lattice_grw.engines.finite.engine import FiniteEngine, FiniteWalks
from lattice_grw.engines.hashed.engine import HashedEngine
from lattice_grw.engines.leaps.engine import LeapingCrossings, LeapingRays
from lattice_grw.engines.leaps.walk_engine import LeapingWalks
from lattice_grw.engines.plain.engine import PlainEngine
from lattice_grw.engines.protocol import Engine, Task
from lattice_grw.engines.rays.engine import CubicRays, LatticeRays, SlabEngine
from lattice_grw.engines.rays.walk_engine import OrbitEngine
from lattice_grw.engines.tiled.engine import TiledEngine
from lattice_grw.errors import InputError, unknown
from lattice_grw.processes.catalogue import PROCESSES, RULES
from lattice_grw.processes.process import Process
from lattice_grw.quantities import Count, parse_count

# The order matters, since the first engine that can do a task is given it.
ENGINES: list[type[Engine[Any]]] = [
    TiledEngine,
    CountingEngine,
    HashedEngine,
    FiniteWalks,
    PlainEngine,
    CubicRays,
    LatticeRays,
    OrbitEngine,
    SlabEngine,
    LeapingRays,
    LeapingWalks,
    LeapingCrossings,
    FiniteEngine,
]
# With a larger pool, the tables of leaps could not be indexed by 32 bits.
_LARGEST_POOL = 512
AUTO = "auto"


def _kinds_for(task: Task) -> list[type[Engine[Any]]]:
    return [kind for kind in ENGINES if isinstance(task, kind.takes)]


def _objection(engine: Engine[Any], needs: Collection[str]) -> str | None:
    process = getattr(engine.task, "process", None)
    if process is not None and not engine.runs(process):
        if not isinstance(process, Process):
            return f"{process!r} is not a known process"
        ruled = process.rule != "random"
        known = [
            kind.syntax for kind in (RULES if ruled else PROCESSES) if kind in engine.processes
        ]
        what = f"the rule {process.rule}" if ruled else f"the {process.name} walk"
        return f"it cannot run {what}, but only {', '.join(['random'] * ruled + known)}"
    if missing := {*needs} - {*engine.observes}:
        return f"no engine that runs this walk can observe its {min(missing)}"
    return engine.objection()


def method_for(task: Task, method: str, wanted: Collection[str] = ()) -> str:
    """The method that `method` stands for. Only auto leaves a choice.

    That is the fastest exact method in reach, or leaps if there is none. One that observes all that
    is `wanted` comes first. The choice rests on `schedule_cost`, which never changes, and not on
    the machine or the number of walks. So a seed keeps its rows, and a store can be topped up.
    """
    if method != AUTO:
        return method
    engines = engines_for(task) or [kind(task) for kind in _kinds_for(task)]
    first_of_each = {engine.method: engine for engine in reversed(engines)}

    def rank(engine: Engine[Task]) -> tuple[bool, bool, bool, float]:
        lacking = not {*wanted} <= {*engine.observes}
        return not engine.in_reach, engine.method == "leaps", lacking, engine.schedule_cost

    return min(first_of_each.values(), key=rank).method


def engine_for(
    task: Task, method: str = "walk", pool: Count | None = None, needs: Collection[str] = ()
) -> Engine[Task]:
    """The first engine of this method that can do the task and observe what the caller `needs`."""
    method = method_for(task, method)
    kinds = _kinds_for(task)
    size = None if pool is None else parse_count(pool, "pool", most=_LARGEST_POOL)
    engines = [kind(task, size) for kind in kinds if kind.method == method]
    if not engines:
        raise unknown("method", str(method), [*dict.fromkeys(k.method for k in kinds), AUTO])
    if size and engines[0].method != "leaps":
        raise InputError("Only leaps have a pool of patches: add --method leaps, or drop --pool.")
    for engine in engines:
        if (objection := _objection(engine, needs)) is None:
            engine.prepare()
            return engine
    usable = " or ".join(dict.fromkeys(engine.method for engine in engines_for(task, needs)))
    if not usable:
        raise InputError(f"This command cannot do what was asked: {objection}.")
    raise InputError(
        f"The method {method} does not apply here: {objection}. Use --method {usable}."
    )


def engines_for(task: Task, needs: Collection[str] = ()) -> list[Engine[Task]]:
    """Every engine that can do this task, whatever its method."""
    engines = [kind(task) for kind in _kinds_for(task)]
    return [engine for engine in engines if _objection(engine, needs) is None]
