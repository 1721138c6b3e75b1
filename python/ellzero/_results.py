"""The result of each command, with its fields as pandas objects."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._labels import Labels
from ._report import Field, Result

Record = dict[str, Any]

# The columns that count. JSON writes any whole figure as an integer, but the others are floats.
_COUNTS = {
    "assets",
    "eligible",
    "holdings",
    "k",
    "max_assets",
    "max_trades",
    "period",
    "periods_held",
    "predictors",
    "trade_count",
    "trades",
}


def _named(name: str) -> Field[pd.Series]:
    """Return a field that maps names to numbers."""
    return Field(lambda labels, values: _series(labels, values or {}, name))


def _series(labels: Labels, values: Mapping[str, float | None], name: str) -> pd.Series:
    return pd.Series(list(values.values()), labels.index(values), np.float64, name)


def _frame(records: Iterable[Record] | None, *always: str, without: str = "") -> pd.DataFrame:
    """Return a row for each record. A null is NaN, and an empty frame still has columns."""
    rows = copy.deepcopy([{k: v for k, v in r.items() if k != without} for r in records or ()])
    columns = dict.fromkeys([*always, *(key for row in rows for key in row)])
    cells = [[np.nan if row.get(key) is None else row[key] for key in columns] for row in rows]
    frame = pd.DataFrame(cells, columns=list(columns))
    return frame.astype({key: np.float64 for key in frame.select_dtypes("integer") if key not in _COUNTS})


def _keyed(key: str, *always: str, without: str = "") -> Callable[[Labels, Any], pd.DataFrame]:
    """Return a conversion of records to a frame, indexed by the labels under a key."""

    def convert(labels: Labels, records: Any) -> pd.DataFrame:
        frame = _frame(records, key, *always, without=without)
        index = labels.index(frame.pop(key))
        return frame.set_axis(index if any(index.names) else _titled(index, key))

    return convert


def _titled(index: pd.Index, name: str) -> pd.Index:
    return index.rename(name) if index.nlevels == 1 else index


def _stacked(labels: Labels, rows: list[Mapping[str, float] | None], index: pd.Index) -> pd.DataFrame:
    """Return a column for each name in any row, with 0 where a row lacks it and NaN for no row."""
    names = dict.fromkeys(name for row in rows for name in row or ())
    cells = [[np.nan if row is None else row.get(name, 0.0) for name in names] for row in rows]
    return pd.DataFrame(cells, index, labels.index(names), np.float64)


def _labelled(labels: Labels, name: str | None) -> Hashable:
    return None if name is None else labels.label(name)


def _classes(labels: Labels, names: list[str] | None) -> list[Hashable] | None:
    return None if names is None else [labels.classes.get(name, name) for name in names]


def _class(labels: Labels, name: str | None) -> Hashable:
    return None if name is None else labels.classes.get(name, name)


def _listed(labels: Labels, items: list[str] | None) -> list[str]:
    return list(items or ())


class _Timed(Result):
    status: Field[str] = Field()
    """One of optimal, feasible, infeasible, unbounded and unknown."""
    stop: Field[str] = Field()
    """Why the solve ended, such as gap closed or time limit."""
    seconds: Field[float] = Field()


class _Solved(_Timed):
    objective: Field[float | None] = Field()
    bound: Field[float | None] = Field()
    """A proved bound on the best objective, if there is one."""
    gap: Field[float | None] = Field()
    method: Field[str] = Field()
    conflict: Field[list[str]] = Field(_listed)
    """Rules that cannot hold together, if the status is infeasible."""


class Portfolio(_Solved):
    """The result of `portfolio`. Figures are yearly where the period is known."""

    weights = _named("weight")
    """The holdings alone."""
    risk_shares = _named("risk_share")
    active_weights = _named("active_weight")
    exposures = _named("exposure")
    active_exposures = _named("active_exposure")
    factor_shares = _named("factor_share")
    trades = Field(_keyed("asset", "from", "to", "change"))
    groups = Field(_keyed("group", "weight", "assets"))
    return_: Field[float | None] = Field()
    variance: Field[float | None] = Field()
    volatility: Field[float | None] = Field()
    sharpe: Field[float | None] = Field()
    tracking_error: Field[float | None] = Field()
    excess_return: Field[float | None] = Field()
    cvar: Field[float | None] = Field()
    net: Field[float | None] = Field()
    gross: Field[float | None] = Field()
    turnover: Field[float | None] = Field()
    binding: Field[list[str]] = Field(_listed)
    advice: Field[list[str]] = Field(_listed)
    before: Field[Record | None] = Field()
    """The same figures for the weights as they were."""
    holdout: Field[Record | None] = Field()
    data: Field[Record] = Field()


class Rebalance(Portfolio):
    """The result of `rebalance`."""

    orders = Field(_keyed("asset", "shares", "price", "cost", without="lots"))
    """A row for each order. Shares are negative to sell."""
    shares = _named("shares")
    """What is held after the orders."""
    value: Field[float | None] = Field()
    cash: Field[float | None] = Field()
    costs: Field[float | None] = Field()
    fees: Field[float | None] = Field()
    tax: Field[float | None] = Field()
    gain: Field[float | None] = Field()

    @property
    def lots(self) -> pd.DataFrame:
        """A row for each tax lot that the orders sell from."""
        orders = self._fields["orders"]
        lots = [{"asset": o["asset"], **lot} for o in orders for lot in o.get("lots", ())]
        frame = _keyed("asset", "acquired", "basis", "shares", "long_term", "gain")(self._labels, lots)
        return frame.assign(acquired=pd.to_datetime(frame["acquired"]))


class Frontier(_Timed):
    """The result of `frontier`."""

    points = Field(lambda _, points: _frame(points, without="weights"))
    """A row for each point, with its limit, status and figures."""
    varies: Field[str] = Field()
    data: Field[Record] = Field()

    @property
    def weights(self) -> pd.DataFrame:
        """A row for each point, and a column for each asset that any of them holds. NaN is no solution."""
        rows = [None if point["objective"] is None else point["weights"] for point in self._fields["points"]]
        return _stacked(self._labels, rows, pd.RangeIndex(len(rows)))


class Backtest(_Timed):
    """The result of `backtest`. An undated history is indexed by the periods that had ended."""

    window: Field[int] = Field()
    risk: Field[Record] = Field()
    """The risk that the solves promised, and that which was realised."""
    data: Field[Record] = Field()

    @property
    def value(self) -> pd.DataFrame:
        """What 1 has become in the portfolio, in equal weights and in any index."""
        values = {name: figures["value"] for name, figures in self._strategies().items()}
        frame = pd.DataFrame(values, dtype=np.float64)
        if self._fields["dates"]:
            return frame.set_axis(self._labels.date_index(self._fields["dates"]))
        return frame.set_axis(pd.Index(frame.index + self.window, name="period"))

    @property
    def performance(self) -> pd.DataFrame:
        """A row of figures for each column of `value`."""
        strategies = self._strategies()
        return _frame(strategies.values(), without="value").set_axis(list(strategies))

    @property
    def rebalancings(self) -> pd.DataFrame:
        """A row for each date on which weights were chosen."""
        records = self._fields["rebalancings"]
        frame = _frame(records, "period", "date", without="weights")
        return frame.drop(columns="date").set_axis(self._when(records))

    @property
    def weights(self) -> pd.DataFrame:
        """A row for each rebalancing, and a column for each asset that was ever held."""
        records = self._fields["rebalancings"]
        return _stacked(self._labels, [r["weights"] for r in records], self._when(records))

    @property
    def delistings(self) -> pd.DataFrame:
        """A row for each holding whose prices ended."""
        records = self._fields["delistings"]
        frame = _keyed("asset", "period", "date", "weight")(self._labels, records)
        return frame.assign(date=self._when(records)) if self._fields["dates"] else frame

    def _strategies(self) -> dict[str, Record]:
        names = ("portfolio", "equal_weights", "index")
        return {name: self._fields[name] for name in names if self._fields[name]}

    def _when(self, records: list[Record]) -> pd.Index:
        if self._fields["dates"]:
            dates = self._labels.date_index(self._fields["dates"])
            return dates.take([record["period"] - self.window for record in records])
        return pd.Index([int(record["period"]) for record in records], name="period")


class Regression(_Solved):
    """The result of `regress`, which `predict` applies to new rows."""

    coefficients = _named("coefficient")
    """The chosen predictors alone. The dummy of a level is called column=level."""
    odds_ratios = _named("odds_ratio")
    intercept: Field[float] = Field()
    k: Field[int] = Field()
    loss: Field[str] = Field()
    target = Field(_labelled)
    classes = Field(_classes)
    """The two values of a logistic fit's target, with the positive one second."""
    positive_class = Field(_class)
    explained: Field[float | None] = Field()
    rss: Field[float | None] = Field()
    deviance: Field[float | None] = Field()
    bic: Field[float | None] = Field()
    in_sample: Field[Record | None] = Field()
    cross_validated: Field[Record | None] = Field()
    path = Field(lambda _, sizes: _frame(sizes, "k", without="coefficients").set_index("k"))
    """A row for each size, if several were solved."""
    data: Field[Record] = Field()

    def _observe(self, data: pd.DataFrame) -> None:
        if "classes" in self._fields:
            column = [self._labels.name(x) for x in data.columns].index(self._fields["target"])
            self._labels.name_classes(data.iloc[:, column].dropna().drop_duplicates().tolist())

    @property
    def path_coefficients(self) -> pd.DataFrame:
        """A row for each size of `path`, and a column for each predictor that any has."""
        rows = [size["coefficients"] for size in self._fields.get("path", ())]
        return _stacked(self._labels, rows, self.path.index)


class Prediction(Result):
    """The result of `predict`, on the index of its data. A file's rows go by name or line."""

    target = Field(_labelled)
    classes = Field(_classes)
    positive_class = Field(_class)
    error: Field[Record | None] = Field()
    """How far the predictions are from the target, if the data has that."""
    _rows: pd.Index | None = None

    def _observe(self, data: pd.DataFrame) -> None:
        self._rows = data.index

    @property
    def predictions(self) -> pd.Series:
        """The target or its class, and missing where a predictor is."""
        values = self._column("prediction")
        if self.classes is None:
            return values.astype(np.float64)
        return values.map(dict(zip(self._fields["classes"], self.classes, strict=True)))

    @property
    def probabilities(self) -> pd.Series:
        """The probability of the positive class, for a logistic fit."""
        return self._column("probability").astype(np.float64)

    def _column(self, key: str) -> pd.Series:
        rows = self._fields["predictions"]
        lines = pd.Index([row["line"] for row in rows], name="line")
        values = pd.Series([row.get(key) for row in rows], lines, object, key)
        if self._rows is not None:  # line 1 is the header, and a row of blanks is no line
            return values.reindex(range(2, 2 + len(self._rows))).set_axis(self._rows)
        if all("name" in row for row in rows):
            return values.set_axis([row["name"] for row in rows])
        return values


class Correlation(_Solved):
    """The result of `nearest_corr`."""

    rank: Field[int | None] = Field()

    @property
    def factors(self) -> pd.DataFrame:
        """A row of loadings for each name."""
        factors = self._fields["factors"] or []
        return pd.DataFrame(factors, self._labels.index(self._fields["names"] if factors else ()))

    @property
    def matrix(self) -> pd.DataFrame:
        """The correlation matrix: the factors times their transpose."""
        factors = self.factors
        product = factors.to_numpy(np.float64) @ factors.to_numpy(np.float64).T
        np.fill_diagonal(product, 1.0)  # which it is but for round-off
        return pd.DataFrame(product.clip(-1.0, 1.0), factors.index, factors.index)


class Solution(_Solved):
    """The result of `solve`."""

    values = _named("value")
    """The variables that are not zero."""
    sense: Field[str] = Field()
