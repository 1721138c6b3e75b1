"""Best subsets as scikit-learn estimators. They check and name the data; ellzero.regress fits it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _types as t
from ._commands import regress
from ._errors import InputError, held_warnings, warn
from ._results import Regression

try:
    from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import check_array, check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "BestSubsetRegressor and BestSubsetClassifier need scikit-learn 1.6 or later: "
        "pip install 'scikit-learn>=1.6', or call ellzero.regress, which does without"
    ) from error

Floats = NDArray[np.float64]
Limits = tuple[float | None, float | None]

# What the program's messages call a column and a parameter.
_COLUMN = re.compile(r"\bx(\d+)\b")
_SIZE = re.compile(r"\bmax_predictors\b")


def _is_pair(value: object) -> bool:
    return isinstance(value, tuple | list) and len(value) == 2 and not any(isinstance(end, str) for end in value)


class _BestSubset(BaseEstimator):
    """Parameters
    ----------
    k
        Use at most this many features beside the intercept. Several sizes, such as
        ``range(1, 11)``, are all solved, and `choose` picks one.
    choose
        "bic" (the default for several sizes), "cv" or "cv-1se". Beside a single `k` it
        picks from 1 to `k`.
    folds
        Cross-validate in this many folds (default 10); implies ``choose="cv"``.
    ridge
        Add ridge/2 times the sum of the squared standardised coefficients.
    fit_intercept
        If False, fix the intercept at zero.
    non_negative
        Allow no coefficient below zero.
    bounds
        Limits (low, high) on the nonzero coefficients, where None is no limit, or a dict
        of them by feature.
    include
        Features, by name or position, that always take one of the `k` places.
    time_limit, effort, gap, method, seed, threads
        As in `ellzero.regress`.

    Attributes
    ----------
    coef_, intercept_
        The fit, in the data's units, with a zero for each feature that is left out.
    support_
        A mask of the features whose coefficient is not zero.
    status_
        "optimal" if the subset is proved the best, and otherwise "feasible".
    objective_, bound_, gap_
        Half the deviance plus the penalty; a lower bound on it, and the relative gap
        between the two, which are None if there is no bound.
    k_
        The size allowed, or the one chosen.
    path_
        A DataFrame with a row for each size, which is empty unless one was chosen.
    n_features_in_, feature_names_in_
        The number of features, and their names if they had any.
    """

    support_: NDArray[np.bool_]
    status_: str
    objective_: float | None
    bound_: float | None
    gap_: float | None
    k_: int
    path_: pd.DataFrame
    n_features_in_: int
    feature_names_in_: NDArray[np.object_]

    def __init__(
        self,
        k: t.Numbers = 10,
        *,
        choose: str | None = None,
        folds: t.Whole | None = None,
        ridge: t.Number | None = None,
        fit_intercept: bool = True,
        non_negative: bool = False,
        bounds: Limits | Mapping[Any, Limits] | None = None,
        include: str | int | Iterable[str | int] | None = None,
        time_limit: t.Duration | None = None,
        effort: t.Number | None = None,
        gap: t.Number | None = None,
        method: str | None = None,
        seed: t.Whole | None = None,
        threads: t.Whole | None = None,
    ) -> None:
        self.k = k
        self.choose = choose
        self.folds = folds
        self.ridge = ridge
        self.fit_intercept = fit_intercept
        self.non_negative = non_negative
        self.bounds = bounds
        self.include = include
        self.time_limit = time_limit
        self.effort = effort
        self.gap = gap
        self.method = method
        self.seed = seed
        self.threads = threads

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "coef_")

    def _check(self, X: ArrayLike, y: ArrayLike) -> tuple[Floats, NDArray[Any]]:
        """Begin a fit. If it fails, the last one must not answer for the new features."""
        for name in [name for name in vars(self) if name.endswith("_") and not name.startswith("_")]:
            delattr(self, name)
        checked: tuple[Floats, NDArray[Any]] = validate_data(self, X, y, dtype=np.float64, ensure_min_samples=2)
        return checked

    def _solve(self, X: Floats, y: NDArray[Any], loss: str) -> tuple[Floats, float]:
        """Record how a fit ended, and return its coefficients and intercept."""
        # Under their own names, a column such as id would be taken for row names.
        columns = [f"x{j}" for j in range(X.shape[1])]
        table = pd.DataFrame(X, columns=columns, copy=False)
        table["y"] = y
        result = self._regress(table, loss)
        coefficients = result.coefficients.reindex(columns, fill_value=0.0).to_numpy(np.float64, copy=True)
        self.support_ = coefficients != 0
        self.status_, self.objective_ = result.status, result.objective
        self.bound_, self.gap_ = result.bound, result.gap
        self.k_, self.path_ = result.k, result.path
        return coefficients, float(result.intercept)

    def _regress(self, table: pd.DataFrame, loss: str) -> Regression:
        keywords = self._keywords()
        try:
            with held_warnings() as messages:
                result = regress(table, target="y", loss=loss, **keywords)
        except InputError as error:
            raise InputError(self._reword(str(error))) from None
        if result.interrupted:
            raise KeyboardInterrupt  # or a grid search would go on, and score half a fit
        for message in messages:
            warn(self._reword(message))
        return result

    def _keywords(self) -> dict[str, Any]:
        keywords = {name: getattr(self, name) for name in _BestSubset._get_param_names()}
        if not isinstance(keywords.pop("fit_intercept"), bool | np.bool_):
            raise InputError(f"fit_intercept is {self.fit_intercept!r}: give True or False")
        keywords["no_intercept"] = not self.fit_intercept
        if self.include is not None:
            features = keywords["include"] if pd.api.types.is_list_like(self.include) else [self.include]
            keywords["include"] = [self._column("include", feature) for feature in features]
        if isinstance(self.bounds, Mapping):
            keywords["bounds"] = {self._column("bounds", feature): ends for feature, ends in self.bounds.items()}
        elif self.bounds is not None and not _is_pair(self.bounds):
            # Text could name a column, and the program knows them by other names.
            raise InputError(f"bounds is {self.bounds!r}: give a pair such as (-1, None), or a dict of them by feature")
        return keywords

    def _column(self, parameter: str, feature: object) -> str:
        """Return the program's name for a feature's name or position."""
        names = list(getattr(self, "feature_names_in_", ()))
        if isinstance(feature, str) and feature in names:
            return f"x{names.index(feature)}"
        if np.issubdtype(type(feature), np.integer) and feature in range(self.n_features_in_):
            return f"x{feature}"
        raise InputError(
            f"{parameter} has {feature!r}, which is no feature: give a position from 0 to {self.n_features_in_ - 1}"
            + (", or the name of a column of X" if names else ", as X has no names")
        )

    def _reword(self, message: str) -> str:
        """Put a message of the program in the estimator's terms."""
        names = {str(j): name for j, name in enumerate(getattr(self, "feature_names_in_", ()))}
        message = _SIZE.sub("k", message.replace("<data>", "X"))
        return _COLUMN.sub(lambda column: names.get(column[1], column[0]), message)

    def _linear(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        rows = validate_data(self, X, dtype=np.float64, reset=False)
        values: Floats = rows @ np.ravel(self.coef_) + self.intercept_
        return values


class BestSubsetRegressor(RegressorMixin, _BestSubset):
    __doc__ = f"""Least squares on the best k features, with a proof where one is within reach.

    {_BestSubset.__doc__}"""
    __module__ = "ellzero"

    coef_: Floats
    intercept_: float

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Choose the features and fit their coefficients."""
        X, y = self._check(X, y)
        numbers = check_array(y, ensure_2d=False, dtype=np.float64, input_name="y")
        self.coef_, self.intercept_ = self._solve(X, numbers, "least-squares")
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """Return the fitted value for each row."""
        return self._linear(X)


class BestSubsetClassifier(ClassifierMixin, _BestSubset):
    __doc__ = f"""Logistic regression of two classes on the best k features.

    It models the log-odds of ``classes_[1]``. As in LogisticRegression, `coef_` has one row.

    {_BestSubset.__doc__}"""
    __module__ = "ellzero"

    coef_: Floats
    intercept_: Floats
    classes_: NDArray[Any]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Choose the features and fit their coefficients."""
        X, y = self._check(X, y)
        check_classification_targets(y)
        classes, codes = np.unique(y, return_inverse=True)
        if len(classes) == 1:
            raise InputError(f"y has only one class, {classes[0]}: give rows of two")
        if len(classes) > 2:
            raise InputError(
                f"Only binary classification is supported. y has {len(classes)} classes: "
                "wrap the estimator in sklearn.multiclass.OneVsRestClassifier"
            )
        coefficients, intercept = self._solve(X, codes.astype(np.float64), "logistic")
        self.classes_, self.coef_, self.intercept_ = classes, coefficients[np.newaxis], np.array([intercept])
        return self

    def decision_function(self, X: ArrayLike) -> Floats:
        """Return the log-odds of ``classes_[1]`` for each row."""
        return self._linear(X)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return the likelier class for each row."""
        likelier = (self._linear(X) > 0).astype(np.intp)
        return self.classes_[likelier]

    def predict_proba(self, X: ArrayLike) -> Floats:
        """Return the probability of each class for each row."""
        return np.exp(self.predict_log_proba(X))

    def predict_log_proba(self, X: ArrayLike) -> Floats:
        """Return the logarithm of `predict_proba`, which stays finite where that is zero."""
        logs: Floats = -np.logaddexp(0, np.outer(self._linear(X), [1, -1]))
        return logs
