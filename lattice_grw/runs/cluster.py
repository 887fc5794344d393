"""Runs blocks on a Dask cluster. Its workers only compute, and this process writes the store."""

import logging
import re
import secrets
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, InvalidStateError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any
from weakref import WeakKeyDictionary

from lattice_grw._version import __version__
from lattice_grw.errors import ClusterFailed, InputError, RunError, install_command
from lattice_grw.runs.block_runner import BlockRunner, Workers
from lattice_grw.runs.blocks import Block
from lattice_grw.runs.options import Settings
from lattice_grw.runs.study import Cancelled, Job
from lattice_grw.runs.tally import Tally

_CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 2
_CANCEL_SECONDS = 2
# A scheduler runs code for anyone who reaches it, so ours can be reached from this machine alone.
_LOOPBACK = "127.0.0.1"
# With no dashboard to show them, Dask's profiler and monitors would only take time from the walks.
_NO_MONITORS = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.interval": "30s",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.scheduler.work-stealing": False,
}


# On a worker: the runners that Dask still holds, each with the name of its run.
_RUNNERS: WeakKeyDictionary[BlockRunner, str] = WeakKeyDictionary()


def _install(runner: BlockRunner, version: str) -> BlockRunner:
    """Sends the jobs to a worker once. If that worker dies, Dask repeats this on another."""
    if version != __version__:
        raise RunError(f"A Dask worker has lattice-grw {__version__}; this run has {version}.")
    return runner


def _walk(runner: BlockRunner, run: str, *block: int) -> Tally:
    _RUNNERS[runner] = run
    try:
        return runner.run(Block(*block))
    except Cancelled:  # Nobody wants the result now, and the worker would log an error.
        return Tally()


def _cancel(run: str) -> None:
    for runner, name in list(_RUNNERS.items()):
        if name == run:
            runner.cancel()


class Cluster(Workers):
    def __init__(self, address: str, jobs: Sequence[Job], seed: int, settings: Settings) -> None:
        try:
            import dask
            import distributed
        except ImportError as error:
            command = install_command("dask[distributed]")
            raise InputError(f"--scheduler needs Dask. Install it with: {command}") from error
        if address != "local" and not re.fullmatch(r"((tcp|tls)://)?[^\s/]+:\d{1,5}", address):
            raise InputError(f"scheduler must be tcp://HOST:PORT or `local`, not {address!r}.")
        self._address, self._notices, self._run = address, settings.progress, secrets.token_hex(8)
        memory = settings.memory_for_each if settings.memory_given or address == "local" else None
        self._threads, self._counted = -1, -float("inf")
        with ExitStack() as stack:
            stack.enter_context(_silenced())
            target: Any = address
            if address == "local":
                stack.enter_context(dask.config.set(_NO_MONITORS))
                target = stack.enter_context(_local_cluster(distributed, settings.workers))
            try:
                client = distributed.Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError, OverflowError) as error:
                raise RunError(
                    f"No Dask scheduler answers at {address}. Start one with `dask scheduler` and "
                    "its workers with `dask worker`, or use --scheduler local."
                ) from error
            self._client = stack.enter_context(client)
            self._runner = client.submit(
                _install, BlockRunner(jobs, seed, memory), __version__, pure=False
            )
            self._cleanup = stack.pop_all()

    def capacity(self) -> int:
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            try:
                threads = sum(self._client.nthreads().values())
            except Exception as error:
                raise self._failure(error) from error
            if not threads and self._threads and self._notices:
                print(f"Waiting for a worker: run `dask worker {self._address}`.", file=sys.stderr)
            self._threads, self._counted = threads, time.monotonic()
        return 4 * max(self._threads, 1)

    def submit(self, block: Block) -> Future[Tally]:
        try:
            remote = self._client.submit(
                _walk, self._runner, self._run, *block, pure=False, priority=-block.start
            )
        except Exception as error:
            raise self._failure(error) from error
        future: Future[Tally] = Future()

        async def relay() -> None:
            """Awaits the result on the client's loop, since a thread could outlive the client."""
            with suppress(InvalidStateError):  # the run has cancelled it
                try:
                    future.set_result(await remote)
                except (InputError, RunError) as error:
                    future.set_exception(error)
                except BaseException as error:
                    future.set_exception(self._failure(error))

        self._client.loop.add_callback(relay)
        return future

    def close(self) -> None:
        """Tells the running blocks to stop. Dask cannot, and one may have minutes to go."""
        with self._cleanup, suppress(Exception):  # The cluster may already have failed.
            self._client.run(
                _cancel, self._run, on_error="ignore", callback_timeout=_CANCEL_SECONDS
            )

    def _failure(self, error: BaseException) -> ClusterFailed:
        cause = (str(error).splitlines() or [""])[0]
        return ClusterFailed(
            f"The Dask cluster at {self._address} failed ({type(error).__name__}: {cause}). It "
            "must keep running, with this version of lattice-grw on the scheduler and every worker."
        )


@contextmanager
def _silenced() -> Iterator[None]:
    """Silences Dask's log, which has a traceback for each failure that we report in one line."""
    loggers = [logging.getLogger(each) for each in ("distributed", "distributed.client")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


def _local_cluster(distributed: Any, workers: int) -> Any:
    """A cluster whose workers are threads of this process, so that none can outlive it."""
    http = f"{_LOOPBACK}:0"
    return distributed.LocalCluster(
        host=_LOOPBACK,
        protocol="tcp://",
        processes=False,
        n_workers=1,
        threads_per_worker=workers,
        memory_limit=None,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": http},
        silence_logs=logging.CRITICAL,
    )
