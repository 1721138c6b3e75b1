"""Optimization with hard sparsity: portfolios of few holdings, best subsets and more.

Each command of the ``ellzero`` program is a function, and each flag a keyword::

    r = ellzero.portfolio(prices, max_assets=10, min_weight="1%")
    r.status, r.weights
"""

from typing import TYPE_CHECKING

from ._commands import (
    backtest,
    frontier,
    nearest_corr,
    portfolio,
    predict,
    rebalance,
    regress,
    solve,
)
from ._errors import EllzeroWarning, InputError, SolverError
from ._report import Result
from ._results import (
    Backtest,
    Correlation,
    Frontier,
    Portfolio,
    Prediction,
    Rebalance,
    Regression,
    Solution,
)

__all__ = [
    "Backtest",
    "Correlation",
    "EllzeroWarning",
    "Frontier",
    "InputError",
    "Portfolio",
    "Prediction",
    "Rebalance",
    "Regression",
    "Result",
    "Solution",
    "SolverError",
    "backtest",
    "frontier",
    "nearest_corr",
    "portfolio",
    "predict",
    "rebalance",
    "regress",
    "solve",
]

# The estimators are loaded on first use and kept out of __all__, for scikit-learn is optional.
if TYPE_CHECKING:
    from ._estimators import BestSubsetClassifier as BestSubsetClassifier
    from ._estimators import BestSubsetRegressor as BestSubsetRegressor

    __version__: str
else:
    _ESTIMATORS = ("BestSubsetClassifier", "BestSubsetRegressor")

    def __getattr__(name: str) -> object:
        if name == "__version__":  # on demand, as reading the metadata is slow
            from importlib.metadata import distributions

            for installed in distributions(name=__name__):
                return installed.version
        if name not in _ESTIMATORS:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _estimators

        return getattr(_estimators, name)

    def __dir__() -> list[str]:
        from importlib.util import find_spec

        return [*globals(), *(_ESTIMATORS if find_spec("sklearn") else ())]
