import numpy as np
import pandas as pd
import pytest
from scipy import stats

import howsure


def ratio(x, u, axis=-1):
    return x.mean(axis) / u.mean(axis)


def gap(a, b, axis=-1):
    return a.mean(axis) - b.mean(axis)


@pytest.mark.parametrize("method", ["percentile", "basic", "bca"])
@pytest.mark.parametrize("case", ["aircondit", "city", "two samples"])
def test_intervals_agree_with_scipy(shipped, rng, case, method):
    city = shipped("city")
    data, ours, theirs, paired = {
        "aircondit": ((shipped("aircondit").hours,), "mean", np.mean, False),
        "city": ((city.x, city.u), "ratio", ratio, True),
        "two samples": ((rng.exponential(3, 15), rng.exponential(1, 25)), gap, gap, False),
    }[case]
    # Scipy's own scatter, over repeats of the same size, measures the Monte Carlo error.
    repeats = [
        stats.bootstrap(data, theirs, paired=paired, method=method, n_resamples=9999, rng=seed)
        for seed in range(12)
    ]
    peers = np.array([[*peer.confidence_interval, peer.standard_error] for peer in repeats])
    result = howsure.bootstrap(data, ours, method=method, rng=1)
    found = np.array([*result.confidence_interval, result.standard_error])
    assert (abs(found - peers.mean(0)) < 4.5 * peers.std(0, ddof=1)).all()
    assert result.estimate == pytest.approx(theirs(*map(np.asarray, data)))


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("mean", np.mean),
        ("median", np.median),
        ("variance", lambda x: x.var(ddof=1)),
        ("quantile:0.8", lambda x: np.quantile(x, 0.8)),
    ],
)
def test_a_built_in_is_the_function_of_its_name(demand, name, function):
    built_in, ours = (
        howsure.bootstrap(demand["demand"], statistic, method="percentile", budget=300, rng=1)
        for statistic in (name, function)
    )
    assert built_in.confidence_interval == pytest.approx(ours.confidence_interval)


def test_every_form_of_paired_data_gives_one_interval(shipped):
    city = shipped("city")[["x", "u"]]
    x, u = city.to_numpy().T

    def interval(data, statistic, **more):
        result = howsure.bootstrap(data, statistic, method="bca", budget=500, rng=1, **more)
        return result.confidence_interval

    expected = pytest.approx(interval(city, "ratio"))
    for data in (city.to_numpy(), city.to_numpy().tolist(), (x, u), [x, u], {"x": x, "u": u}):
        assert interval(data, "ratio") == expected
    assert interval((x, u), ratio, paired=True) == expected
    assert interval(city, lambda rows: ratio(*rows.T)) == expected
    assert interval((city, u), lambda rows, u: ratio(rows[:, 0], u), paired=True) == expected
    apart = interval((x, u), "ratio", paired=False)
    assert apart != expected
    assert apart == pytest.approx(interval((x, u), ratio))


def test_every_form_of_one_sample_gives_one_result():
    values = [3, 1, 4, 1, 5, 9, 2, 6]
    expected = howsure.bootstrap(values, "mean", budget=200, rng=1)
    array = np.array(values)
    for data in (
        tuple(values),
        (values,),
        array.astype(np.uint8),
        array.astype(object),
        array[:, None],
        np.repeat(array, 2).astype(">f4")[::2],
        pd.Series(values, index=values, dtype="Int64"),
    ):
        assert howsure.bootstrap(data, "mean", budget=200, rng=1) == expected


def test_it_is_the_commands_json(shipped, command):
    ours = howsure.bootstrap(shipped("aircondit").hours, "mean", rng=7)
    assert ours.to_dict() == command("stat data/aircondit.csv --statistic mean --seed 7")
    ours = howsure.bootstrap(shipped("city"), "correlation", rng=7)
    assert ours.to_dict() == command("stat data/city.csv --statistic correlation --seed 7")


def test_bounds_hold_a_functions_interval():
    data, share = [0] * 11 + [1], lambda x: x.mean()
    assert (
        howsure.bootstrap(data, share, method="basic", budget=500, rng=1).confidence_interval.low
        < 0
    )
    held = howsure.bootstrap(data, share, bounds=(0, 1), method="basic", budget=500, rng=1)
    assert held.confidence_interval.low == 0
