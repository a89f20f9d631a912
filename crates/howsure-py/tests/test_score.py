"""`howsure.score`."""

import pickle
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

import howsure

pytestmark = pytest.mark.filterwarnings("ignore::howsure.HowsureWarning")

OF_LABELS = {
    "accuracy": metrics.accuracy_score,
    "balanced_accuracy": metrics.balanced_accuracy_score,
    "f1_macro": partial(metrics.f1_score, average="macro"),
    "matthews_corrcoef": metrics.matthews_corrcoef,
}
OF_SCORES = {
    "roc_auc": partial(metrics.roc_auc_score, multi_class="ovr"),
    "average_precision": metrics.average_precision_score,
    "neg_log_loss": metrics.log_loss,
    "neg_brier_score": metrics.brier_score_loss,
}
OF_ONE_CLASS = {
    "precision": metrics.precision_score,
    "recall": metrics.recall_score,
    "specificity": partial(metrics.recall_score, pos_label=0),
    "f1": metrics.f1_score,
}
OF_NUMBERS = {
    "mse": metrics.mean_squared_error,
    "rmse": metrics.root_mean_squared_error,
    "mae": metrics.mean_absolute_error,
    "r2": metrics.r2_score,
}


def scored(rows: int = 200, seed: int = 1) -> tuple[Any, Any]:
    """Two classes, and their probabilities to one decimal, so that many are tied."""
    rng = np.random.default_rng(seed)
    truth = rng.integers(2, size=rows)
    return truth, np.clip(0.3 + 0.4 * truth + 0.25 * rng.standard_normal(rows), 0, 1).round(1)


def brier_of_many(truth: Any, chances: Any) -> Any:
    """scikit-learn takes more than two classes only from version 1.7."""
    return ((chances - (truth[:, None] == np.unique(truth))) ** 2).sum(axis=1).mean()


def assert_same(functions: dict[str, Any], truth: Any, ours: Any, theirs: Any) -> None:
    found = howsure.score(truth, ours, list(functions), budget=100)
    expected = [function(truth, theirs) for function in functions.values()]
    assert [one.estimate for one in found.results.values()] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_values_are_scikit_learns(seed: int) -> None:
    truth, scores = scored(60, seed)
    labels = (scores >= 0.5).astype(int)
    assert_same(OF_LABELS | OF_ONE_CLASS, truth, scores, labels)
    assert_same(OF_LABELS | OF_ONE_CLASS | OF_SCORES, truth == 1, labels == 1, labels)
    assert_same(OF_SCORES | OF_NUMBERS, truth, scores, scores)
    assert_same(OF_SCORES, truth, np.column_stack([1 - scores, scores]), scores)

    rng = np.random.default_rng(seed)
    names = np.array(list("abcde"))
    truth, chances = names[np.arange(60) % 5], rng.multinomial(8, [0.2] * 5, 60) / 8
    assert_same(OF_SCORES | {"neg_brier_score": brier_of_many}, truth, chances, chances)
    assert_same(OF_LABELS, truth, pd.DataFrame(chances, columns=names), names[chances.argmax(1)])
    guesses = rng.choice(list("bcdef"), 60)
    with pytest.warns(UserWarning, match="classes not in y_true"):
        assert_same(OF_LABELS, truth, guesses, guesses)


def test_a_dict_or_a_frame_is_a_comparison() -> None:
    table = pd.read_csv("data/cancer_scores.csv")
    truth = table.pop("diagnosis")
    result = howsure.score(truth, table, rng=1)
    assert result == howsure.score(truth, dict(table.items()), "auc", rng=1, n_jobs=2)
    assert result.best == ["logistic"]
    assert "these predictions of diagnosis on new rows" in str(result)
    assert "<polyline" in str(pickle.loads(pickle.dumps(result)).to_html())

    both = howsure.score(truth, table, ["brier", "f1"], baseline="tree", one_sided="upper", rng=1)
    assert both.best == ["logistic"]
    assert both["tree", "f1"].confidence_interval.low == -np.inf
    assert [one.second for one in both.differences] == ["tree", "tree"]


def test_the_positive_class_and_the_threshold() -> None:
    truth, scores = scored()
    found = howsure.score(truth == 0, scores, "recall", positive=False, threshold=0.75)
    assert found.estimate == metrics.recall_score(truth, scores >= 0.75)


@pytest.mark.parametrize("metric", ["accuracy", metrics.accuracy_score])
def test_copies_of_rows_say_nothing_more_as_groups(metric: Any) -> None:
    truth, scores = scored(100)
    labels, rows = (scores > 0.5).astype(int), np.repeat(np.arange(100), 5)
    once = howsure.score(truth, labels, metric, budget=400, rng=1)
    copied = howsure.score(truth[rows], labels[rows], metric, groups=rows, budget=400, rng=1)
    assert copied.standard_error == pytest.approx(once.standard_error, rel=0.15)


def test_a_function_gets_the_labels_as_they_were_given() -> None:
    truth, scores = scored()
    names = np.array(["no", "yes"])

    def hits(y_true: Any, y_pred: Any) -> float:
        return float(np.mean(y_pred[y_true == "yes"] == "yes"))

    sets = {"bold": names[1 * (scores > 0.3)], "shy": names[1 * (scores > 0.7)]}
    ours = howsure.score(names[truth], sets, hits, maximise=True, budget=1500, rng=1)
    built_in = howsure.score(names[truth], sets, "recall")
    assert ours.best == built_in.best == ["bold"]
    assert ours.differences[0].confidence_interval == pytest.approx(
        built_in.differences[0].confidence_interval, abs=0.03
    )
    assert "the hits of these predictions" in str(ours)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"predicted": [0.1, 0.2]}, "predicted: has 2 values for 4 rows of y_true"),
        ({"predicted": {"a": [0.1, np.inf, 0.1, 0.1]}}, "a, position 1: inf"),
        ({"y_true": [0, None, 1, 1]}, "y_true, position 1"),
        ({"y_true": [0, 0, 0, 0]}, "y_true: auc needs both"),
        ({"y_true": [0.5, 1.5, 2, 3]}, "those that suit are mse"),
        ({"metric": ["auc", len]}, "metric: expected"),
        ({"metric": []}, "metric: expected"),
        ({"positive": 2}, "positive: "),
        ({"maximise": True}, "maximise: "),
        ({"groups": [1, 2, 3, 4], "series": True}, "series: "),
        ({"metric": metrics.roc_auc_score, "threshold": 0.2}, "threshold: "),
    ],
)
def test_bad_input_is_named(arguments: dict[str, Any], message: str) -> None:
    good: dict[str, Any] = {"y_true": [0, 0, 1, 1], "predicted": [0.1, 0.4, 0.3, 0.8]}
    with pytest.raises((TypeError, ValueError), match=message):
        howsure.score(**(good | {"metric": "auc"} | arguments))


def test_a_function_is_not_taken_to_be_better_one_way_by_a_guess():
    rng = np.random.default_rng(1)
    y = rng.normal(size=100)
    sets = {"good": y + rng.normal(0, 0.1, 100), "bad": y + rng.normal(0, 1, 100)}

    def mae(a, b):
        return np.abs(a - b).mean()

    assert howsure.score(y, sets, mae, budget=200, rng=1).best == ["good"]
    with pytest.raises(TypeError, match="maximise: must be said"):
        howsure.score(y, sets, lambda a, b: mae(a, b), budget=200)


def test_a_function_cuts_a_series_by_the_memory_of_its_errors():
    rng = np.random.default_rng(1)
    y, errors = 10 * rng.normal(size=1000), np.repeat(rng.normal(size=20), 50)
    found = howsure.score(y, y + errors, metrics.mean_absolute_error, series=True, budget=100)
    assert found.to_dict()["inputs"][0]["observations"] <= 20


@pytest.mark.parametrize("dtype", [int, float, bool])
def test_a_frame_of_probabilities_is_one_set_whatever_the_type_of_the_classes(dtype):
    y, chance = np.arange(40) % 2, np.linspace(0.1, 0.9, 40)
    frame = pd.DataFrame({0: 1 - chance, 1: chance})
    found = howsure.score(y.astype(dtype), frame, "log-loss")
    assert found.estimate == pytest.approx(metrics.log_loss(y, chance))
