import traceback

import numpy as np
import pandas as pd
import pytest
import simpy

import howsure


def mean_demand(inputs, rng):
    return howsure.draw(inputs["demand"], rng, 200).mean()


def simpy_queue(inputs, rng):
    arrivals, services = rng.spawn(2)
    env, waits = simpy.Environment(), []
    server = simpy.Resource(env)

    def customer(duration):
        arrived = env.now
        with server.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(duration)

    def door():
        for _ in range(20):
            yield env.timeout(howsure.draw(inputs["interarrival"], arrivals))
            env.process(customer(howsure.draw(inputs["service"], services)))

    env.process(door())
    env.run()
    return np.mean(waits)


def test_a_mean_has_the_standard_error_of_a_mean(demand):
    result = howsure.simulation(mean_demand, demand, rng=7)
    exact = demand["demand"].std(ddof=1) / np.sqrt(50)
    assert result.estimate == pytest.approx(demand["demand"].mean(), abs=exact / 4)
    assert result.standard_error == pytest.approx(exact, rel=0.2)
    assert (result.method, result.seed) == ("paired-bootstrap", 7)


def test_a_simpy_queue_agrees_with_the_built_in_one(command, tmp_path, rng):
    inputs = {"interarrival": rng.exponential(1, 100), "service": rng.exponential(0.8, 100)}
    pd.DataFrame(inputs).to_csv(file := tmp_path / "desk.csv", index=False)
    [built_in] = command(
        f"sim queue --interarrival {file}:interarrival --service {file}:service "
        "--budget 100000 --seed 1"
    )["results"]
    ours = howsure.simulation(simpy_queue, inputs, bounds=(0, None), budget=2000, rng=2)["output"]
    noise = np.sqrt(ours.variance.simulation + built_in["variance"]["simulation"])
    assert noise < built_in["estimate"] / 20
    assert ours.estimate == pytest.approx(built_in["estimate"], abs=4 * noise)
    assert ours.standard_error == pytest.approx(built_in["standard_error"], rel=0.35)


def test_a_model_gets_sorted_whole_rows_and_is_counted(rng):
    x, calls = rng.normal(size=30), []

    def model(inputs, rng):
        calls.append(inputs)
        return howsure.draw(inputs["pairs"], rng)[0]

    inputs = {"x": pd.Series(x), "pairs": pd.DataFrame({"a": x, "b": 2 * x}), "few": [3, 1, 2]}
    assert howsure.simulation(model, inputs, budget=100, rng=1).runs == len(calls) <= 100
    for seen in calls:
        assert seen["few"].dtype == np.float64
        assert (np.diff(seen["x"]) >= 0).all()
        assert np.isin(seen["x"], x).all()
        assert (seen["pairs"][:, 1] == 2 * seen["pairs"][:, 0]).all()


def test_a_model_cannot_corrupt_other_runs_or_models(demand):
    def vandal(inputs, rng):
        output = mean_demand(inputs, rng)
        inputs.pop("demand")[:] = -1
        return output

    both = howsure.compare({"vandal": vandal, "clean": mean_demand}, demand, budget=100, rng=3)
    alone = howsure.simulation(mean_demand, demand, budget=100, rng=3)
    assert both["vandal"].estimate == both["clean"].estimate == alone.estimate


def test_named_outputs_may_come_in_any_order_and_have_their_own_bounds(demand):
    def model(inputs, rng):
        value = mean_demand(inputs, rng)
        items = [("mean", value), ("twice", 2 * value), ("never", 0.0)]
        return dict(items if rng.random() < 0.5 else items[::-1])

    result = howsure.simulation(model, demand, bounds={"never": (0, 1)}, budget=200, rng=1)
    assert result["twice"].estimate == pytest.approx(2 * result["mean"].estimate)
    assert result["never"].confidence_interval.high > 0
    assert (result.differences, result.best) == ([], None)
    with pytest.raises(AttributeError, match="several results"):
        _ = result.estimate


def test_a_comparison_finds_the_best_at_either_end(demand):
    def cost(stock):
        return lambda inputs, rng: abs(howsure.draw(inputs["demand"], rng, 20) - stock).mean()

    models = {stock: cost(stock) for stock in (0, 22, 90)}
    result = howsure.compare(models, demand, budget=200, rng=1)
    assert result.best == ["22"]
    assert [(d.first, d.second) for d in result.differences] == [
        ("0", "22"),
        ("0", "90"),
        ("22", "90"),
    ]
    assert result.differences[0].estimate == result[0].estimate - result[22].estimate
    assert howsure.compare(models, inputs=demand, maximise=True, budget=200, rng=1).best == ["90"]


def test_every_kind_of_rng_can_be_repeated(demand):
    def analyse(rng):
        return howsure.simulation(mean_demand, demand, budget=100, rng=rng)

    drawn = analyse(None)
    assert analyse(drawn.seed) == drawn != analyse(drawn.seed + 1)
    generator = np.random.default_rng(4)
    assert analyse(np.random.default_rng(4)) == analyse(generator) != analyse(generator)
    assert analyse(2**64 - 1).seed == 2**64 - 1


def test_draw_is_the_inverse_cdf():
    values, uniforms = np.arange(7.0) ** 2, np.random.default_rng(1).random(500)
    expected = np.quantile(values, uniforms, method="inverted_cdf")
    assert (howsure.draw(values, np.random.default_rng(1), 500) == expected).all()
    rng = np.random.default_rng(1)
    assert [howsure.draw(values, rng) for _ in uniforms] == list(expected)


def test_an_exception_keeps_its_type_and_traceback(demand):
    def broken(inputs, rng):
        raise ZeroDivisionError("mine")

    with pytest.raises(ZeroDivisionError, match="mine") as caught:
        howsure.simulation(broken, demand, rng=1)
    assert traceback.extract_tb(caught.tb)[-1].name == "broken"
    assert "run 0 (seed " in caught.value.__notes__[0]


def test_an_infinity_stops_the_work_and_names_the_run_and_its_seed(demand):
    seeds = []

    def model(inputs, rng):
        seeds.append(rng.bit_generator.seed_seq.entropy)
        return np.inf if len(seeds) == 8 else 1.0

    with pytest.raises(ValueError, match="was inf") as caught:
        howsure.simulation(model, demand, rng=1)
    assert f"run 5 (seed {seeds[7]})" in str(caught.value)
    assert len(seeds) < 20


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_model_that_misuses_its_seed_is_told(demand, n_jobs):
    shared = np.random.default_rng(3)

    def codes(model):
        result = howsure.simulation(model, demand, budget=100, rng=1, n_jobs=n_jobs)
        return {warning.code for warning in result.warnings} & {"fixed-seed", "ignores-seed"}

    def drawing(own):
        return lambda inputs, rng: howsure.draw(inputs["demand"], own(rng), 20).mean()

    assert codes(drawing(lambda rng: rng)) == set()
    assert codes(drawing(lambda rng: np.random.default_rng(1234567))) == {"fixed-seed"}
    assert codes(drawing(lambda rng: shared)) == {"ignores-seed"}


def test_the_least_budget_goes_without_the_seed_check(demand):
    assert howsure.simulation(mean_demand, demand, method="nested", budget=20, rng=1).runs <= 20
    assert howsure.simulation(mean_demand, demand, budget=18, rng=1).runs == 16
