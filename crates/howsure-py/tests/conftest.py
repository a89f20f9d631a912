import json
import os
import subprocess
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

ROOT = Path(__file__).parents[3]

matplotlib.use("agg")


@pytest.fixture(scope="session", autouse=True)
def _one_thread():
    """BLAS and OpenMP threads only slow such small fits down, most of all on a busy machine."""
    with pytest.MonkeyPatch.context() as patch, threadpool_limits(1):
        patch.setenv("OMP_NUM_THREADS", "1")
        yield


@pytest.fixture(autouse=True)
def _in_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture(scope="session")
def shipped():
    return lambda name: pd.read_csv(ROOT / "data" / f"{name}.csv")


@pytest.fixture(scope="session")
def command():
    """The JSON of the `howsure` command, which `cargo xtask test` or `cargo build` has built."""
    program = os.environ.get("HOWSURE_COMMAND", ROOT / "target/debug/howsure")

    def run(words):
        return json.loads(subprocess.check_output([program, *words.split(), "--format", "json"]))

    return run


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def demand(rng):
    return {"demand": rng.gamma(4, 6, 50)}


@pytest.fixture
def linear(rng):
    X = rng.normal(size=(60, 3))
    return X, X @ [1.0, -2.0, 0.5] + rng.normal(size=60)
