"""The solver's processes. Each call has one to itself, and idle ones are used again."""

from __future__ import annotations

import atexit
import os
import sys
import threading
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import SolverError
from ._program import program
from ._worker import Reply, Unreceived, Worker

_MOST_IDLE = os.cpu_count() or 1

_lock = threading.RLock()  # also held over a fork, so that a child knows every pipe that it has
_workers: set[Worker] = set()
_idle: list[Worker] = []


def exchange(header: Mapping[str, Any], data: Sequence[memoryview]) -> Reply:
    """Send a call to a process, and return its reply."""
    while True:
        worker, fresh = _take(program())
        try:
            reply = worker.exchange(header, data)
        except BaseException as error:
            _retire(worker)
            if not isinstance(error, Unreceived):
                raise
            if fresh:
                raise SolverError(*error.args) from None
            continue  # it had died while idle
        # After a fault or an interrupt, some of the call's work may still be running.
        _give_back(worker, clean=reply.failure != "fault" and not reply.interrupted)
        return reply


def _take(path: str) -> tuple[Worker, bool]:
    with _lock:
        for worker in reversed(_idle):
            if worker.program == path:
                _idle.remove(worker)
                return worker, False
        worker = Worker(path)
        _workers.add(worker)
        return worker, True


def _give_back(worker: Worker, *, clean: bool) -> None:
    with _lock:
        if clean:
            _idle.append(worker)
            if len(_idle) <= _MOST_IDLE:
                return
            worker = _idle.pop(0)
    _retire(worker)


def _retire(worker: Worker) -> None:
    worker.close()
    with _lock:
        _workers.discard(worker)


@atexit.register
def close_idle() -> None:
    """End the processes that serve no call. The others end when Python does."""
    with _lock:
        idle, _idle[:] = list(_idle), []
    for worker in idle:
        _retire(worker)


def _start_afresh() -> None:
    for worker in _workers:
        worker.disown()
    _workers.clear()
    _idle.clear()
    _lock.release()


if sys.platform != "win32":
    os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_start_afresh)
