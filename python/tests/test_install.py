"""Installs the package as its users do: outside the checkout, in a new environment, with no package index."""

import json
import os
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ellzero_build import ROOT, version

SOLVE = """
import json, sys
import pandas as pd
import ellzero

prices = pd.read_csv("prices.csv", index_col=0, parse_dates=True, float_precision="round_trip")
result = ellzero.portfolio(prices, max_assets=4, min_weight=0.05, threads=1)
print(json.dumps({"from": ellzero.__file__, "status": result.status, "weights": result.weights.to_dict()}))
"""


def run(*command, **how):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **how)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def commit_to(repository):
    """Put the source as it stands in a new repository, and return its URL."""
    run("git", "init", "--bare", repository)
    git = [
        "git",
        "--git-dir",
        repository,
        "--work-tree",
        ROOT,
        "-c",
        "user.name=Test",
        "-c",
        "user.email=a@example.com",
    ]
    alone = os.environ | {"GIT_CONFIG_GLOBAL": os.devnull}
    run(*git, "add", "--all", cwd=ROOT, env=alone)
    run(*git, "commit", "-m", "Source", cwd=ROOT, env=alone)
    return repository.as_uri()


@pytest.fixture(scope="module", params=["wheel", "git"])
def home(request, tmp_path_factory):
    """A new environment that holds the package."""
    folder = tmp_path_factory.mktemp("with a space")
    if request.param == "git":
        source = "git+" + commit_to(folder / "repository")
    else:
        source = run(sys.executable, ROOT / "tools/wheel", folder / "wheels").strip()
    venv.create(folder, symlinks=os.name != "nt")
    # pandas and pip are borrowed from this Python, behind what is installed here.
    (path(folder, "purelib") / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    pip = [path(folder, "scripts") / "python", "-m", "pip", "install", "--no-index", "--no-cache-dir"]
    run(*pip, "--force-reinstall", "--no-deps", source, cwd=folder)
    return folder


def path(folder, kind):
    return Path(sysconfig.get_path(kind, "venv", {"base": str(folder), "platbase": str(folder)}))


def test_a_frame_gives_the_weights_of_its_file(home):
    rng = np.random.default_rng(1)
    returns = 0.01 * (rng.normal(size=(300, 1)) + rng.normal(size=(300, 25)) * rng.uniform(1, 2, 25))
    days = pd.bdate_range("2023-01-02", periods=300, name="date")
    pd.DataFrame(100 * np.cumprod(1 + returns, axis=0), days).add_prefix("S").to_csv(home / "prices.csv")

    scripts = path(home, "scripts")
    flags = ["--max-assets", "4", "--min-weight", "0.05", "--threads", "1", "--json"]
    command = json.loads(run(scripts / "ellzero", "portfolio", "prices.csv", *flags, cwd=home))
    python = json.loads(run(scripts / "python", "-I", "-c", SOLVE, cwd=home))

    assert Path(python["from"]).is_relative_to(home)
    assert python["status"] == command["status"] == "optimal"
    assert len(command["weights"]) == 4
    assert python["weights"] == command["weights"]


def test_the_command_is_the_program(home):
    command = path(home, "scripts") / "ellzero"
    [info] = path(home, "platlib").glob("ellzero-*.dist-info")
    assert info.name == f"ellzero-{version.for_python(run(command, '--version').split()[-1])}.dist-info"
    assert b"==== gonum.org/v1/gonum@" in (info / "licenses/THIRD_PARTY_NOTICES.txt").read_bytes()

    piped = run(command, "regress", "-", "--target", "y", "-k", "1", "--json", input="x,y\n1,3\n2,5\n4,9\n")
    assert json.loads(piped)["coefficients"] == {"x": pytest.approx(2)}

    traced = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    refused = subprocess.run([command, "--no-such-flag"], capture_output=True, text=True, env=traced, check=False)
    assert refused.returncode == 2
    assert "_ellzero_command" in refused.stderr
    assert "numpy" not in refused.stderr
