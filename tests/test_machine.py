"""The cache of compiled code, and a job's limits on cores and memory."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from lattice_grw.kernels import compiler
from lattice_grw.runs import machine


def test_a_second_run_compiles_nothing(tmp_path):
    command = [sys.executable, "-m", "lattice_grw", "mirror", "--walks", "9", "--json"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (subprocess.run(command, env=environment, capture_output=True) for _ in "12")
    assert b"Compiling" in first.stderr
    assert second.stderr == b""
    assert json.loads(first.stdout)["walks_done"] == 9


def test_the_cache_falls_back_to_a_private_folder(tmp_path, monkeypatch):
    blocked = tmp_path / "a file"
    blocked.touch()
    monkeypatch.setattr(compiler, "_fingerprint", lambda: "x")
    monkeypatch.setattr(compiler, "_HERE", blocked)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocked))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    private = Path(compiler._cache_directory()).parent
    assert private.parent == tmp_path
    private.chmod(0o777)
    assert compiler._cache_directory() is None


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/job/step",
            {
                "job/memory.max": "3000000000",
                "job/step/memory.max": "max",
                "job/cpu.max": "50000 100000",
            },
        ),
        (
            "4:memory:/job\n3:cpu:/",
            {
                "memory/job/memory.limit_in_bytes": "3000000000",
                "cpu/cpu.cfs_quota_us": "1",
                "cpu/cpu.cfs_period_us": "1",
            },
        ),
    ],
)
def test_a_jobs_limits_are_respected(membership, files, tmp_path, monkeypatch):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")
    assert machine.usable_cores() == 1
    assert machine.memory_budget(None) < 1.5e9
    assert machine.memory_budget("1TB") < 3e9
