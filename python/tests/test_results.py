"""Each command's result, as pandas objects and as renderings."""

import copy
import html
import importlib.metadata
import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import ellzero

MODEL = "Maximize\n x + 2 y + 3 z\nSubject To\n c: x + y + z <= 3\nBounds\n x <= 1\n y <= 1\n z <= 1\nEnd\n"


@pytest.fixture
def model(tmp_path):
    (tmp_path / "m.lp").write_text(MODEL)
    return tmp_path / "m.lp"


def test_a_portfolio_agrees_with_numpy(prices):
    r = ellzero.portfolio(prices, max_assets=3, assets=pd.Series({"A": 1.0}, name="current"))
    cov = prices.pct_change().cov().loc[r.weights.index, r.weights.index] * 252
    assert (r.status, r.solved, r.interrupted, len(r.weights)) == ("optimal", True, False, 3)
    assert r.volatility == pytest.approx(np.sqrt(r.weights @ cov @ r.weights))
    assert r.bound <= r.objective == pytest.approx(r.variance / 2)
    assert r.trades["to"].loc[r.weights.index].tolist() == r.weights.tolist()
    assert r.return_ == r["return"]
    assert r.found_seconds == r["found_seconds"]


def test_the_version_is_that_installed():
    assert ellzero.__version__ == importlib.metadata.version("ellzero")


def test_infeasibility_is_a_status(prices):
    r = ellzero.portfolio(prices, max_assets=2, max_weight=0.1)
    assert (r.status, r.solved, r.objective) == ("infeasible", False, None)
    assert r.weights.empty
    assert sorted(r.conflict) == ["max-weight"]
    with pytest.raises(ellzero.InputError, match="no solution"):
        r.to_csv()


def test_orders_and_lots(prices):
    lots = pd.DataFrame(
        {
            "asset": "A",
            "shares": [60, 40],
            "basis": [50.0, 60.0],
            "acquired": pd.to_datetime(["2020-01-02", "2021-05-06"]),
        }
    )
    r = ellzero.rebalance(prices, holdings=lots, cash=1000, tax_rates=(0, 0), max_weight=0.3, date=prices.index[-1])
    after = r.orders["shares"].add(pd.Series({"A": 100}), fill_value=0)
    assert after.to_dict() == r.shares.to_dict()
    assert r.cash == pytest.approx(1000 - r.orders["shares"] @ prices.iloc[-1][r.orders.index], abs=0.05)
    assert r.lots["shares"].sum() == -r.orders.loc["A", "shares"]
    assert r.lots["acquired"].iloc[0] == pd.Timestamp("2020-01-02")
    # These happen to be whole here.
    assert {*r.orders.dtypes[["shares", "cost"]], r.lots.dtypes["basis"]} == {np.dtype(float)}


def test_a_frontier(prices):
    r = ellzero.frontier(prices, k_range=range(1, 4), max_weight=0.6)
    assert r.points["status"].tolist() == ["infeasible", "optimal", "optimal"]
    assert r.weights.iloc[0].isna().all()
    assert (r.weights > 0).sum(axis=1).tolist() == [0, 2, 3]
    assert r.points["volatility"].dtype == np.float64


def test_a_backtest(prices):
    r = ellzero.backtest(prices, window=200, every=30, k=2)
    first = r.weights.iloc[0]
    growth = prices.iloc[230] / prices.iloc[200]
    assert r.value.loc[prices.index[230], "portfolio"] == pytest.approx(first @ growth[first.index])
    assert r.performance.loc["portfolio", "total_return"] == pytest.approx(r.value["portfolio"].iloc[-1] - 1)
    assert r.rebalancings["period"].to_dict() == {prices.index[200]: 200, prices.index[230]: 230}
    assert ellzero.backtest(prices.to_numpy(), window=200, every=30, k=2).weights.index.tolist() == [200, 230]


def test_a_fit_predicts_from_memory_a_pickle_and_a_file(houses, tmp_path):
    fit = ellzero.regress(houses, target="price", k=range(1, 4))
    assert fit.coefficients.to_dict() == pytest.approx({"area": 3, "side=south": 5}, abs=0.02)
    assert (fit.path_coefficients != 0).sum(axis=1).to_dict() == {1: 1, 2: 2, 3: 3}
    fit.to_json(tmp_path / "fit.json")
    new = pd.DataFrame({"area": [1, np.nan, 2, np.nan], "side": ["north", None, "south", None]}, list("wxyz"))
    for saved in (fit, pickle.loads(pickle.dumps(fit)), tmp_path / "fit.json"):
        got = ellzero.predict(saved, new).predictions
        assert got.to_dict() == pytest.approx({"w": 3, "x": np.nan, "y": 11, "z": np.nan}, abs=0.05, nan_ok=True)
    with pytest.raises(ellzero.InputError, match="fit is of type DataFrame"):
        ellzero.predict(new, fit)


def test_a_model(model):
    r = ellzero.solve(model, k=2)
    assert (r.objective, r.values.to_dict()) == (5, {"y": 1, "z": 1})
    assert r._repr_html_() is None


CALLS = {
    "portfolio": lambda p, h, m: ellzero.portfolio(p, k=2),
    "no portfolio": lambda p, h, m: ellzero.portfolio(p, k=2, max_weight=0.1),
    "rebalance": lambda p, h, m: ellzero.rebalance(p, cash=1e4, k=2),
    "no orders": lambda p, h, m: ellzero.rebalance(p, cash=1e4, k=2, max_weight=0.1),
    "sample account": lambda p, h, m: ellzero.rebalance(sample=True, effort=0.01),
    "frontier": lambda p, h, m: ellzero.frontier(p, points=3),
    "no frontier": lambda p, h, m: ellzero.frontier(p, k=2, max_weight=0.1),
    "backtest": lambda p, h, m: ellzero.backtest(p, window=200, k=2, index="F"),
    "no backtest": lambda p, h, m: ellzero.backtest(p, window=200, k=2, max_weight=0.1),
    "regress": lambda p, h, m: ellzero.regress(h, target="side", k=1),
    "predict": lambda p, h, m: ellzero.predict(ellzero.regress(h, target="side", k=1), h),
    "nearest_corr": lambda p, h, m: ellzero.nearest_corr(p.corr(), rank=2),
    "solve": lambda p, h, m: ellzero.solve(m),
}


@pytest.mark.filterwarnings("ignore::ellzero.EllzeroWarning")
@pytest.mark.parametrize("call", CALLS)
def test_every_attribute_reads_and_pickles(call, prices, houses, model):
    r = CALLS[call](prices, houses, model)
    assert {key: r[key] for key in r} == json.loads(r.to_json())
    assert {*r.to_dict()} - {"return"} <= {*dir(r)}
    for twin in (pickle.loads(pickle.dumps(r)), copy.deepcopy(r)):
        assert (repr(twin), twin._repr_html_()) == (repr(r), r._repr_html_())
        for name in dir(r):
            if not name.startswith("_") and not callable(value := getattr(r, name)):
                assert repr(getattr(twin, name)) == repr(value)
    assert not hasattr(r, "absent")


def test_changing_what_was_read_changes_no_result(prices):
    r = ellzero.portfolio(prices, k=2)
    weights, data = r.weights, r.data
    weights[:], data["assets"] = 0.0, 0
    assert (r.weights.sum(), r.data["assets"]) == (pytest.approx(1), 6)


def test_renderings_are_those_of_output(prices, tmp_path):
    r = ellzero.portfolio(prices, k=2, title="Fund é", output=[tmp_path / f"a.{x}" for x in ("html", "csv", "json")])
    for ending in ("html", "csv", "json"):
        getattr(r, f"to_{ending}")(tmp_path / f"b.{ending}")
        assert (tmp_path / f"b.{ending}").read_bytes() == (tmp_path / f"a.{ending}").read_bytes()
    assert len(list(tmp_path.iterdir())) == 6
    with pytest.raises(FileNotFoundError, match=r"r\.html'"):
        r.to_html(tmp_path / "absent" / "r.html")


def test_a_notebook_gets_one_frame_and_no_markup_of_the_page(prices):
    r = ellzero.portfolio(prices.add_prefix('"><script>'))
    page = re.fullmatch(r'<iframe sandbox [^<>]*srcdoc="([^"<>]*)"></iframe>', r._repr_html_())
    assert html.unescape(page[1]) == r.to_html()
    assert "<script>" not in r.to_html()
    assert "Status      optimal" in repr(r)
