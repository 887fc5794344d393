"""The errors that a user is meant to read."""

import difflib
import shlex
import sys
from collections.abc import Iterable
from typing import Any, ClassVar

from lattice_grw.option_names import with_keywords

# If a result's `stopped` gives this reason, running the same command again continues the run.
OUT_OF_TIME = "the time limit was reached"


class _Readable(Exception):
    def __str__(self) -> str:
        return with_keywords(super().__str__())


class InputError(_Readable, ValueError):
    """An argument or a file is not valid. Nothing has been run or changed.

    It is a `ValueError`. The command prints its message and exits with status 2.

    >>> import lattice_grw
    >>> lattice_grw.exact("z2", steps=0)
    Traceback (most recent call last):
    lattice_grw.errors.InputError: steps must be at least 1, not 0.
    """


class RunError(_Readable, RuntimeError):
    """The arguments were valid, but the run could not finish, for example for lack of memory.

    It is a `RuntimeError`. If a cluster or a disk failed midway, the exception also has the
    attributes `result` and `saved`, as `Interrupted` does.
    """


class OutOfMemory(RunError):
    """One walk needs more memory than it was allowed."""


class CutShort(RunError):
    """Something outside the walks failed, such as a disk, so the finished walks are still valid.

    `result` and `saved` are as in `Interrupted`. `reason` becomes the result's `stopped`.
    """

    reason: ClassVar[str]
    result: Any = None
    saved = False


class ClusterFailed(CutShort):
    reason = "the cluster failed"


class SaveFailed(CutShort):
    reason = "its store could not be written"


class SamplesFull(CutShort):
    reason = "its samples filled their memory"


class SamplesLost(CutShort):
    reason = "its samples could not be written"


class SweepFailed(CutShort):
    reason = "one of its runs failed"


class NoTime(RunError):
    """The time limit passed before any walk finished."""


class EmptyShard(RunError):
    """A shard has finished, but its share of the run has too few walks to give an estimate."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or another signal stopped a run. It is a `KeyboardInterrupt`.

    signal: the number of the signal.
    result: the result from the walks that had finished, or None if there were none.
    saved: whether those walks are in a store, so that the same call would continue the run.

    >>> print(Interrupted(2))
    The run was stopped by signal 2.
    """

    def __init__(self, signal: int, result: Any = None, saved: bool = False) -> None:
        super().__init__(signal)
        self.signal = signal
        self.result = result
        self.saved = saved

    def __str__(self) -> str:
        kept = " The estimate so far is this exception's `result`." if self.result else ""
        return f"The run was stopped by signal {self.signal}.{kept}"


def suggestion(name: object, known: Iterable[str]) -> str:
    """The sentence " Did you mean X?" if `name` looks like a misspelling of X, and else "".

    Only the part before a colon is compared, so that stirp:3 finds strip:W.
    """
    typed = str(name).lower().partition(":")[0][:100]
    choices = {choice.lower().partition(":")[0]: choice for choice in reversed(list(known))}
    close = difflib.get_close_matches(typed, choices, n=1, cutoff=0.8)
    close += [stem for stem in choices if sorted(stem) == sorted(typed)]
    completions = [stem for stem in choices if len(typed) > 3 and stem.startswith(typed)]
    close += completions if len(completions) == 1 else []
    return f" Did you mean {choices[close[0]]}?" if close else ""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Makes the error for a name that is not among `known`, and suggests the nearest one."""
    choices = list(known)
    shown = ", ".join(choices[:30]) + (", ..." if len(choices) > 30 else "")
    return InputError(
        f"Unknown {kind} {name!r}.{suggestion(name, choices)} The choices are: {shown}."
    )


def install_command(package: str) -> str:
    """A command that installs into this very Python, which a plain `pip` may not belong to."""
    return shlex.join([sys.executable, "-m", "pip", "install", package])
