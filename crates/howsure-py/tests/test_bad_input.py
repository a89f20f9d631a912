import re

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.linear_model import LinearRegression
from sklearn.svm import SVC

from howsure import bootstrap, compare, prediction_error, simulation

x = np.arange(30.0)
X, labels, inputs = np.c_[x, x**2], x % 2, {"x": x}
gappy = np.where(x == 4, np.nan, x)


def first(inputs, rng):
    return inputs["x"][0]


pair = {"a": first, "b": first}

WRONG_VALUES = {
    "X['a'], position 4: '?' is not a number": lambda: prediction_error(
        "ols", pd.DataFrame({"a": np.where(x == 4, "?", x % 15)}), x
    ),
    "X['a']: holds numbers as text": lambda: prediction_error(
        "ols", pd.DataFrame({"a": (x % 15).astype(str)}), x
    ),
    "confidence_level: 95 is not": lambda: bootstrap(x, "mean", confidence_level=95),
    "confidence_level: NaN": lambda: bootstrap(x, "mean", confidence_level=np.nan),
    "budget: -1": lambda: bootstrap(x, "mean", budget=-1),
    "budget: 2 is too small": lambda: simulation(first, inputs, budget=2),
    "budget: 1000000000000 is past": lambda: simulation(first, inputs, budget=1e12),
    'method: "bca" is not one of auto, paired': lambda: simulation(first, inputs, method="bca"),
    "rng: a seed": lambda: bootstrap(x, "mean", rng=-1),
    "n_jobs: 0": lambda: bootstrap(x, "mean", n_jobs=0),
    "bounds: the low end": lambda: simulation(first, inputs, bounds=(1, 0)),
    "bounds: 'cost' is not one": lambda: simulation(first, inputs, bounds={"cost": (0, 1)}),
    "position 2: 2 is outside the range": lambda: bootstrap(x, "mean", bounds=(0, 1)),
    "outside bounds=(50.0, inf)": lambda: simulation(first, inputs, bounds=(50, None)),
    "same outputs": lambda: simulation(lambda _, rng: {rng.random(): 1}, inputs),
    "of 'b' (seed": lambda: compare({**pair, "b": lambda *_: {"cost": 1}}, inputs),
    "inputs: is empty": lambda: simulation(first, {}),
    "inputs['x'], position 4: nan": lambda: simulation(first, {"x": gappy}),
    "data, position 1: nan": lambda: bootstrap([1, None, 3], "mean"),
    "data, position 2: nan": lambda: bootstrap(pd.Series([1, 2, None], dtype="Int64"), "mean"),
    "data, position 3: nan": lambda: bootstrap(np.ma.masked_equal(x, 3), "mean"),
    "data[1], position 0: inf": lambda: bootstrap((x, x + np.inf), "ratio"),
    "position 4, column 'b'": lambda: bootstrap(pd.DataFrame({"a": x, "b": gappy}), "ratio"),
    "data, position 2: 1e300": lambda: bootstrap([1, 2, 1e300], "mean"),
    "data: too few observations: found 0": lambda: bootstrap([], "mean"),
    "data: the rows differ": lambda: bootstrap([[1, 2], [3], [4, 5]], "mean"),
    "not shape (5, 3, 2)": lambda: bootstrap(x.reshape(5, 3, 2), "mean"),
    "paired: the samples": lambda: bootstrap((x, x[1:]), "ratio", paired=True),
    'statistic: "mode" is not': lambda: bootstrap(x, "mode"),
    "correlation takes two": lambda: bootstrap(x, "correlation"),
    "statistic: is nan on the data": lambda: bootstrap(x, lambda _: np.nan),
    'estimator: "forest" is not': lambda: prediction_error("forest", X, x),
    "X, position 4, column 1": lambda: prediction_error("ols", np.c_[x, gappy], x),
    "X['a'], position 4": lambda: prediction_error("ols", pd.DataFrame({"a": gappy}), x),
    "X['id']: has 30": lambda: prediction_error(
        "ols", pd.DataFrame({"id": [f"p{row}" for row in x]}), x
    ),
    "X: has no rows": lambda: prediction_error("ols", [], []),
    "y, position 4": lambda: prediction_error(LinearRegression(), X, gappy),
    "y, position 29": lambda: prediction_error(SVC(), X, ["a"] * 29 + [np.nan]),
    "y: has 29 values for 30": lambda: prediction_error("ols", X, x[1:]),
    "y: expected one column": lambda: prediction_error("ols", X, X),
    "y: every row": lambda: prediction_error(SVC(), X, ["a"] * 30),
    "y: has 30 different values": lambda: prediction_error("logistic", X, x),
    "groups: too few": lambda: prediction_error("ols", X, x, groups=labels),
    "groups, position 4": lambda: prediction_error("ols", X, x, groups=gappy),
    "loss: 'mse' is not": lambda: prediction_error("ols", X, x, "mse"),
    "no predict_proba": lambda: prediction_error(SVC(), X, labels, "log"),
    "is a regressor": lambda: prediction_error(LinearRegression(), X, labels, "zero-one"),
    "classifiers and regressors": lambda: compare({"a": "ols", "b": SVC()}, X, labels),
    "needs two or more": lambda: compare({"a": first}, inputs),
}

WRONG_TYPES = {
    "budget: expected a whole": lambda: bootstrap(x, "mean", budget=99.5),
    "rng: expected": lambda: bootstrap(x, "mean", rng="7"),
    "method: expected": lambda: bootstrap(x, "mean", method=None),
    "bounds: expected": lambda: simulation(first, inputs, bounds=1),
    "model: expected a function": lambda: simulation(inputs, first),
    "inputs: expected a dict": lambda: simulation(first, x),
    "must be one number, not None": lambda: simulation(lambda *_: None, inputs),
    "must be one number, not str": lambda: simulation(lambda *_: "1", inputs),
    "journal: expected the path": lambda: simulation(first, inputs, journal=True),
    "progress: expected True": lambda: simulation(first, inputs, progress="yes"),
    "not ndarray of shape (29,)": lambda: bootstrap(x, np.sort),
    "data, position 2: 'three'": lambda: bootstrap([1, 2, "three"], "mean"),
    "complex": lambda: bootstrap(x + 1j, "mean"),
    "timedelta": lambda: bootstrap(pd.to_timedelta(x, "s"), "mean"),
    "not generator": lambda: bootstrap((value for value in x), "mean"),
    "write LinearRegression()": lambda: prediction_error(LinearRegression, X, x),
    "estimator: expected a built-in": lambda: prediction_error(first, X, x),
    "X.toarray()": lambda: prediction_error("ols", sparse.csr_array(X), x),
    "y, position 0: 'a'": lambda: prediction_error("ols", X, ["a", "b"] * 15),
    "give X and y": lambda: compare({"a": "ols", "b": "knn"}, X),
    "groups: is not for": lambda: compare(pair, inputs, groups=x),
    "maximise: is not for": lambda: compare({"a": "ols", "b": "knn"}, X, x, maximise=True),
}


@pytest.mark.parametrize("message", [*WRONG_VALUES, *WRONG_TYPES])
def test_the_error_names_the_argument_and_the_fault(message):
    error = ValueError if message in WRONG_VALUES else TypeError
    with pytest.raises(error, match=re.escape(message)):
        (WRONG_VALUES | WRONG_TYPES)[message]()
