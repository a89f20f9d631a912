import traceback

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.compose import make_column_transformer
from sklearn.dummy import DummyClassifier, DummyRegressor
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.impute import SimpleImputer
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge, RidgeCV
from sklearn.model_selection import KFold
from sklearn.naive_bayes import MultinomialNB
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC
from sklearn.tree import ExtraTreeRegressor

import howsure

QUICK = {"method": "corrected-t", "budget": 10, "rng": 1}


def scaled(estimator):
    return make_pipeline(StandardScaler(), estimator)


def test_a_forest_against_logistic_regression_in_five_lines():
    X = pd.read_csv("data/breast_cancer.csv")
    y = X.pop("diagnosis")
    forest = make_pipeline(StandardScaler(), RandomForestClassifier(5))
    logistic = make_pipeline(StandardScaler(), LogisticRegression())
    result = howsure.compare({"forest": forest, "logistic": logistic}, X, y, budget=60, rng=7)

    for found in result.results.values():
        assert 0 < found.confidence_interval.low < found.estimate < found.confidence_interval.high
        assert found.confidence_interval.high < 0.12
    assert result.best[0] == "logistic"
    assert not hasattr(forest[-1], "classes_")
    assert forest[-1].random_state is None


@pytest.mark.parametrize(
    ("name", "estimator", "loss", "method"),
    [
        ("ols", LinearRegression(), None, "auto"),
        ("ols", LinearRegression(), "absolute", "632-plus"),
        ("ridge:3", scaled(Ridge(3)), None, "loo-boot"),
        ("knn:4", scaled(KNeighborsRegressor(4)), None, "auto"),
        ("baseline", DummyRegressor(), None, "nested"),
        ("baseline", DummyClassifier(), "brier", "auto"),
        ("logistic:2", scaled(LogisticRegression(C=0.5, tol=1e-9)), "log", "loo-boot"),
        ("logistic", scaled(LogisticRegression(tol=1e-9)), None, "auto"),
    ],
)
def test_a_built_in_is_its_scikit_learn_pipeline(linear, name, estimator, loss, method):
    X, y = linear
    if name.startswith("logistic") or loss == "brier":
        y = np.array(["low", "mid", "high"])[np.digitize(y, [-1, 1])]
    built_in, ours = (
        howsure.prediction_error(learner, X, y, loss, method=method, budget=60, rng=1)
        for learner in (name, estimator)
    )
    assert ours.estimate == pytest.approx(built_in.estimate, rel=1e-4)
    assert ours.confidence_interval == pytest.approx(built_in.confidence_interval, rel=1e-4)


def test_it_is_the_commands_json_with_text_columns(shipped, command, tmp_path):
    X = shipped("penguins").dropna()
    X.to_csv(file := tmp_path / "penguins.csv", index=False)
    y = X.pop("sex")
    ours = howsure.compare({name: name for name in ("logistic", "knn:7")}, X, y, budget=100, rng=7)
    words = f"ml {file} --target sex --budget 100 --seed 7 --learner logistic"
    assert ours.to_dict() == command(f"{words} --learner knn:7")
    assert howsure.prediction_error("logistic", X, y, budget=100, rng=7).to_dict() == command(words)


def test_a_pipeline_gets_its_frame_with_text_and_gaps(shipped):
    X = shipped("penguins").set_index("year")
    y = X.pop("species")
    columns = make_column_transformer(
        (OneHotEncoder(handle_unknown="ignore"), ["island", "sex"]),
        (SimpleImputer(), ["bill_length_mm", "bill_depth_mm"]),
    )
    assert X.isna().any(axis=None)
    pipeline = make_pipeline(columns, scaled(LogisticRegression()))
    assert howsure.prediction_error(pipeline, X, y, **QUICK).estimate < 0.05


def test_sparse_matrices_documents_and_kernels_pass_through(linear):
    X, y = linear
    expected = pytest.approx(howsure.prediction_error(KernelRidge(), X, y, **QUICK).estimate)
    for estimator, features in [
        (KernelRidge(), sparse.coo_matrix(X)),
        (KernelRidge(), X.tolist()),
        (KernelRidge(kernel="precomputed"), X @ X.T),
    ]:
        assert howsure.prediction_error(estimator, features, y, **QUICK).estimate == expected
    texts = [f"{'good' if value > 0 else 'bad'} film" for value in y]
    reader = make_pipeline(CountVectorizer(), MultinomialNB())
    result = howsure.prediction_error(reader, texts, y > 0, **QUICK)
    assert result.estimate == 0
    assert "duplicate-rows" in [warning.code for warning in result.warnings]


def test_zero_one_needs_no_probabilities(linear):
    X, y = linear
    estimator = SVC(class_weight={"up": 1, "down": 1})
    assert (
        howsure.prediction_error(estimator, X, np.where(y > 0, "up", "down"), **QUICK).estimate
        < 0.35
    )


@pytest.mark.parametrize(
    "estimator",
    [scaled(ExtraTreeRegressor()), RidgeCV([1, 1.5, 2, 3], cv=KFold(2, shuffle=True))],
)
def test_one_seed_gives_one_result_for_a_random_estimator(linear, estimator):
    first, second = (howsure.prediction_error(estimator, *linear, **QUICK) for _ in range(2))
    assert first == second


def test_no_split_parts_a_group(linear):
    class Spy(RegressorMixin, BaseEstimator):
        def fit(self, X, y):
            assert not hasattr(self, "seen_")
            self.seen_ = set(X.who)
            return self

        def predict(self, X):
            assert not self.seen_ & set(X.who)
            return np.zeros(len(X))

    X = pd.DataFrame({"who": list("abcdefghijkl") * 5})
    result = howsure.prediction_error(Spy(), X, linear[1], groups=X.who, budget=60, rng=1)
    assert result.to_dict()["inputs"] == [{"name": "groups", "observations": 12, "kind": "groups"}]
    assert result.estimate == pytest.approx(np.mean(linear[1] ** 2), rel=0.05)


def test_a_built_in_and_an_estimator_share_their_splits(linear):
    result = howsure.compare({"rust": "ols", "python": LinearRegression()}, *linear, **QUICK)
    assert result.differences[0].confidence_interval == pytest.approx((0, 0), abs=1e-9)


def test_an_exception_keeps_its_type_and_traceback(linear):
    class Broken:
        def fit(self, X, y):
            raise LookupError("mine")

        predict = fit

    with pytest.raises(LookupError, match="mine") as caught:
        howsure.prediction_error(Broken(), *linear, rng=5)
    assert traceback.extract_tb(caught.tb)[-1].name == "fit"
    assert "run 0 (seed 5)" in caught.value.__notes__[0]
