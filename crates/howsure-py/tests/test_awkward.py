"""Data that have tripped comparable tools."""

import subprocess
import sys

import numpy as np
import pytest
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.tree import DecisionTreeClassifier

import howsure

FOR_SIMULATION = "auto bias-corrected nested shrinkage random-perturbation non-nested crude"
FOR_STATISTIC = "auto bias-corrected percentile basic bca"


def codes(result):
    assert np.isfinite([result.estimate, *result.confidence_interval]).all()
    return {warning.code for warning in result.warnings}


def one_draw_of_each(inputs, rng):
    streams = zip(inputs.values(), rng.spawn(len(inputs)), strict=True)
    return sum(howsure.draw(values, stream) for values, stream in streams)


@pytest.mark.parametrize("method", FOR_SIMULATION.split())
def test_a_constant_input(method):
    result = howsure.simulation(one_draw_of_each, {"x": [5] * 5}, method=method, budget=200, rng=1)
    assert result.confidence_interval == (5, 5)
    assert "constant-output" in codes(result)


@pytest.mark.parametrize("statistic", ["mean", "median", np.mean])
@pytest.mark.parametrize("method", FOR_STATISTIC.split())
def test_a_constant_sample(statistic, method):
    result = howsure.bootstrap([5] * 5, statistic, method=method, budget=200, rng=1)
    assert result.confidence_interval == (5, 5)
    assert "constant-output" in codes(result)


@pytest.mark.parametrize("statistic", ["median", np.median])
def test_a_tied_median_with_bca(statistic):
    result = howsure.bootstrap([1, 2, 2, 2, 3], statistic, method="bca", budget=999, rng=1)
    assert 1 <= result.confidence_interval.low <= result.confidence_interval.high <= 3


def test_a_correlation_near_one(rng):
    x = np.arange(8.0)
    result = howsure.bootstrap((x, x + rng.normal(0, 0.4, 8)), "correlation", rng=1)
    assert result.estimate > 0.98
    assert -1 <= result.confidence_interval.low < result.confidence_interval.high <= 1


def test_an_event_that_no_run_sees(demand):
    result = howsure.simulation(lambda i, rng: one_draw_of_each(i, rng) > 1e6, demand, rng=1)
    assert 0 == result.confidence_interval.low < result.confidence_interval.high < 1


@pytest.mark.parametrize("learner", ["logistic", DecisionTreeClassifier()])
def test_a_classifier_that_makes_no_mistake(rng, learner):
    y = np.arange(40) % 2
    result = howsure.prediction_error(learner, 20 * y + rng.normal(size=40), y, budget=60, rng=1)
    assert 0 == result.confidence_interval.low < result.confidence_interval.high < 1


@pytest.mark.parametrize("statistic", ["mean", np.mean])
def test_bca_with_fewer_resamples_than_rows(rng, statistic):
    result = howsure.bootstrap(rng.normal(size=5000), statistic, method="bca", budget=500, rng=1)
    low, high = result.confidence_interval
    assert high - low == pytest.approx(2 * 1.96 / np.sqrt(5000), rel=0.25)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_long_data_need_memory_in_proportion():
    script = """
import howsure, numpy as np
x = np.random.default_rng(1).normal(size=1_000_000)
mean = howsure.bootstrap(x, "mean", method="bca", budget=150, rng=1)
assert 0.7 < mean.standard_error * 1000 < 1.3
X, y = x[:40_000].reshape(-1, 2), x[-20_000:]
error = howsure.prediction_error("ols", X, y, method="632-plus", budget=50, rng=1)
assert 0.9 < error.estimate < 1.1
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
    assert int(subprocess.check_output([sys.executable, "-c", script])) < 300_000


def test_the_short_input_is_the_one_to_collect(rng):
    inputs = {"long": rng.normal(size=3000), "short": rng.normal(size=12)}
    result = howsure.simulation(one_draw_of_each, inputs, rng=1)
    assert result.to_dict()["results"][0]["advice"]["collect_more_of"] == "short"
    assert "Collect more of short" in repr(result)


@pytest.mark.parametrize("method", ["auto", "nested"])
def test_noise_that_swamps_the_data(demand, method):
    def noisy(inputs, rng):
        return one_draw_of_each(inputs, rng) + rng.normal(0, 1e4)

    result = howsure.simulation(noisy, demand, method=method, budget=300, rng=1)
    assert "simulation-noise" in codes(result)


@pytest.mark.parametrize("learner", ["ols", LinearRegression()])
@pytest.mark.parametrize("method", ["auto", "loo-boot", "nested"])
def test_four_groups(linear, learner, method):
    groups = np.arange(60) % 4
    result = howsure.prediction_error(
        learner, *linear, groups=groups, method=method, budget=60, rng=1
    )
    assert "few-observations" in codes(result)


@pytest.mark.parametrize("sizes", [(40, 40, 5), (1, 40, 40), (30, 1)])
def test_a_split_that_lacks_a_class(rng, sizes):
    y = np.repeat(np.arange(len(sizes)), sizes)
    X = 8 * y + rng.normal(size=len(y))
    for learner, loss in [("logistic", "log"), (LogisticRegression(), "brier")]:
        result = howsure.prediction_error(learner, X, y, loss, method="loo-boot", budget=30, rng=1)
        assert "rare-class" in codes(result)
    # Probabilities put in the wrong columns would score far worse.
    assert result.estimate < 0.1


@pytest.mark.parametrize("learner", ["ols", LinearRegression()])
def test_more_features_than_rows(rng, learner):
    X = rng.normal(size=(20, 50))
    result = howsure.prediction_error(learner, X, X[:, 0], budget=60, rng=1)
    assert "rank-deficient" in codes(result)


def test_a_trend(rng):
    series = np.arange(60) + rng.normal(size=60)
    assert "serial-correlation" in codes(howsure.bootstrap(series, "mean", rng=1))
    result = howsure.simulation(one_draw_of_each, {"x": series}, budget=100, rng=1)
    assert "serial-correlation" in codes(result)
