import json
import subprocess

import numpy as np
import pandas as pd
import pytest

from ellzero._program import program


@pytest.fixture
def prices():
    """A year of six assets that share one factor."""
    random = np.random.default_rng(1)
    steps = random.normal(0.0004, 0.01, (260, 6)) + random.normal(0, 0.005, (260, 1))
    dates = pd.bdate_range("2023-01-02", periods=260, name="date")
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, list("ABCDEF"))


@pytest.fixture
def houses():
    """A price that is 3 * area + 5 for the side south, beside two columns of noise."""
    random = np.random.default_rng(2)
    table = pd.DataFrame(random.normal(size=(60, 3)), [f"h{i}" for i in range(60)], ["area", "age", "noise"])
    table["side"] = random.choice(["north", "south"], 60)
    table["price"] = 3 * table["area"] + 5 * (table["side"] == "south") + random.normal(0, 0.01, 60)
    return table


@pytest.fixture
def command(tmp_path):
    """Runs the command line in the test's folder, and returns its JSON."""

    def run(line):
        done = subprocess.run([program(), *line.split(), "--json"], cwd=tmp_path, capture_output=True, check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run
