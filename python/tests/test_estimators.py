"""The scikit-learn estimators, against enumeration and scikit-learn's own checks."""

import pickle
import signal
import subprocess
import sys
import threading
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.feature_selection import SelectFromModel
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.metrics import log_loss
from sklearn.model_selection import GridSearchCV
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_dataframe_column_names_consistency, check_estimator

from ellzero import BestSubsetClassifier, BestSubsetRegressor, EllzeroWarning, InputError

PLANTED = [1, 4, 6]


@pytest.fixture
def data():
    """Correlated columns, a response to three of them, and two classes that overlap."""
    rng = np.random.default_rng(3)
    X = rng.normal(size=(150, 8)) + 0.7 * rng.normal(size=(150, 1))
    signal = X[:, PLANTED] @ [2, -1.5, 1]
    return X, 3 + signal + 0.3 * rng.normal(size=150), (signal + rng.logistic(size=150) > 0).astype(int)


def best_by_enumeration(X, y, k, model, loss):
    fits = {subset: clone(model).fit(X[:, subset], y) for subset in combinations(range(X.shape[1]), k)}
    subset = min(fits, key=lambda subset: loss(fits[subset], X[:, subset]))
    return list(subset), fits[subset]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [BestSubsetRegressor, BestSubsetClassifier])
@pytest.mark.parametrize("settings", [{}, {"k": 2}])
def test_scikit_learns_checks(estimator, settings):
    results = check_estimator(estimator(**settings))
    # That one check is skipped unless SciPy was started with the array API.
    assert {r["check_name"] for r in results if r["status"] != "passed"} <= {"check_array_api_input"}
    check_dataframe_column_names_consistency(estimator.__name__, estimator(**settings))


@pytest.mark.parametrize("k", [1, 2, 5])
@pytest.mark.parametrize("settings", [{}, {"fit_intercept": False}, {"non_negative": True}])
def test_regressor_matches_enumeration(data, k, settings):
    X, y, _ = data
    plain = LinearRegression(fit_intercept=settings.get("fit_intercept", True), positive="non_negative" in settings)
    subset, want = best_by_enumeration(X, y, k, plain, lambda fit, X: -fit.score(X, y))
    coefficients = np.zeros(8)
    coefficients[subset] = want.coef_

    got = BestSubsetRegressor(k, **settings).fit(X, y)
    assert got.coef_ == pytest.approx(coefficients, abs=1e-8)
    assert got.intercept_ == pytest.approx(want.intercept_, abs=1e-8)
    assert list(got.support_) == list(coefficients != 0)
    assert got.objective_ == pytest.approx(np.sum((y - got.predict(X)) ** 2) / 2)
    assert got.status_ == "optimal"
    assert got.bound_ <= got.objective_
    assert 0 <= got.gap_ <= 1e-9


def test_classifier_matches_enumeration(data):
    X, _, y = data
    unpenalised = LogisticRegression(C=1e12, solver="newton-cholesky", tol=1e-12)
    subset, want = best_by_enumeration(X, y, 2, unpenalised, lambda fit, X: log_loss(y, fit.predict_proba(X)))

    got = BestSubsetClassifier(k=2).fit(X, y)
    assert list(np.flatnonzero(got.support_)) == subset
    assert got.coef_[:, subset] == pytest.approx(want.coef_, abs=1e-5)
    assert got.intercept_ == pytest.approx(want.intercept_, abs=1e-5)
    assert got.predict_proba(X) == pytest.approx(want.predict_proba(X[:, subset]), abs=1e-5)
    assert got.status_ == "optimal"


@pytest.mark.parametrize(
    "labels",
    [
        np.array([False, True]),
        np.array([-1.0, 1.0]),
        np.array([2**60, 2**60 + 1]),
        np.array(["10", "9"]),
        np.array(["", "NA"]),
        np.array(["A", "a"], dtype=object),
        np.array(["2024-01-01", "2025-01-01"], dtype="datetime64[D]"),
        pd.Categorical(["no", "yes"], categories=["yes", "maybe", "no"]),
        pd.array(["no", "yes"], dtype="string"),
    ],
    ids=str,
)
def test_any_labels(data, labels):
    X, _, y = data
    want, got = BestSubsetClassifier(k=3).fit(X, y), BestSubsetClassifier(k=3).fit(X, labels[y])
    assert list(got.classes_) == list(labels)
    assert np.array_equal(got.coef_, want.coef_)
    assert list(got.predict(X)) == list(labels[want.predict(X)])


def test_no_column_is_taken_for_anything_else():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"id": np.arange(30), "date": 20240101 + rng.permutation(30)})
    frame[["y", "a,b", "", "x0"]] = rng.normal(size=(30, 4))
    frame.index = [*range(29), "Total"]
    frame.iloc[3, 2] = -999
    want = [1, -2, 3, 4, 5, 6]
    got = BestSubsetRegressor(k=6).fit(frame, frame @ want)
    assert got.coef_ == pytest.approx(want)
    assert list(got.feature_names_in_) == list(frame)


def test_a_target_of_two_values_is_still_least_squares(data):
    X, _, y = data
    assert BestSubsetRegressor(k=8).fit(X, y == 1).coef_ == pytest.approx(LinearRegression().fit(X, y).coef_)


def test_settings_reach_the_program(data):
    X, y, _ = data
    frame = pd.DataFrame(X, columns=list("abcdefgh"))
    for include in (["a", "c"], [0, np.int64(2)]):
        assert BestSubsetRegressor(3, include=include).fit(frame, y).support_[[0, 2]].all()

    for settings in ({"k": range(1, 8)}, {"k": 7, "choose": "cv-1se", "folds": 5}):
        chosen = BestSubsetRegressor(**settings).fit(X, y)
        assert (chosen.k_, list(np.flatnonzero(chosen.support_))) == (3, PLANTED)
        assert list(chosen.path_.index) == list(range(1, 8))

    assert BestSubsetRegressor(3, bounds=(-0.5, 0.25)).fit(X, y).coef_[[1, 4]] == pytest.approx([0.25, -0.5])
    assert BestSubsetRegressor(3, bounds={"b": (None, 1.5)}).fit(frame, y).coef_[1] == pytest.approx(1.5)

    centred = X - X.mean(axis=0)
    ridged = np.linalg.solve(centred.T @ centred + 40 * np.diag(X.var(axis=0)), centred.T @ y)
    assert BestSubsetRegressor(8, ridge=40).fit(X, y).coef_ == pytest.approx(ridged)
    assert BestSubsetRegressor(0).fit(X, y).predict(X) == pytest.approx(np.full(150, y.mean()))

    unproved = BestSubsetRegressor(3, method="l1").fit(X, y)
    assert (unproved.status_, unproved.bound_, unproved.gap_) == ("feasible", None, None)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"k": -1}, r"\bk\b"),
        ({"k": 2.5}, r"\bk\b"),
        ({"k": None}, r"\bk\b"),
        ({"ridge": -1}, "ridge"),
        ({"fit_intercept": "no"}, "fit_intercept"),
        ({"method": "magic"}, "method"),
        ({"k": 1, "include": [0, 1]}, r"include.*\bk=1"),
        ({"include": ["z"]}, "include.*'z'"),
        ({"bounds": "x1=0:1"}, "bounds.*a pair"),
        ({"bounds": {"z": (0, 1)}}, "bounds.*'z'"),
        ({"include": [8]}, "include.*8"),
        ({"include": [True]}, "include.*True"),
    ],
)
def test_errors_name_the_parameter(data, settings, message):
    with pytest.raises(InputError, match=message):
        BestSubsetRegressor(**settings).fit(*data[:2])


def test_a_failed_fit_leaves_no_old_one(data):
    X, y, _ = data
    estimator = BestSubsetRegressor(k=2).fit(X, y).set_params(k=-1)
    with pytest.raises(InputError):
        estimator.fit(X[:, ::-1], y)
    with pytest.raises(NotFittedError):
        estimator.predict(X)


def test_ctrl_c_stops_the_caller():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(200, 150)), rng.normal(size=200)  # noise, which no search settles
    key = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        key.start()
        BestSubsetRegressor(k=40, time_limit=60, threads=1).fit(X, y)


def test_warnings_name_the_features(data):
    X, y, _ = data
    frame = pd.DataFrame(X, columns=list("abcdefgh")).assign(copy=X[:, 2])
    with pytest.warns(EllzeroWarning, match=r'"copy" \(of "c"\)') as caught:
        BestSubsetRegressor(k=3).fit(frame, y)
    assert [warning.filename for warning in caught] == [__file__]


def test_pipelines_and_searches(data):
    X, y, classes = data
    cases = [(BestSubsetRegressor(), y, "r2"), (BestSubsetClassifier(), classes, "neg_log_loss")]
    for estimator, target, scoring in cases:
        pipeline = make_pipeline(StandardScaler(), estimator)
        sizes = {f"{pipeline.steps[1][0]}__k": np.arange(1, 4)}
        search = GridSearchCV(pipeline, sizes, scoring=scoring, cv=3, n_jobs=2)
        best = search.fit(X, target).best_estimator_
        assert list(np.flatnonzero(best[-1].support_)) == PLANTED
        assert np.array_equal(pickle.loads(pickle.dumps(best)).predict(X), best.predict(X))

    selector = SelectFromModel(BestSubsetRegressor(k=3), threshold=np.finfo(float).tiny).fit(X, y)
    assert list(selector.get_support(indices=True)) == PLANTED


def test_three_classes_need_a_wrapper(data):
    X, y, _ = data
    thirds = pd.qcut(y + np.random.default_rng(0).normal(size=150), 3, labels=False)
    with pytest.raises(InputError, match="OneVsRestClassifier"):
        BestSubsetClassifier(k=3).fit(X, thirds)
    assert OneVsRestClassifier(BestSubsetClassifier(k=3)).fit(X, thirds).score(X, thirds) > 0.6


def test_scikit_learn_is_optional():
    script = """
import sys
sys.modules["sklearn"] = sys.modules["scipy"] = None
import ellzero
from ellzero import *
print(ellzero.portfolio(sample=True, max_assets=1).status)
ellzero.BestSubsetRegressor
"""
    done = subprocess.run([sys.executable, "-I", "-c", script], capture_output=True, text=True, check=False)
    assert done.stdout == "optimal\n", done.stderr
    assert "need scikit-learn 1.6 or later" in done.stderr.splitlines()[-1]
