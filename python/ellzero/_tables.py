"""Data frames as the typed columns of the solver's tables."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from ._errors import InputError
from ._labels import Labels, spell

Rows: TypeAlias = Literal["dates", "names", "observations"]
"""What the index of a table holds. That of observations is not sent."""

_EXACT_INTEGERS = 2**53


@dataclass
class Grid:
    """A table.Grid of the Go side, with the data of its blocks kept apart."""

    rows: int
    header: list[str] = field(default_factory=list)
    levels: list[list[str]] = field(default_factory=list)
    blocks: list[dict[str, Any]] = field(default_factory=list)
    data: list[np.ndarray[Any, Any]] = field(default_factory=list)

    def shape(self) -> dict[str, Any]:
        """Return all but the data."""
        return {key: value for key, value in vars(self).items() if key != "data"}

    def add(self, kind: str, cells: np.ndarray[Any, Any], texts: list[str] | None = None) -> None:
        """Add one column or several. Contiguous cells of the right type are not copied."""
        cells = cells.astype("<f8" if kind == "number" else "<i8", copy=False)
        columns, by_row = (cells.shape[1] if cells.ndim == 2 else 1), cells.flags.c_contiguous
        self.blocks.append({"kind": kind, "columns": columns, "by_row": by_row, "texts": texts})
        self.data.append(cells.ravel("C" if by_row else "F"))


def is_table(value: object) -> bool:
    """Report whether a value is a table in memory."""
    return isinstance(value, pd.DataFrame | pd.Series | np.ndarray | Mapping)


def as_pandas(value: Any, keyword: str) -> pd.DataFrame | pd.Series:
    """Return a table in memory as pandas would label it."""
    if isinstance(value, pd.DataFrame | pd.Series):
        return value
    try:
        if isinstance(value, Mapping) and not any(map(pd.api.types.is_list_like, value.values())):
            return pd.Series(value)
        if isinstance(value, np.ndarray) and value.ndim == 1 and not value.dtype.names:
            return pd.Series(value)
        return pd.DataFrame(value, copy=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"{keyword} is no table ({error}): give a DataFrame") from None


def with_column(data: pd.DataFrame | pd.Series, value: Any, keyword: str) -> tuple[pd.DataFrame, Hashable]:
    """Return the data with a column that is matched to its rows by label, and that column's label."""
    frame, given = pd.DataFrame(data), pd.DataFrame(as_pandas(value, keyword))
    if given.shape[1] != 1:
        raise InputError(f"{keyword} has {given.shape[1]} columns: give one, as a Series")
    column = given.iloc[:, 0]
    if not column.index.equals(frame.index):
        # An array's row numbers would match the labels of a shuffled frame, and match them wrongly.
        if isinstance(value, np.ndarray) or not column.index.is_unique or not frame.index.isin(column.index).any():
            raise InputError(f"{keyword} has other rows than data: give a Series with the index of data")
        column = column.reindex(frame.index)
    name = column.name if isinstance(value, pd.DataFrame) else getattr(value, "name", None)
    label = keyword if name is None else name
    labels = frame.columns.tolist()
    if label in labels and frame.iloc[:, labels.index(label)].equals(column):
        return frame, label
    while label in labels:  # as a shifted copy of a predictor keeps its name
        label = f"{spell(label)} ({keyword})"
    joined = pd.concat([frame, column], axis=1)
    return joined.set_axis(pd.Index([*labels, label], dtype=object, tupleize_cols=False), axis=1), label


def encode(frame: pd.DataFrame, rows: Rows, labels: Labels, keyword: str) -> Grid:
    """Return a frame as the grid that means what its CSV file would."""
    if frame.columns.empty:
        raise InputError(f"{keyword} has no columns: give a table with values in it")
    grid = Grid(len(frame))
    try:
        labelled = rows == "names" and _holds_labels(frame, labels)
        names = labels.name_axis(frame.columns)
        if labelled:
            grid.header.append(_title(frame.index.name))
            grid.add("label", np.arange(len(frame)), labels.name_axis(frame.index))
        elif rows != "observations":
            _add_levels(grid, frame.index, labels)
        if rows == "dates" and labels.dates is None:
            labels.dates = _dates(frame).unique()
        if rows == "dates" and isinstance(frame.columns, pd.MultiIndex):
            # One level may name fields, such as Close, and then another names the assets.
            for k in range(frame.columns.nlevels):
                level = frame.columns.get_level_values(k)
                labels.name_axis(level.unique().drop("", errors="ignore"))
                grid.levels.append(grid.header + [labels.name(x) for x in level])
        grid.header += names
        _add_columns(grid, frame, labels)
    except TypeError as error:
        raise InputError(
            f"{keyword} holds a value that is no number, date or text ({error}): give one in a cell"
        ) from None
    return grid


def _dates(frame: pd.DataFrame) -> pd.Index:
    """Return the labels that a result's dates are looked up in: the first that are of times, or else the index."""
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    timed = (axis for axis in levels if isinstance(axis, pd.DatetimeIndex | pd.PeriodIndex))
    return next(timed, levels[0])


def _title(name: object) -> str:
    return "" if name is None else spell(name)


def _add_levels(grid: Grid, index: pd.Index, labels: Labels) -> None:
    for k, name in enumerate(index.names):
        grid.header.append(_title(name))
        _add_columns(grid, pd.DataFrame({k: index.get_level_values(k)}), labels)


def _holds_labels(frame: pd.DataFrame, labels: Labels) -> bool:
    """Tell an index of names from row numbers, and from columns that were made an index."""
    index = frame.index
    if isinstance(index, pd.MultiIndex):
        # Levels that name known assets are columns, as the asset and day of a tax lot are.
        return any(x in labels for x in index) or not any(x in labels for level in index.levels for x in level)
    if index.name is not None or index.dtype.kind not in "iu":
        return True
    if set(index) == set(frame.columns):
        return True
    return all(x in labels for x in index) and not _may_be_row_numbers(frame, labels)


def _may_be_row_numbers(frame: pd.DataFrame, labels: Labels) -> bool:
    """Report whether a named column could hold the labels, which the numbers of a default index only resemble."""
    if frame.shape[1] == 1 or not frame.index.equals(pd.RangeIndex(len(frame))):
        return False
    return any(isinstance(name, str) and all(x in labels for x in column) for name, column in frame.items())


def _add_columns(grid: Grid, frame: pd.DataFrame, labels: Labels) -> None:
    start = 0
    for dtype, run in itertools.groupby(frame.dtypes.tolist()):
        stop = start + len(list(run))
        part = frame if stop - start == frame.shape[1] else frame.iloc[:, start:stop]
        start = stop
        numbers = _numbers(part, dtype) if dtype.kind in "fiu" else None
        if numbers is not None:
            grid.add("number", numbers)
            labels.note_numbers(numbers)
        elif dtype.kind == "M" and isinstance(dtype, np.dtype):
            grid.add("date", part.to_numpy().astype("datetime64[s]").view(np.int64))
        else:
            for j in range(part.shape[1]):
                column = part.iloc[:, j]
                if pd.api.types.infer_dtype(column) == "floating":  # objects, as a transposed mixed frame has
                    grid.add("number", column.to_numpy(np.float64, na_value=np.nan))
                else:
                    codes, values = pd.factorize(column)
                    grid.add("text", codes, labels.name_cells(values.tolist()))


def _numbers(part: pd.DataFrame, dtype: Any) -> np.ndarray[Any, Any] | None:
    """Return columns as floats, or None for whole numbers that would lose digits."""
    if isinstance(dtype, np.dtype):
        numbers: np.ndarray[Any, Any] = part.to_numpy(np.float64)
    else:
        numbers = part.to_numpy(np.float64, na_value=np.nan)
    if dtype.kind != "f" and (np.abs(numbers) >= _EXACT_INTEGERS).any():
        return None
    return numbers
