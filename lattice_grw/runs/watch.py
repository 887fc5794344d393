"""What watches a run: signals, the progress bar, and the notice that kernels are compiling."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from lattice_grw.runs.study import Context

Done = TypeVar("Done")
Show = Callable[[float], None]

_QUIET_SECONDS = 0.4


@contextmanager
def caught_signals() -> Iterator[list[int]]:
    """Collects SIGINT and SIGTERM in a list, so that they never land in the middle of a save."""
    caught: list[int] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    before = {n: signal.signal(n, lambda number, _: caught.append(number)) for n in numbers}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)


@contextmanager
def compile_notice() -> Iterator[None]:
    """Says once, on stderr, that a kernel was not in the cache."""
    from numba.core import event

    class Notice(event.Listener):
        given = False

        def on_start(self, _: Any) -> None:
            if not self.given:
                self.given = True
                print("Compiling kernels for this machine; later runs reuse them.", file=sys.stderr)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


@contextmanager
def _terminal_bar(label: str) -> Iterator[Show]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1)
        yield lambda fraction: bar.update(task, completed=fraction)


@contextmanager
def _notebook_line(label: str) -> Iterator[Show]:
    """A notebook knows no cursor movement but the carriage return."""
    shown = ""

    def show(fraction: float) -> None:
        nonlocal shown
        if shown != (line := f"{label} {min(fraction, 1):4.0%}"):
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            shown = line

    try:
        yield show
    finally:
        print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def progress_bar(label: str, wanted: bool) -> Iterator[Show]:
    """A function that shows the fraction done, in a terminal or notebook, after a while."""
    if not wanted:
        yield lambda _: None
        return
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    display = _notebook_line if in_notebook else _terminal_bar if sys.stderr.isatty() else None
    started, update = time.monotonic(), None
    with compile_notice(), ExitStack() as stack:

        def show(fraction: float) -> None:
            nonlocal update
            if display and not update and time.monotonic() - started > _QUIET_SECONDS:
                update = stack.enter_context(display(label))
            if update:
                update(fraction)

        yield show


def in_background(work: Callable[[], Done], context: Context, show: Show) -> Done:
    """Runs `work` in a thread, so that Ctrl-C is heard even while a kernel compiles."""
    executor = ThreadPoolExecutor(1)
    try:
        future = executor.submit(work)
        while not wait([future], timeout=0.05).done:
            show(context.walks_done)
        return future.result()
    finally:
        context.stop.set()
        executor.shutdown(wait=False)
