"""What every result has: the fields of its JSON, and its renderings."""

from __future__ import annotations

import copy
import html
import json
import os
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, Generic, TypeVar, overload

import pandas as pd

from ._errors import InputError
from ._labels import Labels
from ._types import Path
from ._worker import Reply

T = TypeVar("T")

_FRAME_STYLE = "width:100%;height:640px;border:1px solid #8884;resize:vertical"


class Field(Generic[T]):
    """A field of the JSON as an attribute. Each read makes a new object."""

    def __init__(self, convert: Callable[[Labels, Any], T] | None = None) -> None:
        self._convert = convert

    def __set_name__(self, owner: type, name: str) -> None:
        self._key = name.removesuffix("_")

    @overload
    def __get__(self, result: None, owner: type) -> Field[T]: ...
    @overload
    def __get__(self, result: Result, owner: type) -> T: ...
    def __get__(self, result: Result | None, owner: type) -> Any:
        if result is None:
            return self
        value = result._fields.get(self._key)
        return self._convert(result._labels, value) if self._convert else copy.deepcopy(value)


class Result:
    """The outcome of a command. It holds no process, and can be pickled.

    Every field of the command's JSON is an attribute, as a pandas object where that
    suits it, and an item, as plain data: ``r.weights`` and ``r["weights"]``.
    """

    solved: bool
    """Whether there is a solution. If not, the Series and frames of one are empty."""
    interrupted: bool
    """Whether Ctrl-C cut the call short."""
    warnings: Field[list[str]] = Field()

    def __init__(self, reply: Reply, labels: Labels) -> None:
        self._parts, self._labels = reply.parts, labels
        self.solved, self.interrupted = reply.solved, reply.interrupted

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    def _observe(self, data: pd.DataFrame) -> None:
        """Keep what the result needs of the frame of a regression or a prediction."""

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_fields"}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return self[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields} - {"return"})

    def __getitem__(self, key: str) -> Any:
        return copy.deepcopy(self._fields[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __repr__(self) -> str:
        return self._parts["text"].rstrip("\n")

    def _repr_html_(self) -> str | None:
        """Show the page in a frame, which keeps its styles from the notebook's."""
        if "html" not in self._parts:
            return None
        page = html.escape(self._parts["html"])
        return f'<iframe sandbox title="ellzero" style="{_FRAME_STYLE}" srcdoc="{page}"></iframe>'

    def to_dict(self) -> dict[str, Any]:
        """Return the command's JSON as plain data, with every name as text."""
        fields: dict[str, Any] = json.loads(self._parts["json"])
        return fields

    def to_json(self, path: Path | None = None) -> str:
        """Return the command's JSON, and write it to a path if one is given."""
        return self._render("json", path, "")

    def to_csv(self, path: Path | None = None) -> str:
        """Return the solution as CSV, and write it to a path if one is given."""
        return self._render("csv", path, "there is no solution to write: check solved first")

    def to_html(self, path: Path | None = None) -> str:
        """Return the report as a web page, and write it to a path if one is given."""
        return self._render("html", path, "this command has no HTML report: use str() or to_json")

    def _render(self, kind: str, path: Path | None, refusal: str) -> str:
        if kind not in self._parts:
            raise InputError(refusal)
        if path is not None:
            _write_whole(os.path.realpath(os.path.expanduser(path)), self._parts[kind].encode())
        return self._parts[kind]


def _write_whole(path: str, content: bytes) -> None:
    """Write a file whole, or else leave it as it was."""
    if os.path.exists(path) and not os.path.isfile(path):  # a device must not be replaced
        with open(path, "wb") as device:
            device.write(content)
        return
    partial = f"{path}.{os.urandom(4).hex()}.partial"
    try:
        with open(partial, "xb") as file:
            if os.path.exists(path):
                os.chmod(partial, os.stat(path).st_mode)
            file.write(content)
        os.replace(partial, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        if os.path.exists(partial):
            os.remove(partial)
