"""Python's values mean what the flags' text does."""

import datetime
import inspect
import warnings

import numpy as np
import pandas as pd
import pytest

import ellzero


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({"max_assets": np.int64(3), "min_weight": "33%"}, "-k 3 --min-weight 0.33"),
        ({"k": 2.0, "max_weight": np.float32(0.5)}, "-k 2 --max-weight 0.5"),
        ({"net": 0, "gross": (1, 2), "allow_short": np.True_}, "--net 0 --gross 1:2 --allow-short"),
        ({"net": ("90%", None), "allow_short": False}, "--net 0.9:"),
        ({"concentration": [0.1, "60%"]}, "--concentration 10%:60%"),
        ({"from_": datetime.date(2023, 3, 1), "to": pd.Period("2023-09")}, "--from 2023-03-01 --to 2023-09"),
        ({"from_": pd.Timestamp("2023-03-01"), "to": np.datetime64("2023-09-01")}, "--from 2023-03-01 --to 2023-09-01"),
        ({"exclude": {"A", "B"}, "time_limit": datetime.timedelta(minutes=1)}, "--exclude A,B"),
        ({"exclude": "A,B", "assets": [], "min_return": "mean"}, "--exclude A,B --min-return mean"),
        ({"k": 2, "method": "pd", "set": {"tau0": 10}}, "-k 2 --method pd --set tau0=10"),
    ],
)
def test_values(keywords, flags, prices, command, tmp_path):
    prices.to_csv(tmp_path / "p.csv")
    want = command(f"portfolio p.csv --threads 1 {flags}")["weights"]
    assert ellzero.portfolio(prices, threads=1, **keywords).weights.to_dict() == want


@pytest.mark.parametrize(
    ("bounds", "most"), [((None, 1), 1), ([-1, 2], 2), ({"area": (0, 1.5)}, 1.5), (["area=:2", "age=0:"], 2), (":1", 1)]
)
def test_bounds(houses, bounds, most):
    assert ellzero.regress(houses, target="price", k=2, bounds=bounds).coefficients["area"] == pytest.approx(most)


def test_a_config_yields_to_keywords(prices, tmp_path):
    prices.to_csv(tmp_path / "p.csv")
    config = tmp_path / "m.toml"
    config.write_text('files = "p.csv"\nmax-assets = 2\nmax-sharpe = true\ntime-limit = "1m"\n')
    want = ellzero.portfolio(prices, k=2, max_sharpe=True)
    assert ellzero.portfolio(config=config).weights.to_dict() == want.weights.to_dict()
    want = ellzero.portfolio(prices.iloc[:100], k=3)
    got = ellzero.portfolio(prices.iloc[:100], config=config, k=3, max_sharpe=False, effort=1)
    assert got.weights.to_dict() == want.weights.to_dict()
    with pytest.raises(ellzero.InputError, match=r'^max_assets is "0"'):
        ellzero.portfolio(config=config, k=0)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"max_assets": 2.5}, 'max_assets is "2.5": give a whole number'),
        ({"max_assets": True}, 'max_assets is "True"'),
        ({"max_assets": [1, 2]}, "max_assets is of type list: give one value"),
        ({"max_assets": 2, "k": 2}, "k is short for max_assets"),
        ({"min_weight": float("nan")}, "min_weight is"),
        ({"allow_short": "perhaps"}, "allow_short is"),
        ({"from_": "soon"}, "from_"),
        ({"net": (1, 0)}, "net is"),
        ({"effort": 1, "time_limit": 1}, "effort has no effect beside time_limit"),
        ({"exclude": ["Z"]}, 'exclude: "Z" is not an asset'),
        ({"benchmark": {"Z": 1}}, '<benchmark>: line 2: "Z"'),
        ({"benchmark": [{"A": 1}, {"B": 1}]}, "benchmark is given twice"),
        ({"field": pd.Series([1.0])}, "field is of type Series"),
        ({"returns": pd.DataFrame([[0.1]])}, "^returns is of type DataFrame: .* first argument$"),
        ({"covariance": np.eye(6)}, "^covariance is of type ndarray: .* as cov$"),
        ({"max_weight": pd.Series({"A": 0.1})}, "^max_weight is of type Series: .* column max_weight of assets$"),
        ({"gross": {1: "A", 2: "B"}}, "^gross is of type dict"),
        ({"exclude": pd.DataFrame({"A": ["B"]})}, "^exclude is of type DataFrame"),
        ({"groups": pd.Series({"A": "energy"})}, "the group of each asset goes in assets"),
        ({"benchmark": "A"}, 'to follow the history of "A", use track$'),
        ({"benchmark": pd.Series([100, 101], pd.bdate_range("2023-01-02", periods=2))}, "an index, use track$"),
        ({"output": 3}, "output is of type int"),
        ({"output": "r.pdf"}, "output: cannot tell a format"),
        ({"config": "absent.toml"}, "cannot read config"),
    ],
)
def test_errors_name_the_keyword(prices, keywords, message):
    with pytest.raises(ValueError, match=message) as caught:
        ellzero.portfolio(prices, **keywords)
    assert caught.type is ellzero.InputError
    assert "--" not in str(caught.value)


def test_warnings_point_at_the_caller(prices):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        line = inspect.currentframe().f_lineno + 1
        r = ellzero.portfolio(prices.iloc[:5])
    assert [str(w.message) for w in heard] == r.warnings
    assert 'covariance="auto"' in r.warnings[0]
    assert {(w.category, w.filename, w.lineno) for w in heard} == {(ellzero.EllzeroWarning, __file__, line)}


@pytest.mark.parametrize("name", [n for n in ellzero.__all__ if n.islower()])
def test_every_keyword_is_documented(name):
    function = getattr(ellzero, name)
    assert set(inspect.signature(function).parameters) <= set(inspect.getdoc(function).splitlines())
    assert "--" not in inspect.getdoc(function).replace("\n----------\n", "").replace("\n-------\n", "").replace(
        "\n------\n", ""
    )
