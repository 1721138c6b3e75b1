"""Optimization with hard sparsity: portfolios of few holdings, best subsets and more.

Each command of the ``ellzero`` program is a function, and each flag a keyword::

    r = ellzero.portfolio(prices, max_assets=10, min_weight="1%")
    r.status, r.weights
"""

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
