"""The package's exceptions and its warning."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_held: ContextVar[list[str]] = ContextVar("held")


class InputError(ValueError):
    """The data or a keyword is wrong. The message says which, and what to do."""

    __module__ = "ellzero"

    result: Any = None
    """The result, if the solve ended and only writing it to `output` failed."""


class SolverError(RuntimeError):
    """The solver's process is missing, ended early or met a bug of its own."""

    __module__ = "ellzero"


class EllzeroWarning(UserWarning):
    """Something was assumed about the data, or the result needs care."""

    __module__ = "ellzero"


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collect this thread's warnings in place of giving them; catch_warnings would take every thread's."""
    token = _held.set([])
    try:
        yield _held.get()
    finally:
        _held.reset(token)


def warn(message: str) -> None:
    """Warn at the nearest line outside this package."""
    held = _held.get(None)
    if held is not None:
        held.append(message)
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, EllzeroWarning, stacklevel=level)
