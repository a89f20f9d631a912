"""A learner's metric, scorers, series, and estimators that need many rows."""

import numpy as np
import pytest
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.calibration import CalibratedClassifierCV
from sklearn.decomposition import PCA
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import LinearRegression, LogisticRegression, RidgeClassifier
from sklearn.metrics import f1_score, fbeta_score, log_loss, make_scorer
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import howsure

QUICK = {"budget": 50, "rng": 1}


def classes(rows, later, width=3):
    y = (np.random.default_rng(0).permutation(rows) < later).astype(int)
    return np.random.default_rng(1).normal(size=(rows, width)) + 0.8 * y[:, None], y


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("estimator", "scoring"),
    [
        (GaussianNB(), "roc_auc"),
        (RidgeClassifier(), "roc_auc"),
        (GaussianNB(), "f1"),
        (GaussianNB(), "matthews_corrcoef"),
        (GaussianNB(), "precision_weighted"),
        (GaussianNB(), make_scorer(fbeta_score, beta=2)),
    ],
)
def test_a_score_is_near_scikit_learns_cross_validation(estimator, scoring):
    X, y = classes(400, 160)
    folds = RepeatedStratifiedKFold(n_splits=10, n_repeats=2, random_state=0)
    expected = cross_val_score(estimator, X, y, scoring=scoring, cv=folds).mean()
    result = howsure.prediction_error(estimator, X, y, scoring=scoring, **QUICK)
    assert result.estimate == pytest.approx(expected, abs=0.025)
    assert result.confidence_interval.low < expected < result.confidence_interval.high


@pytest.mark.parametrize("scoring", ["auc", "f1_weighted", lambda e, X, y: e.score(X, y)])
def test_the_highest_score_is_best(scoring):
    learners = {"guess": DummyClassifier(), "bayes": GaussianNB()}
    result = howsure.compare(learners, *classes(300, 150), scoring=scoring, budget=100, rng=1)
    assert result.best == ["bayes"]
    assert result.differences[0].confidence_interval.high < 0
    assert "Higher is better" in str(result)


def test_a_metric_is_the_commands_json(shipped, command, tmp_path):
    X = shipped("penguins").dropna()
    X.to_csv(file := tmp_path / "penguins.csv", index=False)
    y = X.pop("sex")
    asked = {"scoring": "recall", "positive": "female", "one_sided": "lower", "series": True}
    ours = howsure.prediction_error("logistic", X, y, **asked, **QUICK)
    flags = "--metric recall --positive female --one-sided lower --series --budget 50 --seed 1"
    assert ours.to_dict() == command(f"ml {file} --target sex {flags}")
    assert ours.confidence_interval.high == np.inf
    assert "The positive class is female" in str(ours)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "scoring",
    ["roc_auc", "roc_auc_ovo", make_scorer(log_loss, response_method="predict_proba")],
)
def test_folds_that_lack_a_class_do_not_end_the_analysis(scoring):
    result = howsure.prediction_error(GaussianNB(), *classes(60, 6), scoring=scoring, **QUICK)
    assert result.confidence_interval.low < result.estimate < result.confidence_interval.high


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("estimator", "data"),
    [
        (make_pipeline(PCA(30), LogisticRegression()), classes(50, 25, width=40)),
        (KNeighborsClassifier(30), classes(50, 25)),
        (CalibratedClassifierCV(GaussianNB(), cv=5), classes(60, 7)),
    ],
)
def test_an_estimator_that_fails_on_half_the_rows_still_gets_an_interval(estimator, data):
    result = howsure.prediction_error(estimator, *data, **QUICK)
    assert "failed-fits" in codes(result)
    assert result.confidence_interval.low <= result.estimate < result.confidence_interval.high


def test_ctrl_c_in_a_fit_on_a_half_is_not_taken_for_a_failed_fit(linear):
    class Interrupted(RegressorMixin, BaseEstimator):
        def fit(self, X, y):
            if len(y) < len(linear[1]) / 2:
                raise KeyboardInterrupt
            return self

        def predict(self, X):
            return np.zeros(len(X))

    with pytest.raises(KeyboardInterrupt):
        howsure.prediction_error(Interrupted(), *linear, **QUICK)


def test_a_fitted_estimator_is_told_that_it_is_fitted_afresh(linear):
    pipeline = make_pipeline(PCA(2), LinearRegression())
    assert "fitted-estimator" not in codes(howsure.prediction_error(pipeline, *linear, **QUICK))
    with pytest.warns(howsure.HowsureWarning, match=r"fitted-estimator.*howsure\.score"):
        howsure.prediction_error(pipeline.fit(*linear), *linear, **QUICK)


def test_the_text_names_the_loss_and_a_regression_on_classes():
    X, y = classes(60, 30)
    regressed = str(howsure.prediction_error(LinearRegression(), X, y, **QUICK))
    assert regressed.startswith("Mean squared error:")
    assert "0s and 1s of y are regressed on" in regressed
    classified = str(howsure.prediction_error(GaussianNB(), X, y, **QUICK))
    assert classified.startswith("Error rate:")
    assert "regressed" not in classified


@pytest.mark.parametrize(
    ("estimator", "arguments", "said"),
    [
        (GaussianNB(), {"scoring": "auk"}, "scoring: 'auk' is neither"),
        (GaussianNB(), {"scoring": f1_score}, r"make_scorer\(f1_score\)"),
        (GaussianNB(), {"scoring": ["f1", "auc"]}, "scoring: expected one name"),
        (GaussianNB(), {"scoring": lambda e, X, y: {"a": 1}}, "must return one number"),
        (GaussianNB(), {"scoring": "f1", "loss": "log"}, "only one of them"),
        (GaussianNB(), {"loss": "roc_auc"}, "give scoring='roc_auc'"),
        (GaussianNB(), {"scoring": "f1", "positive": 2}, "positive: .* not among the classes"),
        (GaussianNB(), {"positive": 1}, "positive: is for one of"),
        (GaussianNB(), {"scoring": "auc", "method": "loo-boot"}, "method: loo-boot is not for auc"),
        (GaussianNB(), {"series": True, "groups": range(60)}, "leave out groups or series"),
        (LinearRegression(), {"scoring": "f1"}, "f1 scores classes"),
        ("logistic", {"scoring": "f1_weighted"}, "needs a scikit-learn estimator"),
    ],
)
def test_what_cannot_be_scored_is_refused_by_its_argument(estimator, arguments, said):
    with pytest.raises((TypeError, ValueError), match=said):
        howsure.prediction_error(estimator, *classes(60, 30), **arguments, **QUICK)
