"""One process of the solver, and the protocol of internal/app/bridge."""

from __future__ import annotations

import json
import signal
import struct
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from io import FileIO
from typing import Any, cast

from ._errors import SolverError

_ARGUMENTS = ("__python", "1")  # bridge.Command and bridge.Protocol
_RECEIPT = b"\x06"
_LENGTH = struct.Struct("<Q")

_PIPE_BYTES = 1 << 20  # the most that Linux allows by default
_WAKE_SECONDS = 0.1  # on Windows a wait hears of Ctrl-C only when it ends
_GRACE_SECONDS = 2.0  # longer than the solver takes to end once its input closes


@dataclass
class Reply:
    """What a call came to."""

    parts: dict[str, str]  # the report, by format
    warnings: list[str]
    solved: bool
    failure: str = ""
    message: str = ""
    interrupted: bool = False


class Unreceived(SolverError):
    """The process had ended before it took the call, so nothing was run."""


class Worker:
    """A process that answers one call at a time, and ends when its input closes."""

    def __init__(self, program: str) -> None:
        self.program = program
        # Away from the terminal, Ctrl-C cannot end the process before it ignores that.
        apart: dict[str, Any]
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NO_WINDOW}
        else:
            apart = {"start_new_session": True}
        try:
            self._process = subprocess.Popen(
                [program, *_ARGUMENTS],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
                **apart,
            )
        except OSError as error:
            raise SolverError(
                f"cannot start {program} ({error.strerror}): install the ellzero wheel again, "
                "or set ELLZERO_PROGRAM to the path of the program"
            ) from None
        self._input = cast(FileIO, self._process.stdin)
        self._output = cast(FileIO, self._process.stdout)
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):  # a small pipe is only slower
                fcntl.fcntl(self._input, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def exchange(self, header: Mapping[str, Any], data: Sequence[memoryview]) -> Reply:
        """Send a call and return its reply. After an exception the worker is of no use.

        Ctrl-C asks for the best result so far, and a second one gives up. The pipes are
        served by another thread, where no KeyboardInterrupt can cut a frame in two.
        """
        frame = _frame(header)
        received, finished = threading.Event(), threading.Event()
        outcome: list[Reply | BaseException] = []

        def converse() -> None:
            try:
                if sys.platform != "win32":  # a script may have let a broken pipe end Python
                    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
                self._write(frame)
                for piece in data:
                    self._write(piece)
                if self._read(len(_RECEIPT)) != _RECEIPT:
                    raise EOFError
                received.set()
                outcome.append(self._read_reply())
            except BaseException as error:  # noqa: BLE001 - the calling thread raises it
                outcome.append(error)
            finally:
                finished.set()

        interrupted = False
        try:
            threading.Thread(target=converse, name="ellzero", daemon=True).start()
            _wait(finished)
        except KeyboardInterrupt:
            if not received.is_set():
                raise
            interrupted = True
            with suppress(OSError):  # the reader reports a process that has ended
                self._write(_frame({"cancel": True}))
            _wait(finished)
        reply = outcome.pop()
        if isinstance(reply, EOFError | OSError):
            raise (SolverError if received.is_set() else Unreceived)(self._ending()) from None
        if isinstance(reply, BaseException):
            raise reply
        reply.interrupted = interrupted
        return reply

    def close(self) -> None:
        """End the process, at once unless it has a partial file to remove."""
        self._input.close()
        try:
            self._process.wait(_GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        self._output.close()

    def disown(self) -> None:
        """In a forked child, let go of the parent's process so as not to keep it alive."""
        self._input.close()
        self._output.close()
        self._process.returncode = 0  # so that Popen neither waits for it nor warns of it

    def _ending(self) -> str:
        self.close()
        code = self._process.returncode
        if code < 0:
            return f"the solver's process was ended by signal {-code}, perhaps for lack of memory"
        return f"{self.program} ended with exit code {code}; standard error has the cause"

    def _write(self, data: bytes | memoryview) -> None:
        rest = memoryview(data).cast("B") if len(data) else b""
        while rest:
            rest = rest[self._input.write(rest) :]

    def _read(self, length: int) -> bytearray:
        content = bytearray(length)
        rest = memoryview(content)
        while rest:
            count = self._output.readinto(rest)
            if not count:
                raise EOFError
            rest = rest[count:]
        return content

    def _read_reply(self) -> Reply:
        (length,) = _LENGTH.unpack(self._read(_LENGTH.size))
        header = json.loads(self._read(length))
        parts = {
            part["format"]: self._read(part["length"]).decode(errors="replace") for part in header.pop("parts", ())
        }
        return Reply(parts, **header)


def _frame(header: Mapping[str, Any]) -> bytes:
    text = json.dumps(header, separators=(",", ":")).encode()
    return _LENGTH.pack(len(text)) + text


def _wait(event: threading.Event) -> None:
    while not event.wait(_WAKE_SECONDS):
        pass
