"""Python's values as the text of a request's settings."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ._labels import Labels, spell


class Setting(NamedTuple):
    """What a request.Setting of the Go side takes. The values are checked there."""

    name: str
    kind: str
    file: str = ""
    or_column: bool = False
    repeatable: bool = False
    csv: bool = False
    separator: str = ""
    or_series: bool = False

    @property
    def takes_several(self) -> bool:
        """Whether a sequence is a value of it."""
        return self.repeatable or bool(self.separator)

    def refuses(self, value: object) -> bool:
        """Report whether a value has more dimensions than this takes, so that its text would mean nothing."""
        if isinstance(value, Mapping):
            return not self.repeatable
        if isinstance(value, list):
            return not self.takes_several
        return isinstance(value, pd.DataFrame | pd.Series | np.ndarray) and value.ndim > int(self.takes_several)

    def texts(self, value: Any, labels: Labels) -> list[str]:
        """Return the values of the flag that a keyword's value stands for."""
        if self.kind == "text":
            return self._names(value, labels)
        if self.repeatable:
            return _entries(value, labels)
        if self.kind == "duration" and isinstance(value, datetime.timedelta | np.timedelta64):
            value = pd.Timedelta(value).total_seconds()
        return [_joined(value, self.separator) if self.separator else spell(value)]

    def _names(self, value: Any, labels: Labels) -> list[str]:
        if not self.repeatable:
            return [labels.name(value)]
        if isinstance(value, str) and value not in labels:
            return [value]  # which may be a list with commas
        items = value if _is_several(value) and value not in labels else [value]
        names = [labels.name(item) for item in items]
        return ['"' + name.replace('"', '""') + '"' for name in names] if self.csv else names


def _is_several(value: object) -> bool:
    return isinstance(value, Iterable) and bool(pd.api.types.is_list_like(value))


def _joined(value: Any, separator: str) -> str:
    """Spell (None, 2) as :2, and [5, 10] as 5,10."""
    if not _is_several(value):
        return spell(value)
    return separator.join("" if item is None else spell(item) for item in value)


def _entries(value: Any, labels: Labels) -> list[str]:
    """Spell {"price": (None, 0)} as price=:0. A pair of numbers is one entry."""
    if isinstance(value, Mapping | pd.Series):
        return [f"{labels.name(key)}={_joined(item, ':')}" for key, item in value.items()]
    items = list(value) if _is_several(value) else [value]
    if all(isinstance(item, str) and (":" in item or "=" in item) for item in items):
        return items
    return [_joined(items, ":")]
