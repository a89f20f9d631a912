"""Cross-validating built-in learners and the user's estimators."""

import contextlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from howsure import _features, _jobs, _native
from howsure._arrays import Floats, aligned, categories, column, floats
from howsure._estimator import Estimator, is_linear_regression, role
from howsure._options import Options, kind

_FOR_NUMBERS = ("squared", "absolute")
_FOR_PROBABILITIES = ("log", "brier")
_LOSSES = (*_FOR_NUMBERS, "zero-one", *_FOR_PROBABILITIES)
_ROLES = {"ols": "regressor", "ridge": "regressor", "logistic": "classifier"}


@dataclass(frozen=True)
class Problem:
    """What the library needs to deal the splits and score the predictions."""

    features: Floats
    # Numbers, or positions in `classes`.
    target: Floats
    classes: list[str]
    groups: NDArray[np.int64] | None
    loss: str


@dataclass(frozen=True)
class _Job:
    problem: Problem
    learners: list[tuple[str, str | Estimator]]
    options: Options

    def plan(self) -> _native.Prediction:
        given = self.problem
        groups = None if given.groups is None else aligned(given.groups)
        problem = Problem(
            aligned(given.features), aligned(given.target), given.classes, groups, given.loss
        )
        return _native.Prediction(problem, self.learners, self.options)


def analyse(
    learners: dict[str, Any], x: Any, y: Any, loss: object, groups: Any, options: Options
) -> str:
    """Return the report on `learners` as JSON."""
    table = _features.table(x)
    rows = _features.row_count(table)
    if rows == 0:
        raise ValueError("X: has no rows")
    labels = column("y", y, rows)
    has_categories = getattr(getattr(y, "dtype", None), "name", "") == "category"
    loss = _loss(loss, learners, has_categories or labels.dtype.kind not in "iuf")
    for name, learner in learners.items():
        _check("estimator" if len(learners) == 1 else f"alternatives[{name!r}]", learner, loss)

    classes = None
    if loss in _FOR_NUMBERS:
        target = floats("y", labels)
    else:
        classes, codes = _classes(labels, loss)
        target = codes.astype(np.float64)
    matrix = _matrix(table, learners)
    problem = Problem(
        _features.fingerprints(table) if matrix is None else matrix,
        target,
        [] if classes is None else [str(label) for label in classes],
        None if groups is None else categories("groups", column("groups", groups, rows))[1],
        loss,
    )

    def prepared(learner: Any) -> str | Estimator:
        if isinstance(learner, str):
            return learner
        return Estimator(
            learner,
            table,
            labels,
            classes,
            needs_probabilities=loss in _FOR_PROBABILITIES,
            is_least_squares=matrix is not None and is_linear_regression(learner),
        )

    job = _Job(problem, [(name, prepared(learner)) for name, learner in learners.items()], options)
    plan = job.plan()
    # A task gives about a number for each row, for each learner and each pair of them.
    numbers = rows * len(learners) * (len(learners) + 1) // 2
    subject = {
        "estimator": learners,
        "X": table,
        "y": labels,
        "groups": problem.groups,
        "loss": loss,
    }
    batches = _jobs.batches(job, plan, options, subject, numbers)
    results = (aligned(result) for batch in batches for result in batch)
    return _jobs.on_threads(plan, options) or plan.estimate(results)


def _role(learner: Any) -> str | None:
    if isinstance(learner, str):
        return _ROLES.get(learner.partition(":")[0].strip().lower())
    return None if isinstance(learner, type) else role(learner)


def _loss(loss: object, learners: dict[str, Any], has_labels: bool) -> str:
    if loss is None:
        roles = {_role(learner) for learner in learners.values()} & {"classifier", "regressor"}
        if len(roles) > 1:
            raise ValueError("alternatives: has classifiers and regressors; compare one kind")
        return "zero-one" if roles == {"classifier"} or (not roles and has_labels) else "squared"
    if not isinstance(loss, str):
        raise TypeError(f"loss: expected one of {', '.join(_LOSSES)}, not {kind(loss)}")
    name = loss.strip().lower().replace("_", "-")
    if name not in _LOSSES:
        raise ValueError(f"loss: {loss!r} is not one of {', '.join(_LOSSES)}")
    return name


def _check(argument: str, learner: Any, loss: str) -> None:
    if isinstance(learner, str):
        return
    if isinstance(learner, type):
        raise TypeError(f"{argument}: expected an instance; write {learner.__name__}()")
    if not hasattr(learner, "fit") or not hasattr(learner, "predict"):
        raise TypeError(
            f"{argument}: expected a built-in learner's name, or an estimator with fit and "
            f"predict, not {kind(learner)}"
        )
    if loss not in _FOR_NUMBERS and role(learner) == "regressor":
        raise ValueError(
            f"loss: {loss} scores classes, and {kind(learner)} is a regressor; "
            "use squared or absolute"
        )
    if loss in _FOR_PROBABILITIES and not hasattr(learner, "predict_proba"):
        raise ValueError(
            f"loss: {loss} scores probabilities, and {kind(learner)} has no predict_proba; "
            "use zero-one"
        )


def _classes(labels: NDArray[Any], loss: str) -> tuple[NDArray[Any], NDArray[np.int64]]:
    classes, codes = categories("y", labels)
    if len(classes) > max(10, len(labels) / 2):
        raise ValueError(
            f"y: has {len(classes)} different values in {len(labels)} rows, too many to be the "
            f"classes that {loss} loss scores; for numbers, use a regressor and loss='squared'"
        )
    return classes, codes


def _matrix(table: Any, learners: dict[str, Any]) -> Floats | None:
    """Return X as numbers, if a built-in learner or the check of its rank needs them."""
    if any(isinstance(learner, str) for learner in learners.values()):
        return _features.matrix(table)
    if any(map(is_linear_regression, learners.values())):
        with contextlib.suppress(TypeError, ValueError):
            return _features.matrix(table)
    return None
