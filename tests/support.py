"""What several test files use."""

import json
import math
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import typer.testing
from typer.testing import CliRunner

import lattice_grw
from lattice_grw.cli.main import app
from lattice_grw.engines.tasks import Walks
from lattice_grw.processes.catalogue import process_of
from lattice_grw.spaces.lookup import space_of
from lattice_grw.spaces.space import Space

DATA = Path(__file__).parent / "data"
VALUES = json.loads((DATA / "values.json").read_text())
TOLERANCE = 4.5  # standard errors
GRW = [sys.executable, "-m", "lattice_grw"]

# The runner would build all the commands anew for each call, which takes longer than most tests.
typer.testing._get_command = cache(typer.main.get_command)


def distance(estimate, truth, truth_stderr=0.0):
    """How many standard errors lie between an estimate and the truth."""
    gap, stderr = abs(estimate.value - float(truth)), math.hypot(estimate.stderr, truth_stderr)
    return gap / stderr if stderr else (math.inf if gap > 1e-12 else 0.0)


def walks_of(space, process, rule, steps):
    """The task that an engine is given. The space and the process may be given by name."""
    space = space if Space in type(space).__mro__ else space_of(space)
    return Walks(space, process_of(process, rule, space), steps)


def grw(*arguments):
    """Runs the command in this process. The result has exit_code, stdout and stderr."""
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def grw_json(*arguments):
    result = grw(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments):
    """The message of a command that must be refused as bad input."""
    result = grw(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr


def start(*arguments, **keywords):
    """Starts the command as a process of its own."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*GRW, *map(str, arguments)], **pipes, **keywords)


def stored_walks(path):
    try:
        return lattice_grw.report(path).walks_done
    except (lattice_grw.InputError, lattice_grw.RunError):
        return 0


def wait_for_more_than(walks, path, process):
    while stored_walks(path) <= walks:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.05)
