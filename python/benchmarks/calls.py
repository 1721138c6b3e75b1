"""Prints, as Markdown, what a call from Python takes beside its solve. Run by tools/bench python."""

import statistics
import time
import warnings

import numpy as np
import pandas as pd

import ellzero


def prices(days: int, assets: int) -> pd.DataFrame:
    steps = np.random.default_rng(0).normal(0, 0.01, (days, assets))
    dates = pd.bdate_range("2020-01-01", periods=days)
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, [f"S{j}" for j in range(assets)])


def measure(days: int, assets: int, calls: int, effort: float) -> None:
    frame, whole, beside = prices(days, assets), [], []
    for _ in range(1 + calls):
        began = time.perf_counter()
        result = ellzero.portfolio(frame, max_assets=3, effort=effort, holdout=0)
        if result.weights.empty:
            raise SystemExit(f"no portfolio: {result}")
        whole.append(1000 * (time.perf_counter() - began))
        beside.append(whole[-1] - 1000 * result.seconds)
    figures = [whole[0], statistics.median(whole[1:]), min(beside[1:]), statistics.median(beside[1:])]
    print(f"| {days:,} by {assets:,} | {calls} | " + " | ".join(f"{ms:.1f}" for ms in figures) + " |")


if __name__ == "__main__":
    warnings.simplefilter("ignore", ellzero.EllzeroWarning)  # of more assets than days
    print("\n| Days by assets | Calls | First, ms | Median, ms | Beside the solve: least, ms | Median, ms |")
    print("|---|---|---|---|---|---|")
    measure(252, 8, calls=200, effort=1)
    measure(1260, 5000, calls=7, effort=0.001)
    print(f"\nSynthetic prices and K = 3, with pandas {pd.__version__}. The first call of all starts the process.")
