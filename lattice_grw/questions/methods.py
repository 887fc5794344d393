"""What questions share that have a choice of method: limits, advice, and pools."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from lattice_grw.engines.choice import AUTO, engine_for, engines_for
from lattice_grw.engines.protocol import Engine
from lattice_grw.errors import InputError
from lattice_grw.option_names import as_typed
from lattice_grw.quantities import (
    Count,
    Times,
    counted,
    format_bytes,
    format_seconds,
    parse_count,
    parse_times,
)
from lattice_grw.questions.plan import Plan
from lattice_grw.runs.options import Settings
from lattice_grw.runs.study import Outcome, Study, default_walks
from lattice_grw.runs.tally import Tally
from lattice_grw.stats.jackknife import LEAST_GROUPS

# A run that takes longer than this is worth advice about a faster method.
_LONG_SECONDS = 90
_LEAST_TESTED_POOL = 16


def checked_length(value: Count, name: str, task: Any, method: str) -> int:
    """The number of steps or layers. Past the method's limit, any better one is named."""
    length, own = parse_count(value, name, most=10**1000), engine_for(task, method)
    best = max(engines_for(task), key=lambda other: other.longest)
    longest = best.longest if method == AUTO else own.longest
    if length <= longest:
        return length
    further = best.method != own.method and best.longest > longest
    advice = f" With --method {best.method} it is {best.longest:,}." if further else ""
    raise InputError(f"{name} can be at most {longest:,}, not {value}.{advice}")


def checked_times(
    steps: Count | None, times: Times | None, usual: int, task: Any, method: str
) -> tuple[int, tuple[int, ...]]:
    """The steps, by default the last of the times, and the chosen times, which end at the steps."""
    chosen = () if times is None else parse_times(times, most=10**18)
    asked = max(chosen, default=usual) if steps is None else steps
    last = checked_length(asked, "steps", task, method)
    if max(chosen, default=0) > last:
        raise InputError(f"The time {chosen[-1]:,} is after the last step, {last:,}.")
    return last, tuple(sorted({*chosen, last})) if chosen else ()


def named_choice(asked: str, engine: Engine[Any]) -> tuple[dict[str, str], list[str]]:
    """What `parameters` and the notes gain, if the method that was `asked` for is auto."""
    note = "No exact method reaches this far, so leaps were chosen. They are approximate."
    if asked != AUTO:
        return {}, []
    return {"method": engine.method}, [note] * (engine.method == "leaps")


def usual_walks(engines: list[Engine[Any]]) -> int:
    """The default number of walks: a few seconds' worth, and enough pools for an error bar."""
    walks = default_walks(sum(each.schedule_cost for each in engines))
    together = engines[0].together
    return walks if together == 1 else max(walks // together, LEAST_GROUPS) * together


def planned(
    study: Study, settings: Settings, build: Callable[[Outcome], Any], engines: list[Engine[Any]]
) -> Plan:
    """The plan, with no more workers than memory allows, and a forecast if the run is long.

    engines: that of the walk, and that of any walk that it is compared with.
    """
    engine, walks = engines[0], settings.walks or study.default_walks
    if settings.scheduler in (None, "local") or settings.memory_given:
        check_memory(engines, settings, walks)
        if engine.together > 1:
            settings = replace(
                settings, workers=min(settings.workers, settings.memory // engine.memory)
            )
    resumed = settings.store is not None and Path(settings.store).exists()
    known = not (settings.open_ended or resumed or settings.scheduler or settings.executor)
    return Plan(study, settings, build, _advice(engines, settings, walks) if known else None)


def check_memory(engines: list[Engine[Any]], settings: Settings, walks: int) -> None:
    """Refuses walks that surely cannot fit, and names a method by which they would."""
    for engine in engines:
        if (problem := engine.refusal(settings.memory)) is not None:
            other = _other_method([engine], settings, walks) if engine is engines[0] else None
            raise InputError(f"{problem} {other[1]}" if other else problem)


def forecast(engines: list[Engine[Any]], settings: Settings, walks: int) -> float:
    """The seconds that the run may take. Few walks may be too few blocks for all the workers."""
    blocks = -(-walks // min(each.schedule.first for each in engines))
    cores = min(settings.workers * settings.shard.total, blocks)
    return sum(each.seconds(-(-walks // cores)) for each in engines)


def _other_method(
    engines: list[Engine[Any]], settings: Settings, walks: int
) -> tuple[float, str] | None:
    """The seconds by the fastest other method that fits, and a sentence that offers it."""
    engine, *compared = engines
    offers = []
    for other in engines_for(engine.task):
        if other.method != engine.method and other.memory <= settings.memory:
            needed = walks if other.together == 1 else max(walks, LEAST_GROUPS * other.together)
            seconds = forecast([other, *compared], settings, needed)
            how = as_typed("method", other.method)
            how += ", which is approximate," * (other.method == "leaps")
            offers.append((seconds, f"With {how} it may take {format_seconds(seconds)}."))
    return min(offers, default=None)


def _advice(engines: list[Engine[Any]], settings: Settings, walks: int) -> str | None:
    seconds, other = forecast(engines, settings, walks), _other_method(engines, settings, walks)
    if engines[0].memory > settings.memory and other:
        needed = format_bytes(engines[0].memory)
        return f"One walk may need {needed}, which is more than is allowed. {other[1]}"
    if seconds < _LONG_SECONDS or not other:
        return None
    return f"This may take {format_seconds(seconds)}." + f" {other[1]}" * (1.5 * other[0] < seconds)


@dataclass(frozen=True)
class Pools:
    """Leaps took `count` independent pools, each with `patches` largest patches of this `side`.

    groups: how many of the groups that errors come from have any of them.
    """

    count: int
    walks_each: int
    patches: int
    side: int
    groups: int

    @classmethod
    def of(cls, question: dict[str, Any], tally: Tally) -> "Pools | None":
        if tally.together == 1:
            return None
        count = -(-tally.walks // tally.together)
        groups = int(np.count_nonzero(tally.sums["kept" if "kept" in tally.sums else "rays"]))
        return cls(count, tally.together, question["pool"], question["patch_side"], groups)

    def caution(self, staggered: bool) -> str:
        more = " With a stagger the bias can reach 0.01, and a larger --pool lowers it."
        return f"{self}{more * staggered}"

    def __str__(self) -> str:
        text = (
            "Leaps are approximate. Patches repeat, so the mirrors are not quite independent: a "
            "pool has "
            f"{counted(self.patches, 'patch', 'patches')} of side {self.side:,}."
        )
        if self.patches < _LEAST_TESTED_POOL:
            text += (
                f" Warning: a pool below {_LEAST_TESTED_POOL} is more biased than those that were "
                "tested, and no error bar shows bias."
            )
        if self.groups >= LEAST_GROUPS:
            return f"{text} Errors come from the spread between {self.count:,} independent pools."
        if self.count >= LEAST_GROUPS:
            return f"{text} This share of the pools gives no error bar until it is merged."
        return (
            f"{text} With {counted(self.count, 'pool')} there are too few for an error bar: that "
            f"takes {LEAST_GROUPS}, or {as_typed('walks', LEAST_GROUPS * self.walks_each)}."
        )
