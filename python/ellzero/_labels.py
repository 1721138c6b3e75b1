"""Labels of any type go to the solver as names, and come back as they were."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

_QUOTED_INTEGER = re.compile(r'"(-?\d{1,18})"')

# The periods that a file can spell. Any other goes by its last day.
_CALENDAR_PERIODS = ("M", "Q-DEC", "Y-DEC", "A-DEC")


def spell(value: object) -> str:
    """Return a value as a flag or a cell of a file would have it."""
    if isinstance(value, str):
        return str.__str__(value)  # the text of an enum, and not its name
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, pd.Period) and value.freqstr not in _CALENDAR_PERIODS:
        start, end = value.start_time, value.end_time
        return spell(end.normalize() if end - start > pd.Timedelta(hours=23) else start)
    if isinstance(value, tuple):
        return " / ".join(filter(None, map(spell, value)))
    return str(value)


def _visible(text: str) -> str:
    """Return what the solver keeps of a name, as it would of one in a file."""
    if text.isascii() and text.isprintable():
        return text.strip()
    text = "".join(" " if c.isspace() or unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    unseen = "".join(c for c in text if unicodedata.category(c) == "Cf")
    return unicodedata.normalize("NFC", text.strip(" " + unseen))


class Labels:
    """The labels of one call's tables.

    A label's name is its text, so that it matches the same name in a file. Labels of
    one axis that would read alike, as 1 and "1" do, are told apart by a number.
    """

    def __init__(self) -> None:
        self._names: dict[Hashable, str] = {}
        self._labels: dict[str, Hashable] = {}
        self._axes: list[tuple[pd.Index, dict[str, int]]] = []
        self._numbers: list[np.ndarray[Any, Any]] = []
        self.classes: dict[str, Hashable] = {}
        self.dates: pd.Index | None = None

    def __contains__(self, label: object) -> bool:
        try:
            # True equals 1, but it is no spelling of that label.
            return not isinstance(label, bool | np.bool_) and label in self._names
        except TypeError:
            return False

    def copy(self) -> Labels:
        """Return these labels, for another call to add its own to."""
        other = Labels()
        other._names, other._labels = dict(self._names), dict(self._labels)
        other.classes = self.classes
        return other

    def name(self, label: Hashable) -> str:
        """Return the name by which a keyword or a cell refers to a label."""
        return self._names[label] if label in self else spell(label)

    def name_axis(self, axis: pd.Index) -> list[str]:
        """Return a name for each label. Only equal labels share one."""
        labels = axis.tolist()
        fresh = {x: _visible(spell(x)) or "(blank)" for x in labels if x not in self._names}
        taken = {self._names[x] for x in labels if x in self._names}
        # A label that is its own text has the first claim to it.
        for label in sorted(fresh, key=lambda x: not isinstance(x, str) or x != fresh[x]):
            name, count = fresh[label], 1
            while name in taken:
                count += 1
                name = f"{fresh[label]} ({count})"
            taken.add(name)
            self._names[label] = name
            self._labels.setdefault(name, label)
        names = [self._names[x] for x in labels]
        self._axes.append((axis, {name: k for k, name in enumerate(names)}))
        return names

    def name_cells(self, values: Iterable[Hashable]) -> list[str]:
        """Return the text of each value of a column, which may hold labels."""
        names = []
        for value in values:
            names.append(self.name(value))
            if value not in self and (not isinstance(value, str) or value != _visible(value)):
                self._labels.setdefault(_visible(names[-1]), value)
        return names

    def name_classes(self, values: Iterable[Hashable]) -> None:
        """Remember the values of a target, apart from the labels of the columns."""
        self.classes = {_visible(self.name(value)): value for value in values}

    def note_numbers(self, columns: np.ndarray[Any, Any]) -> None:
        """Remember columns that the solver may take for names, until `settle`."""
        self._numbers.append(columns)

    def settle(self, report: str) -> None:
        """Keep the codes that a report has as names. A column of them is of floats if it has a gap."""
        unknown = [int(name) for name in set(_QUOTED_INTEGER.findall(report)) if name not in self._labels]
        for columns in self._numbers if unknown else ():
            codes = columns[:, ~(np.floor(columns) < columns).any(axis=0)]
            for code in np.intersect1d(codes, unknown).astype(np.int64).tolist():
                self._labels.setdefault(str(code), code)
        self._numbers = []

    def label(self, name: str) -> Hashable:
        """Return the label that has a name. A name from a file is its own label."""
        return self._labels.get(name, name)

    def index(self, names: Iterable[str]) -> pd.Index:
        """Return the labels of names, as part of the index that they came from."""
        names = list(names)
        for axis, places in self._axes:
            if all(name in places for name in names):
                return axis.take([places[name] for name in names])
        return pd.Index([self.label(name) for name in names], tupleize_cols=False)

    def date_index(self, names: list[str]) -> pd.Index:
        """Return a run of the solver's dates as those of the history, with their zone or period."""
        dates = pd.DatetimeIndex([pd.Timestamp(name.replace("-Q", "Q")) for name in names])
        own = self.dates
        if own is None:
            return dates
        if isinstance(own, pd.PeriodIndex):
            return dates.to_period(own.freqstr).rename(own.name)
        spellings: list[tuple[pd.Index, pd.Index]]
        if isinstance(own, pd.DatetimeIndex):
            # A daily stamp stands for its day, or for the next if it is a midnight elsewhere.
            clock = own.tz_localize(None)
            spellings = [(clock.floor("s"), dates), (clock.floor("D"), dates), (clock.ceil("D"), dates)]
        else:
            texts = own.map(spell)
            spellings = [(texts, pd.Index(names)), (texts, pd.Index([name.replace("-", "") for name in names]))]
        for known, wanted in spellings:
            if known.is_unique and (places := known.get_indexer(wanted)).min(initial=0) >= 0:
                return own.take(places)
        return dates
