"""Labels come back as they went, each with its own number."""

import numpy as np
import pandas as pd
import pytest

import ellzero

LABELS = {
    "positions": pd.RangeIndex(4),
    "codes": pd.Index([7203, 2020, 44444, 20200131], name="code"),
    "codes like dates": pd.Index([2020, 2021, 44444, 45555]),
    "long codes": pd.Index([2**60, 2**60 + 1, 2**60 + 2, -1]),
    "maturities": pd.Index([0.25, 0.5, 1.0, 30.0]),
    "tuples": pd.Index([("a", 1), ("a", 2), ("b", 1), ("c", 5)], tupleize_cols=False),
    "sectors": pd.MultiIndex.from_tuples([("Tech", "A"), ("Tech", "B"), ("Oil", "C"), ("Oil", "D")], names=["s", "t"]),
    "a product": pd.MultiIndex.from_product([["x", "y"], [1, 2]]),
    "timestamps": pd.date_range("2030-01-01", periods=4),
    "periods": pd.period_range("2030-01", periods=4, freq="M"),
    "categories": pd.CategoricalIndex(list("dcba")),
    "like numbers": pd.Index(["007", "7", "1,234", "7.0"]),
    "like gaps": pd.Index(["NA", "nan", "#N/A", "-"]),
    "alike": pd.Index(["a", "A ", "A", " A"]),
    "alike in Unicode": pd.Index(["\u00e9", "e\u0301", "\u200b\u00e9", "\u00e9 (2)"]),
    "of mixed types": pd.Index([1, "1", 2.5, ""]),
    "like columns": pd.Index(["asset", "weight", "date", "mean"]),
    "like fields": pd.Index(["open", "close", "price", "return"]),
    "like totals": pd.Index(["Total", "index", "Average", "cash"]),
    "with marks": pd.Index(["a,b", 'q"', "=x", "<b>\n"]),
}
SHARES = np.array([0.1, 0.2, 0.3, 0.4])


@pytest.fixture(params=LABELS)
def labels(request):
    return LABELS[request.param]


def check(series, labels, values):
    assert series.index.names in (labels.names, ["asset"])
    assert isinstance(series.index, pd.MultiIndex) == isinstance(labels, pd.MultiIndex)
    assert series.index.dtype == labels.dtype
    assert series.to_dict() == pytest.approx(dict(zip(labels, values, strict=True)), abs=1e-6)


def test_a_history(labels, prices):
    want = ellzero.portfolio(prices.iloc[:, :4]).weights.sort_index()
    frame = prices.iloc[:, :4].set_axis(labels, axis=1)
    check(ellzero.portfolio(frame).weights, labels, want)
    if not isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):  # which would be the dates
        check(ellzero.portfolio(frame.reset_index(drop=True), periods_per_year=252).weights, labels, want)


def test_tables_are_matched_by_label(labels):
    cov = pd.DataFrame(np.diag(0.01 / SHARES), labels, labels)
    check(ellzero.portfolio(cov=cov).weights, labels, SHARES)
    backwards = pd.Series(SHARES, labels[::-1])
    check(ellzero.portfolio(cov=cov, benchmark=backwards).weights, labels, SHARES[::-1])
    check(ellzero.portfolio(cov=cov, assets=backwards.to_frame("max_weight")).weights, labels, SHARES[::-1])
    check(ellzero.portfolio(cov=cov, exclude=labels[:2]).weights, labels[2:], [3 / 7, 4 / 7])
    check(ellzero.portfolio(cov=cov, exclude=labels[0]).weights, labels[1:], SHARES[1:] / 0.9)


@pytest.mark.filterwarnings("ignore:.*typical asset")
def test_a_factor_model(labels):
    loadings = pd.DataFrame(np.full((4, 1), 0.2), labels)
    check(ellzero.portfolio(loadings=loadings, specific=pd.Series(0.01 / SHARES, labels)).weights, labels, SHARES)


def test_an_account(labels):
    r = ellzero.rebalance(
        cov=pd.DataFrame(np.diag(0.01 / SHARES), labels, labels),
        holdings=pd.DataFrame({"shares": [40, 30, 20, 10]}, labels),
        assets=pd.Series(10.0, labels, name="price"),
        max_cash=0,
    )
    check(r.shares, labels, [10, 20, 30, 40])
    check(r.orders["shares"], labels, [-30, -10, 10, 30])


def test_a_regression(labels):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 4)), columns=labels)
    table.iloc[:, 0] = table.iloc[:, 1:].to_numpy() @ [1, 2, 3]
    fit = ellzero.regress(table, target=labels[0], k=3)
    check(fit.coefficients, labels[1:], [1, 2, 3])
    assert fit.target == labels[0]
    assert ellzero.predict(fit, table.iloc[:, ::-1]).predictions.tolist() == pytest.approx(table.iloc[:, 0].tolist())


def test_a_correlation_matrix(labels):
    signs = np.outer([1, -1, 1, 1], [1, -1, 1, 1]).astype(float)
    matrix = pd.DataFrame(signs, labels, labels)
    pd.testing.assert_frame_equal(ellzero.nearest_corr(matrix, rank=1).matrix, matrix, check_freq=False, atol=1e-6)


@pytest.mark.filterwarnings("ignore:.*in no group")
def test_codes_of_groups_beside_a_gap(prices):
    sectors = pd.Series([10, 10, 10, 20, 20, None], prices.columns, name="group")
    assert sorted(ellzero.portfolio(prices, assets=sectors).groups.index) == [10, 20]


@pytest.mark.parametrize("kind", [int, float])
def test_numbers_that_name_the_assets_of_a_long_table(prices, kind):
    codes = prices.set_axis(np.arange(10001, 10007, dtype=kind), axis=1)
    long = codes.rename_axis(columns="permno").stack().rename("price").reset_index()
    assert ellzero.portfolio(long, k=3).weights.to_dict() == ellzero.portfolio(codes, k=3).weights.to_dict()


def test_a_column_of_assets_is_not_mistaken_for_row_numbers():
    holdings = pd.DataFrame({"asset": [1, 0], "shares": [75, 25]})
    prices = pd.DataFrame({"asset": [1, 0], "price": [1.0, 1.0]})
    r = ellzero.rebalance(cov=np.diag([0.01, 0.03]), holdings=holdings, assets=prices, max_cash=0)
    assert r.orders["shares"].to_dict() == {0: 50, 1: -50}
    with pytest.raises(ellzero.InputError, match="no column of symbols"):
        ellzero.rebalance(cov=np.diag([0.01, 0.03]), holdings=holdings.rename(columns={"asset": "no"}), assets=prices)


def test_a_label_for_volumes_is_an_asset_with_a_warning(prices):
    with pytest.warns(ellzero.EllzeroWarning, match='took "Volume" for an asset'):
        assert "Volume" in ellzero.portfolio(prices.rename(columns={"A": "Volume"})).weights


@pytest.mark.parametrize(
    "dates",
    [
        pd.bdate_range("2023-01-02", periods=70, name="day"),
        pd.bdate_range("2023-01-02", periods=70, tz="Asia/Tokyo"),
        pd.bdate_range("2023-01-02", periods=70, tz="Asia/Tokyo").tz_convert("UTC"),
        pd.bdate_range("2023-01-02", periods=70) + pd.Timedelta(hours=16),
        pd.Index(pd.bdate_range("2023-01-02", periods=70).date),
        pd.bdate_range("2023-01-02", periods=70).strftime("%Y%m%d").astype(int),
        *(pd.period_range("2000-01-03", periods=70, freq=freq) for freq in ("W", "M", "Q", "Q-MAR")),
    ],
    ids=lambda dates: str(dates[0]),
)
@pytest.mark.filterwarnings("ignore")
def test_the_dates_of_a_backtest(dates, prices):
    r = ellzero.backtest(prices.iloc[:70].set_axis(dates), window=60, every=5, k=2)
    pd.testing.assert_index_equal(r.value.index, dates[60:])
    assert r.weights.index.tolist() == dates[60::5].tolist()


def test_the_dates_of_a_long_table_keep_their_zone(prices):
    zoned = prices.tz_localize("Asia/Tokyo")
    r = ellzero.backtest(zoned.stack().swaplevel().rename("close"), window=250, k=1)
    pd.testing.assert_index_equal(r.value.index, zoned.index[250:])


@pytest.mark.parametrize("classes", [(False, True), (0, 1), (-1.0, 1.0), ("0", "1"), ("no", "yes")], ids=str)
def test_classes(classes):
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(size=(80, 2)))
    table["y"] = [classes[int(v > 0)] for v in table[1] + random.normal(0, 0.5, 80)]
    fit = ellzero.regress(table, target="y", k=1, positive=classes[1])
    assert [(c, type(c)) for c in fit.classes] == [(c, type(c)) for c in classes]
    assert ellzero.predict(fit, pd.DataFrame({1: [-9.5, 9.5]})).predictions.tolist() == list(classes)
