"""A table in memory means what its file does."""

import decimal
import sys

import numpy as np
import pandas as pd
import pytest

import ellzero


def long(prices):
    return prices.rename_axis(columns="ticker").stack().rename("close").to_frame()


def fields(prices):
    volumes = (prices * 1000).round().astype(int)
    return pd.concat({"Close": prices, "Open": prices.shift().bfill(), "Volume": volumes}, axis=1)


def gaps(prices):
    return prices.mask(np.random.default_rng(0).random(prices.shape) < 0.01)


LAYOUTS = {
    "wide": lambda p: p,
    "by rows in memory": lambda p: pd.DataFrame(np.ascontiguousarray(p), p.index, p.columns, copy=False),
    "a view with steps": lambda p: p.iloc[::-1, ::2],
    "dates in a column": lambda p: p.reset_index(),
    "dates as text": lambda p: p.set_axis(p.index.strftime("%d %b %Y")),
    "dates as objects": lambda p: p.set_axis(p.index.date),
    "dates as numbers": lambda p: p.set_axis(p.index.strftime("%Y%m%d").astype(int)),
    "a time of day": lambda p: p.shift(16, "h"),
    "a zone": lambda p: p.tz_localize("America/New_York"),
    "midnight elsewhere, in UTC": lambda p: p.tz_localize("Asia/Tokyo").tz_convert("UTC"),
    "months": lambda p: p.set_axis(pd.period_range("1990-01", periods=len(p), freq="M")),
    "quarters": lambda p: p.set_axis(pd.period_range("1950Q1", periods=len(p), freq="Q")),
    "undated": lambda p: p.reset_index(drop=True),
    "returns": lambda p: p.pct_change(),
    "gaps": gaps,
    "nullable": lambda p: gaps(p).astype("Float64"),
    "objects": lambda p: gaps(p).astype("Float64").astype(object),
    "mixed types": lambda p: p.assign(B=(p["B"] * 100).astype(int), D=p["D"].astype(object), note="x"),
    "decimals": lambda p: p.assign(A=[decimal.Decimal(f"{v:.4f}") for v in p["A"]]),
    "transposed": lambda p: p.T,
    "long": long,
    "long in columns": lambda p: long(p).reset_index().astype({"ticker": "category"}),
    "fields above tickers": fields,
    "tickers above fields": lambda p: fields(p).swaplevel(axis=1).sort_index(axis=1),
    "a volume beside": lambda p: p.assign(Volume=(p["A"] * 1000).round()),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_frame_gives_the_weights_of_its_file(layout, prices, command, tmp_path):
    frame = LAYOUTS[layout](prices)
    frame.to_csv(tmp_path / "p.csv")
    want, got = command("portfolio p.csv -k 3 --threads 1"), ellzero.portfolio(frame, k=3, threads=1)
    assert len(got.weights) == 3
    assert got.weights.to_dict() == want["weights"]
    assert (got.objective, got.data) == (want["objective"], want["data"])


def test_a_mandate_of_frames_is_that_of_its_files(prices, command, tmp_path):
    names, random = prices.columns, np.random.default_rng(3)
    tables = {
        "loadings": pd.DataFrame(random.normal(size=(6, 2)), names, ["market", "size"]),
        "factor_cov": pd.DataFrame([[0.04, 0.01], [0.01, 0.02]], ["market", "size"], ["market", "size"]),
        "specific": pd.Series(0.2, names, name="volatility"),
        "mean": pd.Series(np.linspace(0.02, 0.1, 6), names, name="mean"),
        "benchmark": pd.Series(1 / 6, names, name="weight"),
        "assets": pd.DataFrame({"max_weight": [np.nan, 0.3] * 3, "group": list("xxyyzz")}, names),
        "groups": pd.DataFrame({"group": ["x"], "max_weight": [0.1]}),
        "exposures": pd.Series({"size": 0.05}, name="max_active"),
    }
    for keyword, table in tables.items():
        table.to_csv(tmp_path / f"{keyword}.csv")
    flags = " ".join(f"--{keyword.replace('_', '-')} {keyword}.csv" for keyword in tables)
    want = command(f"portfolio {flags} -k 4 --risk-tolerance 0.1 --threads 1")
    got = ellzero.portfolio(**tables, k=4, risk_tolerance=0.1, threads=1)
    assert got.weights.to_dict() == want["weights"]
    assert got.groups.loc["x", "weight"] <= 0.1 + 1e-9
    assert got.exposures.to_dict() == want["exposures"]


def test_a_regression_is_that_of_its_file(houses, command, tmp_path):
    houses = houses.assign(big=houses["area"] > 1, age=houses["age"].where(houses["age"] < 1.5))
    houses.to_csv(tmp_path / "h.csv", index=False)
    with pytest.warns(ellzero.EllzeroWarning, match="age"):
        got = ellzero.regress(houses, target="price", k=4, threads=1)
    assert got.coefficients.to_dict() == command("regress h.csv --target price -k 4 --threads 1")["coefficients"]


def test_a_target_may_be_a_series(houses):
    x, y = houses.drop(columns="price"), houses["price"]
    want = ellzero.regress(houses, target="price", k=2).coefficients.to_dict()
    for data, target, label in [
        (x, y, "price"),
        (x, y.iloc[::-1], "price"),
        (x, y.to_frame(), "price"),
        (houses, y, "price"),
        (x, y.rename("area"), "area (target)"),
        (x.reset_index(drop=True), y.to_numpy(), "target"),
        (x.set_axis([0] * len(x)), y.set_axis([0] * len(x)), "price"),
    ]:
        fit = ellzero.regress(data, target=target, k=2)
        assert (fit.target, fit.coefficients.to_dict()) == (label, want)
    assert ellzero.regress(x, target=y > 2, k=1, ridge=1).classes == [False, True]
    with pytest.warns(ellzero.EllzeroWarning, match="dropped 10 of 60 rows"):
        ellzero.regress(x, target=y.iloc[10:], k=2)
    for target, message in [(y.to_numpy(), "other rows"), (pd.concat([y, y]), "other rows"), (x, "has 4 columns")]:
        with pytest.raises(ellzero.InputError, match=message):
            ellzero.regress(x, target=target, k=2)
    with pytest.raises(ellzero.InputError, match="other rows"):
        ellzero.regress(x.set_axis(range(59, -1, -1)), target=y.to_numpy(), k=2)


def test_frames_and_paths_mix(prices, tmp_path, monkeypatch):
    want = ellzero.portfolio(prices, k=3).weights
    monkeypatch.chdir(tmp_path)  # after the process has started elsewhere
    prices[["C", "D"]].to_csv("middle.csv")
    got = ellzero.portfolio([prices[["A", "B"]], "middle.csv", prices["E"], prices["F"]], k=3).weights
    pd.testing.assert_series_equal(got, want)


def test_arrays_and_dicts():
    r = ellzero.portfolio(cov=np.diag([1.0, 3.0]), mean=np.array([0.1, 0.2]))
    assert r.weights.to_dict() == pytest.approx({0: 0.75, 1: 0.25})
    assert r.return_ == pytest.approx(0.125)
    r = ellzero.portfolio(cov={"a": {"a": 1, "b": 0}, "b": {"a": 0, "b": 3}}, benchmark={"b": 1})
    assert r.weights.to_dict() == pytest.approx({"b": 1})


def test_an_index_is_a_column_a_series_or_an_array(prices):
    returns = prices.pct_change().dropna()
    index = 0.25 * returns["B"] + 0.75 * returns["E"]
    for data, track in [
        (returns.assign(spx=index), "spx"),
        (returns, index),
        (returns.reset_index(drop=True), index.values),
    ]:
        assert ellzero.portfolio(data, track=track, k=2).weights.to_dict() == pytest.approx({"B": 0.25, "E": 0.75})
    assert ellzero.portfolio(returns, track=index.rename("S&P 500")).data["index"] == "S&P 500"
    with pytest.raises(ellzero.InputError, match="track has no dates"):
        ellzero.portfolio(returns, track=index.to_numpy())


def test_the_callers_frame_is_left_alone(prices):
    before = prices.copy()
    ellzero.portfolio(prices, benchmark=prices.iloc[0] * 0 + 1 / 6)
    pd.testing.assert_frame_equal(prices, before)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda p: p.assign(C=p["C"].where(p.index != "2023-01-04", np.inf)), r'\(2023-01-04\), column 4 \(C\): "inf"'),
        (lambda p: p.set_axis(list("AABCDE"), axis=1), "repeated"),
        (lambda p: p.iloc[:0], "data"),
        (lambda p: p.iloc[:, :0], "data has no columns"),
        (lambda p: p.assign(C=[[1]] * len(p)), "data holds a value"),
        (lambda p: p.astype(complex), "data"),
        (lambda p: np.zeros((2, 2, 2)), "data is no table"),
        (lambda p: 7, "data is of type int"),
        (lambda p: "absent.csv", "absent.csv"),
        (lambda p: "-", "no standard input"),
        (lambda p: None, "give a history, cov, loadings or sample"),
    ],
)
def test_bad_tables_are_refused(prices, spoil, message):
    with pytest.raises(ellzero.InputError, match=message):
        ellzero.portfolio(spoil(prices))


def test_an_unused_column_is_named(prices):
    with pytest.warns(ellzero.EllzeroWarning, match='^<assets>: did not use "esg"$'):
        ellzero.portfolio(prices, assets=pd.DataFrame({"max_weight": 0.5, "esg": 7.0}, prices.columns))


def test_a_series_must_say_which_rule_it_is(prices):
    caps = pd.Series(0.2, prices.columns)
    with pytest.raises(ellzero.InputError, match="assets is a Series whose name"):
        ellzero.portfolio(prices, assets=caps)
    assert ellzero.portfolio(prices, assets=caps.rename("max_weight"), k=5).weights.tolist() == pytest.approx([0.2] * 5)


def test_the_name_of_a_series_is_its_header(prices):
    halves = pd.Series({"A": 50.0, "B": 50.0})
    r = ellzero.portfolio(
        prices, benchmark=halves.rename("weight (%)"), mean=pd.Series(5, prices.columns, name="mean (%)")
    )
    assert r.weights.to_dict() == pytest.approx({"A": 0.5, "B": 0.5})
    assert r.return_ == pytest.approx(0.05)
    worth = pytest.approx(50 * prices.iloc[-1, :2].sum())
    for name in (None, "quantity", prices.index[-1]):
        assert ellzero.rebalance(prices, holdings=halves.rename(name), k=1).value == worth
    for name in ("value", "weight"):
        with pytest.raises(ellzero.InputError, match="no header that names a column of shares"):
            ellzero.rebalance(prices, holdings=halves.rename(name))


def test_an_index_without_dates_may_have_lost_rows(prices):
    returns = pd.DataFrame(prices.pct_change().to_numpy()).drop([0, 5, 7])
    weights = ellzero.portfolio(returns, track=returns[3], k=1, periods_per_year=252).weights
    pd.testing.assert_index_equal(weights.index, pd.Index([3]))


@pytest.mark.skipif(sys.platform == "win32", reason="a folder in use cannot be removed")
def test_only_paths_need_a_working_folder(prices, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prices["A"].rename("spx").to_csv("index.csv")
    assert ellzero.portfolio(prices, track="index.csv", k=1).weights.index.tolist() == ["A"]
    (tmp_path / "index.csv").unlink()
    tmp_path.rmdir()
    assert ellzero.portfolio(prices.assign(spx=prices["A"]), track="spx", k=1).weights.index.tolist() == ["A"]
