"""Interrupts, threads, forks and deaths."""

import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import ellzero
from ellzero import _pool

linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

ENDLESS = {"sample": True, "k": 20, "min_weight": "4%", "allow_short": True, "gap": 0, "time_limit": 60, "threads": 1}


def share(variance):
    """Returns the first of two uncorrelated assets' weights, which is variance / (1 + variance)."""
    return ellzero.portfolio(cov=np.diag([1.0, variance])).weights[0]


def only_worker():
    _pool.close_idle()
    share(1)
    (worker,) = _pool._workers
    return worker._process.pid


def stat(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    except (FileNotFoundError, ProcessLookupError):
        return ["Z"]


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def until_solving(pid):
    until(lambda: int(stat(pid)[11]) > 0.3 * os.sysconf("SC_CLK_TCK"))


def until_ended(pid):
    until(lambda: stat(pid)[0] == "Z")


@pytest.fixture
def script():
    """Starts a Python of its own session, and returns it with the id of its worker."""
    started = []

    def start(body):
        head = f"""
            import os, signal, sys, ellzero
            signal.signal(signal.SIGINT, signal.default_int_handler)
            ENDLESS = {ENDLESS}
            ellzero.portfolio(sample=True, k=1)
            print(ellzero._pool._idle[0]._process.pid, flush=True)
        """
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        code = textwrap.dedent(head) + textwrap.dedent(body)
        started.append(subprocess.Popen([sys.executable, "-c", code], text=True, start_new_session=True, **pipes))
        return started[-1], int(started[-1].stdout.readline())

    yield start
    for python in started:
        with python:
            python.kill()


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(share, range(1, 25))) == pytest.approx([v / (1 + v) for v in range(1, 25)])
    assert len(_pool._workers) <= os.cpu_count()


def test_joblib():
    joblib = pytest.importorskip("joblib")
    calls = (joblib.delayed(ellzero.portfolio)(cov=np.diag([1.0, v])) for v in (1, 3, 4))
    assert [r.weights[0] for r in joblib.Parallel(2)(calls)] == pytest.approx([0.5, 0.75, 0.8])


@linux
def test_ctrl_c_returns_the_best_so_far(script):
    python, worker = script("""
        r = ellzero.portfolio(**ENDLESS)
        print(r.stop, r.interrupted, round(r.weights.sum(), 6), ellzero.portfolio(sample=True, k=1).status)
    """)
    until_solving(worker)
    os.kill(worker, signal.SIGINT)  # which it must ignore
    os.killpg(python.pid, signal.SIGINT)
    out, errors = python.communicate(timeout=30)
    assert out == "interrupt True 1.0 optimal\n"
    assert "EllzeroWarning: interrupted" in errors


@linux
def test_a_second_ctrl_c_gives_up(script):
    python, worker = script("ellzero.portfolio(**ENDLESS)")
    until_solving(worker)
    os.kill(worker, signal.SIGSTOP)  # so that it cannot answer the first
    for _ in range(2):
        python.send_signal(signal.SIGINT)
        time.sleep(0.5)
    assert "KeyboardInterrupt" in python.communicate(timeout=30)[1]
    until_ended(worker)


@linux
def test_no_process_outlives_a_killed_caller_even_if_its_fork_does(script):
    python, worker = script("""
        if os.fork() == 0:
            print(ellzero.portfolio(sample=True, k=1).status, ellzero._pool._idle[0]._process.pid, flush=True)
            sys.stdin.read()
            os._exit(0)
        ellzero.portfolio(**ENDLESS)
    """)
    status, forks_worker = python.stdout.readline().split()
    assert status == "optimal"
    until_solving(worker)
    python.kill()
    until_ended(worker)
    assert stat(forks_worker)[0] != "Z"
    python.stdin.close()
    until_ended(forks_worker)


@linux
def test_an_idle_worker_may_die():
    os.kill(only_worker(), signal.SIGKILL)
    assert share(3) == pytest.approx(0.75)


@linux
def test_its_death_does_not_end_a_script_that_heeds_sigpipe(script):
    python, worker = script("""
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        sys.stdin.read()
        print(ellzero.portfolio(sample=True, k=1).status)
    """)
    os.kill(worker, signal.SIGKILL)
    until(lambda: stat(worker)[0] == "Z" and stat(worker)[17] == "1")  # its last thread closes the pipes
    assert python.communicate(timeout=30)[0] == "optimal\n"


@linux
def test_a_death_in_a_solve_is_an_error_of_that_call_alone():
    worker = only_worker()
    killer = threading.Thread(target=lambda: (until_solving(worker), os.kill(worker, signal.SIGKILL)))
    killer.start()
    with pytest.raises(ellzero.SolverError, match="signal 9"):
        ellzero.portfolio(**ENDLESS)
    killer.join()
    assert share(3) == pytest.approx(0.75)


@linux
def test_calls_and_errors_reuse_one_process_and_leave_no_files_open():
    worker, files = only_worker(), len(os.listdir("/proc/self/fd"))
    for _ in range(10):
        share(2)
        with pytest.raises(ellzero.InputError):
            share(-1)
    assert [w._process.pid for w in _pool._workers] == [worker]
    assert len(os.listdir("/proc/self/fd")) <= files


@pytest.mark.parametrize(("program", "message"), [("absent", "cannot start"), (sys.executable, "exit code 2")])
def test_a_wrong_program(monkeypatch, program, message):
    monkeypatch.setenv("ELLZERO_PROGRAM", program)
    with pytest.raises(ellzero.SolverError, match=message):
        share(1)
