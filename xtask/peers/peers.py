"""The peers of `cargo xtask bench`.

`peers.py NAME BUDGET FILE` does one piece of work in each of the peer's ordinary ways, and prints
the quickest time and its answer as JSON. Work that is in `OURS` is also done by our package,
in the same process. Start-up, imports and reading are not timed.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import numpy.typing as npt
import pandas as pd
import rapidstats
import scipy.stats
import sklearn
from joblib import Parallel, delayed
from simpy_queue import mean_wait
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.model_selection import KFold, StratifiedKFold
from sklearn.preprocessing import StandardScaler

import howsure

Floats = npt.NDArray[np.float64]
Rows = npt.NDArray[np.intp]
Answer = dict[str, float]
Way = Callable[[], Answer]
Ours = Callable[[], howsure.Result]
T = TypeVar("T")
# Given sets of rows and a number of folds, each row's held-out loss within its set.
Validate = Callable[[Rows, int], Floats]


def bca(statistic: Callable[..., Any], table: pd.DataFrame, budget: int) -> list[Way]:
    values = table.to_numpy().ravel()

    def way(batch: int | None) -> Answer:
        found = scipy.stats.bootstrap(
            (values,), statistic, n_resamples=budget, batch=batch, method="BCa", rng=1
        )
        low, high = found.confidence_interval
        return {"low": low, "high": high, "standard_error": found.standard_error}

    return [partial(way, batch) for batch in (20, 500, None)]


def foostrap_bca(table: pd.DataFrame, budget: int) -> list[Way]:
    # Its first call compiles it with numba, which the quickest of several tries leaves out.
    from foostrap import foostrap

    values = table.to_numpy().ravel()

    def way(parallel: bool) -> Answer:
        found = foostrap(values, boot_samples=budget, random_state=1, parallel=parallel)
        low, high = map(float, found.ci)
        return {"low": low, "high": high, "standard_error": float(found.boot_samples.std())}

    return [partial(way, parallel) for parallel in (False, True)]


def calibrated(validate: Validate, size: int, budget: int) -> Answer:
    """The fits of calibrated cross-validation, and the estimate and standard error from them."""
    rng = np.random.default_rng(1)
    repeats = budget // 100
    halvings = (budget - 15 * repeats) // 20

    def shuffles(count: int) -> Rows:
        return rng.permuted(np.tile(np.arange(size), (count, 1)), axis=1)

    rows = shuffles(repeats)
    losses = np.bincount(rows.ravel(), validate(rows, 10).ravel()) / repeats
    rise = validate(shuffles(repeats), 5).mean() - losses.mean()
    halves = validate(shuffles(halvings)[:, : size // 2 * 2].reshape(2 * halvings, -1), 10)
    means, naive = halves.mean(axis=1), halves.var(axis=1, ddof=1) / (size // 2)
    inflation = np.mean((means[::2] - means[1::2]) ** 2 / (naive[::2] + naive[1::2]))
    error = np.sqrt(np.clip(inflation, 1, 5) * losses.var(ddof=1) / size)
    return {"estimate": losses.mean() - 0.8 * rise, "standard_error": error}


def split(table: pd.DataFrame) -> tuple[Floats, Floats]:
    """The features, and the last column as a number or as a class's number."""
    target = table.iloc[:, -1]
    numbers = target if pd.api.types.is_numeric_dtype(target) else pd.factorize(target)[0]
    return table.iloc[:, :-1].to_numpy(float), np.asarray(numbers, float)


def batched_numpy(table: pd.DataFrame, budget: int) -> list[Way]:
    """Least squares with one Gram matrix for each fold, and the folds solved in batches."""
    features, target = split(table)
    scaled = (features - features.mean(axis=0)) / features.std(axis=0)
    columns = np.column_stack([np.ones(len(target)), scaled, target])
    # A last row of zeros pads the folds to one length.
    columns = np.vstack([columns, np.zeros(columns.shape[1])])

    def some(rows: Rows, folds: int) -> Floats:
        sets, size = rows.shape
        padded = np.pad(rows, ((0, 0), (0, -size % folds)), constant_values=-1)
        held = columns[padded.reshape(sets, -1, folds).swapaxes(1, 2)]
        grams = held.swapaxes(2, 3) @ held
        train = grams.sum(axis=1, keepdims=True) - grams
        slopes = np.linalg.solve(train[..., :-1, :-1], train[..., :-1, -1:])
        errors = held[..., -1] - (held[..., :-1] @ slopes)[..., 0]
        return np.asarray(errors.swapaxes(1, 2).reshape(sets, -1)[:, :size] ** 2)

    def validate(batch: int, rows: Rows, folds: int) -> Floats:
        starts = range(0, len(rows), batch)
        return np.vstack([some(rows[at : at + batch], folds) for at in starts])

    return [partial(calibrated, partial(validate, n), len(target), budget) for n in (25, 100, 1000)]


def held_out(features: Floats, target: Floats, folds: int, classify: bool) -> Floats:
    predicted = np.empty(len(target))
    with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
        for train, test in (StratifiedKFold if classify else KFold)(folds).split(features, target):
            known, new = features[train], features[test]
            if classify:
                scaler = StandardScaler().fit(known)
                known, new = scaler.transform(known), scaler.transform(new)
            model = LogisticRegression() if classify else LinearRegression()
            predicted[test] = model.fit(known, target[train]).predict(new)
    # Two classes are 0 and 1, so this is their zero-one loss too.
    return (predicted - target) ** 2


def scikit_learn(classify: bool, table: pd.DataFrame, budget: int) -> list[Way]:
    features, target = split(table)

    def validate(jobs: int, rows: Rows, folds: int) -> Floats:
        tasks = (delayed(held_out)(features[one], target[one], folds, classify) for one in rows)
        return np.array(Parallel(jobs)(tasks))

    return [partial(calibrated, partial(validate, jobs), len(target), budget) for jobs in (1, 2)]


def waits(inputs: dict[str, Floats], runs: int, seed: int) -> list[float]:
    rng = np.random.default_rng(seed)
    return [mean_wait(inputs, rng, servers=2) for _ in range(runs)]


def simpy_runs(table: pd.DataFrame, budget: int) -> list[Way]:
    inputs = {"interarrival": table["gap"].to_numpy(), "service": table["service"].to_numpy()}

    def way(jobs: int) -> Answer:
        parts = Parallel(jobs)(delayed(waits)(inputs, budget // jobs, job) for job in range(jobs))
        outputs = np.concatenate(parts)
        # A paired bootstrap makes half of its runs on the data, so the gap has √3 times this error.
        return {"plug_in": outputs.mean(), "standard_error": np.sqrt(3) * scipy.stats.sem(outputs)}

    return [partial(way, jobs) for jobs in (1, 2)]


def predictions(metric: str, table: pd.DataFrame) -> tuple[Any, Any]:
    """Two classes, and scores for them or the labels that those predict."""
    truth, scores = table["y"].to_numpy() > 10.7, table["x0"].to_numpy()
    return truth, scores if metric == "auc" else scores > 0.5


def rapid(metric: str, table: pd.DataFrame, budget: int) -> list[Way]:
    columns = predictions(metric, table)

    def way(sampling: Any) -> Answer:
        peer = rapidstats.Bootstrap(budget, sampling_method=sampling, seed=1, n_jobs=2)
        found = peer.roc_auc(*columns) if metric == "auc" else peer.confusion_matrix(*columns).fbeta
        low, estimate, high = found
        error = (high - low) / 2 / scipy.stats.norm.ppf(0.975)
        return {"low": low, "estimate": estimate, "high": high, "standard_error": error}

    return [partial(way, sampling) for sampling in ("multinomial", "poisson")]


PEERS: dict[str, Callable[[pd.DataFrame, int], list[Way]]] = {
    "scipy-mean": partial(bca, np.mean),
    "scipy-median": partial(bca, np.median),
    "foostrap": foostrap_bca,
    "sklearn-ols": partial(scikit_learn, False),
    "sklearn-logistic": partial(scikit_learn, True),
    "numpy-ols": batched_numpy,
    "simpy": simpy_runs,
    "rapidstats-auc": partial(rapid, "auc"),
    "rapidstats-f1": partial(rapid, "f1"),
}


def our_bca(statistic: str, table: pd.DataFrame, budget: int) -> Ours:
    values = table.to_numpy().ravel()
    return lambda: howsure.bootstrap(
        values, statistic, method="bca", budget=budget, rng=1, n_jobs=2
    )


def our_error(learner: str, table: pd.DataFrame, budget: int) -> Ours:
    features, target = split(table)
    return lambda: howsure.prediction_error(
        learner, features, target, budget=budget, rng=1, n_jobs=2
    )


def our_score(metric: str, table: pd.DataFrame, budget: int) -> Ours:
    truth, predicted = predictions(metric, table)
    return lambda: howsure.score(truth, predicted, metric, budget=budget, rng=1, n_jobs=2)


OURS: dict[str, Callable[[pd.DataFrame, int], Ours]] = {
    "scipy-mean": partial(our_bca, "mean"),
    "scipy-median": partial(our_bca, "median"),
    "foostrap": partial(our_bca, "mean"),
    "sklearn-ols": partial(our_error, "ols"),
    "sklearn-logistic": partial(our_error, "logistic"),
    "numpy-ols": partial(our_error, "ols"),
    "rapidstats-auc": partial(our_score, "auc"),
    "rapidstats-f1": partial(our_score, "f1"),
}


def quickest(way: Callable[[], T]) -> tuple[float, T]:
    """The least time of at least two tries, so that the first can start joblib's workers."""
    times: list[float] = []
    while len(times) < 2 or sum(times) < 3:
        started = time.perf_counter()
        answer = way()
        times.append(time.perf_counter() - started)
    return min(times), answer


def main(name: str, budget: str, file: str) -> None:
    table, reply = pd.read_csv(Path(file)), dict[str, Any]()
    # Ours goes first, before any of the peer's threads are left spinning.
    if name in OURS:
        reply["our_seconds"], result = quickest(OURS[name](table, int(budget)))
        reply["report"] = result.to_dict()
    ways = PEERS[name](table, int(budget))
    reply["seconds"], reply["answer"] = min(map(quickest, ways), key=lambda timed: timed[0])
    print(json.dumps(reply))


if __name__ == "__main__":
    main(*sys.argv[1:])
