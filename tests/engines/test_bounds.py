"""Kernels stay inside their arrays, and give the same rows without vector instructions.

numba reads these settings as it is imported, so the checked run is a process of its own.
"""

import json
import os
import subprocess
import sys

import pytest
from support import grw_json

PROGRAM = """
import gc, json, sys
import numpy as np
from typer.testing import CliRunner
from lattice_grw.cli.main import app
from lattice_grw.engines.hashed.table import reinsert

gc.set_threshold(200_000)
try:
    reinsert(np.zeros(8, np.uint32)[:0], np.zeros(2, np.uint64), 0, 1)
    sys.exit("Reading past the end of an array was not noticed.")
except IndexError:
    pass
for command in sys.argv[1:]:
    print(CliRunner().invoke(app, command.split(), catch_exceptions=False).stdout, end="\\0")
"""
ONE_FOR_EACH_ENGINE = [
    "range z3-deleted:0.2 --delete-fraction 0.4 --steps 3001 --walks 43",
    "range tree-line:3 --steps 3001 --walks 43",
    "cover torus:5x5 tree:3,3 --walks 43",
    "mirror --steps 500 --radius 9 --walks 333",
    "mirror --steps 1e4 --method leaps --walks 33",
]
THE_OTHERS = [
    "range torus:5x5 --steps 301 --walks 43",
    "range z3-deleted:0.2 --delete-fraction 0.4 --process vertex-greedy --steps 3001 --walks 43",
    "returns z3 --steps 30001 --walks 43 --max-memory 3MB",
    "mirror --steps 1e5 --method leaps --walks 333",
    "range z2 --steps 1e5 --method rays --walks 333",
    "range z2 --steps 1e5 --method leaps --walks 333",
    "range z2 --steps 1e6 --method rays --walks 1",
    "range z3 --steps 1e6 --method rays --walks 1",
    "range kagome --steps 3001 --method rays --walks 77",
    "mirror fcc --steps 500 --radius 9 --walks 333",
    "range honeycomb --rule outward --steps 3001 --walks 43",
    "range z2 --process edge-reinforced:1 --steps 3001 --walks 43",
    "range triangular --process rotor --delete-fraction 0.2 --steps 3001 --walks 43",
    "crossing --layers 300 --width 50 --method rays --walks 999",
    "crossing --layers 300 --width 50 --method leaps --walks 999",
]


@pytest.mark.parametrize(
    ("commands", "optimisation"),
    [
        pytest.param(ONE_FOR_EACH_ENGINE, "0", id="quick"),
        pytest.param(THE_OTHERS, "1", id="thorough", marks=pytest.mark.slow),
    ],
)
def test_with_bounds_checked_and_without_vector_instructions(commands, optimisation):
    setting = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CPU_NAME": "generic", "NUMBA_OPT": optimisation}
    arguments = [sys.executable, "-c", PROGRAM, *(f"{c} --seed 1 --json" for c in commands)]
    printed = subprocess.check_output(arguments, env=os.environ | setting, text=True)
    for command, checked in zip(commands, printed.split("\0")[:-1], strict=True):
        usual = grw_json(*command.split(), "--seed", 1)
        assert json.loads(checked) | {"seconds": 0} == usual | {"seconds": 0}
