"""A real Dask scheduler and workers, all on the loopback interface."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing

import psutil
import pytest
from support import grw, grw_json, refusal, start, stored_walks, wait_for_more_than

from lattice_grw.runs.budget import Budget
from lattice_grw.runs.cluster import Cluster
from lattice_grw.runs.options import settings_of

ASKED = ("returns", "z2", "--steps", 1000, "--seed", 1)
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def dask(stack, folder, *arguments):
    command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
    process = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


def listening(process):
    sockets = psutil.Process(process).net_connections()
    return {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN}


def start_scheduler(stack, folder):
    contact = folder / "scheduler.json"
    scheduler = dask(stack, folder, "scheduler", "--port", 0, "--scheduler-file", contact)
    while not contact.exists() or not contact.read_text().rstrip().endswith("}"):
        assert scheduler.poll() is None
        time.sleep(0.1)
    return scheduler, json.loads(contact.read_text())["address"]


@pytest.mark.slow
def test_a_worker_is_killed_midway(tmp_path):
    walks, store = 700_001, tmp_path / "run.grw"
    expected = grw_json(*ASKED, "--walks", walks)["rows"]
    with ExitStack() as stack:
        scheduler, address = start_scheduler(stack, tmp_path)
        workers = [
            dask(stack, tmp_path, "worker", address, "--nthreads", 1, "--no-nanny")
            for _ in range(2)
        ]
        driver = stack.enter_context(
            start(*ASKED, "--walks", walks, "--scheduler", address, "--store", store, "--json")
        )
        stack.callback(driver.kill)
        wait_for_more_than(0, store, driver)
        for process in (scheduler, *workers):
            assert listening(process.pid) <= {"127.0.0.1"}
        workers[0].kill()
        assert stored_walks(store) < walks
        output, errors = driver.communicate(timeout=300)
    assert driver.returncode == 0, errors
    assert json.loads(output)["rows"] == expected


@pytest.mark.slow
def test_a_stopped_run_frees_its_worker(tmp_path):
    """The stopped block has hours to go, and the worker has only the one thread."""
    with ExitStack() as stack:
        _, address = start_scheduler(stack, tmp_path)
        dask(stack, tmp_path, "worker", address, "--nthreads", 1, "--no-nanny")
        short = ("mirror", "--steps", 100, "--walks", 100, "--seed", 1)
        first = grw_json(*short, "--scheduler", address)["rows"]
        long = ("mirror", "--steps", "1e12", "--walks", 100, "--seed", 1)
        endless = grw(*long, "--scheduler", address, "--time-limit", 1)
        assert "time limit" in endless.stderr
        assert grw_json(*short, "--scheduler", address, "--time-limit", 60)["rows"] == first


@pytest.mark.slow
def test_a_run_with_no_worker_exits_at_its_time_limit(tmp_path):
    with ExitStack() as stack:
        _, address = start_scheduler(stack, tmp_path)
        driver = stack.enter_context(start(*ASKED, "--scheduler", address, "--time-limit", 1))
        stack.callback(driver.kill)
        _, errors = driver.communicate(timeout=120)
    assert driver.returncode == 1
    assert "Waiting for a worker" in errors
    assert "Traceback" not in errors


@pytest.mark.slow
def test_the_scheduler_is_killed_midway(tmp_path):
    store = tmp_path / "run.grw"
    with ExitStack() as stack:
        scheduler, address = start_scheduler(stack, tmp_path)
        dask(stack, tmp_path, "worker", address, "--nthreads", 1, "--no-nanny")
        driver = stack.enter_context(
            start(*ASKED, "--walks", "1e10", "--scheduler", address, "--store", store, "--json")
        )
        stack.callback(driver.kill)
        wait_for_more_than(0, store, driver)
        scheduler.kill()
        output, errors = driver.communicate(timeout=120)
    assert driver.returncode == 1
    assert "Run the same command again" in errors
    assert "Traceback" not in errors
    assert json.loads(output)["stopped"] == "the cluster failed"
    assert json.loads(output)["rows"] == grw_json("report", store)["rows"]


def test_a_local_scheduler_is_on_loopback_alone():
    with closing(Cluster("local", [], 1, settings_of(Budget()))):
        assert listening(None) == {"127.0.0.1"}
    for asked in ((*ASKED, "--walks", 5000), ("cover", "torus:5x5", "--walks", 5000, "--seed", 1)):
        assert grw_json(*asked, "--scheduler", "local")["rows"] == grw_json(*asked)["rows"]


def test_no_scheduler_answers(monkeypatch):
    monkeypatch.setattr("lattice_grw.runs.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        result = grw(*ASKED, "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert result.exit_code == 1
    assert "dask scheduler" in result.stderr
    assert "tcp://HOST:PORT" in refusal(*ASKED, "--scheduler", "slurm")


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "-m pip install 'dask[distributed]'" in refusal(*ASKED, "--scheduler", "local")


@pytest.mark.parametrize(
    "asked",
    ["mirror --method leaps", "range z2 --method leaps", "returns z3 --method rays", "crossing"],
)
def test_every_method_gives_its_rows_on_dask(asked):
    question = (*asked.split(), "--walks", 3000, "--seed", 1)
    assert grw_json(*question, "--scheduler", "local")["rows"] == grw_json(*question)["rows"]
