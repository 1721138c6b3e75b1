"""A function's arguments as a request, and the reply as a result."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, TypeVar

import pandas as pd

from . import _pool
from ._errors import InputError, SolverError, warn
from ._labels import Labels
from ._report import Result
from ._results import Regression
from ._settings import Setting
from ._tables import Grid, Rows, as_pandas, encode, is_table, with_column

R = TypeVar("R", bound=Result)

# What the index of a command's input holds, unless it is a history.
_INPUT_ROWS: dict[str, Rows] = {
    "regress": "observations",
    "predict": "observations",
    "nearest-corr": "names",
}

# The column that the index of a Series stands for, unless it is asset.
_KEY_COLUMNS = {"groups": "group", "exposures": "exposure"}

# The column that a Series is if it has no name to say so.
_UNNAMED_COLUMNS = {"benchmark": "weight", "mean": "mean", "holdings": "shares", "specific": "variance"}

# How to name any other Series.
_NAMINGS = {
    "assets": "series.rename('max_weight'), 'group' or 'current'",
    "groups": "series.rename('max_weight'); the group of each asset goes in assets, as series.rename('group')",
    "exposures": "series.rename('max'); the score of each asset goes in assets, under the name of the exposure",
}

# Where a table belongs that was given to a keyword which sounds right for it.
_MEANT = {
    "returns": "give a history of returns as the first argument",
    "covariance": "give a covariance matrix as cov",
    "target": "give the label of a column, or a Series beside a DataFrame",
    **{
        k: f"give one value, or one for each asset as the column {k} of assets"
        for k in ("min_weight", "max_weight", "lot")
    },
}


def call(command: str, result: type[R], settings: Mapping[str, Setting], arguments: Mapping[str, Any]) -> R:
    """Run a command on the arguments of its function."""
    given = {k: v for k, v in arguments.items() if v is not None and k in settings}
    inputs = {k: v for k, v in arguments.items() if v is not None and k not in settings}
    request = _Request(command)
    request.join_undated(inputs, given, settings)
    for keyword, value in given.items():
        if settings[keyword].or_series and is_table(value) and is_table(inputs.get("data")):
            inputs["data"], given[keyword] = with_column(as_pandas(inputs["data"], "data"), value, keyword)
    for keyword, value in inputs.items():
        request.add_input(keyword, value)
    request.add_settings(given, settings)
    reply = _pool.exchange(request.header(), request.data())

    for message in reply.warnings:
        warn(message)
    if reply.failure == "interrupt":
        raise KeyboardInterrupt
    if reply.failure == "fault":
        raise SolverError(f"ellzero met a bug of its own; please report it: {reply.message}")
    if not reply.parts:
        raise InputError(reply.message)
    request.labels.settle(reply.parts["json"])
    answer = result(reply, request.labels)
    if request.observations is not None:
        answer._observe(request.observations)
    if reply.failure:
        error = InputError(reply.message)
        error.result = answer
        raise error
    if reply.interrupted:
        warn("interrupted: this is the best result so far")
    return answer


class _Request:
    """A request.Request of the Go side, as it is filled."""

    def __init__(self, command: str) -> None:
        self.command = command
        self.labels = Labels()
        self.observations: pd.DataFrame | None = None
        self._inputs: list[str] = []
        self._settings: dict[str, list[str]] = {}
        self._tables: dict[str, Grid] = {}
        self._config = self._stdin = ""
        self._folder = ""  # only if there is a path, so that tables need no working folder

    def header(self) -> dict[str, Any]:
        return {
            "command": self.command,
            "inputs": self._inputs,
            "settings": self._settings,
            "tables": {name: grid.shape() for name, grid in self._tables.items()},
            "folder": self._folder,
            "config": self._config,
            "stdin": self._stdin,
        }

    def data(self) -> list[memoryview]:
        return [cells.data for name in sorted(self._tables) for cells in self._tables[name].data]

    def join_undated(self, inputs: dict[str, Any], given: dict[str, Any], settings: Mapping[str, Setting]) -> None:
        """Make a series that has no dates to match on a column of the data with its index."""
        for keyword, value in given.items():
            if not (settings[keyword].or_column and is_table(value) and is_table(inputs.get("data"))):
                continue
            series, data = as_pandas(value, keyword), as_pandas(inputs["data"], "data")
            if series.ndim > 1 or series.index.dtype.kind not in "iu":
                continue
            if series.index.equals(data.index):
                given[keyword] = f"<{keyword}>"
                inputs["data"] = pd.concat([data, series.rename(given[keyword])], axis=1)
                if data.ndim > 1:
                    self.labels.name_axis(data.columns)  # whose type the joined columns have lost
            elif isinstance(series.index, pd.RangeIndex):  # other whole numbers may be dates
                raise InputError(f"{keyword} has no dates, and other rows than data: give both one index")

    def add_input(self, keyword: str, value: Any) -> None:
        if keyword == "fit" and isinstance(value, Regression):
            self._stdin = value.to_json()
            self._inputs.append("-")
            self.labels = value._labels.copy()
        elif keyword == "fit":
            self._inputs.append(
                self._path(keyword, value, "a result of regress or the path of its JSON, and then the data")
            )
        elif keyword == "model":
            self._inputs.append(self._path(keyword, value))
        else:
            self._inputs += self._sources(keyword, value, _INPUT_ROWS.get(self.command, "dates"))

    def add_settings(self, given: Mapping[str, Any], settings: Mapping[str, Setting]) -> None:
        keywords: dict[str, str] = {}
        # The data's tables go first, as their labels are those that the rest refer to.
        order = {"data": 0, "rules": 1}
        for keyword in sorted(given, key=lambda k: order.get(settings[k].file, len(order))):
            setting, value = settings[keyword], given[keyword]
            if (other := keywords.setdefault(setting.name, keyword)) != keyword:
                raise InputError(f"{keyword} is short for {other}: give one")
            if setting.file == "config":
                self._config = self._path(keyword, value)
                continue
            if setting.file == "output":
                texts = [self._path(keyword, item) for item in _several(value)]
            elif not setting.file and setting.refuses(value):
                cure = _MEANT.get(keyword, "give values, not a table" if setting.takes_several else "give one value")
                raise InputError(f"{keyword} is of type {type(value).__name__}: {cure}")
            elif not setting.file or (setting.or_column and (value in self.labels or not _is_source(value))):
                texts = setting.texts(value, self.labels)
            else:
                texts = self._sources(keyword, value, "dates" if setting.or_column else "names")
            if texts:
                self._settings[setting.name] = texts

    def _sources(self, keyword: str, value: Any, rows: Rows) -> list[str]:
        """Return the path or the name of each table in a value."""
        items, sources = _several(value), []
        for k, item in enumerate(items):
            where = f"{keyword}[{k}]" if len(items) > 1 else keyword
            if is_table(item):
                frame = _frame(keyword, as_pandas(item, where), rows)
                sources.append(f"<{where}>")
                self._tables[sources[-1]] = encode(frame, rows, self.labels, where)
                if rows == "observations":
                    self.observations = frame
            else:
                sources.append(self._path(where, item, "a DataFrame, a Series, an array or a path"))
        return sources

    def _path(self, keyword: str, value: object, wanted: str = "a path") -> str:
        if not isinstance(value, str | os.PathLike):
            raise InputError(f"{keyword} is of type {type(value).__name__}: give {wanted}")
        self._folder = os.getcwd()
        return os.path.expanduser(os.fsdecode(value))


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _is_source(value: object) -> bool:
    return is_table(value) or isinstance(value, str | os.PathLike)


def _frame(keyword: str, table: pd.DataFrame | pd.Series, rows: Rows) -> pd.DataFrame:
    """Give a Series the headers that its file would have."""
    if isinstance(table, pd.DataFrame):
        return table
    if rows != "names":
        return table.to_frame(keyword if table.name is None else table.name)
    column = table.name if isinstance(table.name, str) else _UNNAMED_COLUMNS.get(keyword)
    if column is None:
        cure = f"name it, as in {_NAMINGS[keyword]}" if keyword in _NAMINGS else "give a DataFrame"
        raise InputError(f"{keyword} is a Series whose name does not say which column it is: {cure}")
    frame = table.to_frame(column)
    if frame.index.nlevels == 1:
        frame = frame.rename_axis(_KEY_COLUMNS.get(keyword, "asset"))
    return frame
