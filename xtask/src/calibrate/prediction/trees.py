"""Fit scikit-learn's trees for `cargo xtask calibrate`: a request a line, and an answer a line."""

import json
import sys

import numpy as np
from sklearn import ensemble, set_config, tree

set_config(assume_finite=True, skip_parameter_validation=True)

# A regressor, a classifier and their settings. The ensembles are small, to be fitted many times.
LEARNERS: dict[str, tuple[type, type, dict[str, float]]] = {
    "tree": (tree.DecisionTreeRegressor, tree.DecisionTreeClassifier, {}),
    "forest": (
        ensemble.RandomForestRegressor,
        ensemble.RandomForestClassifier,
        {"n_estimators": 10},
    ),
    "boosting": (
        ensemble.GradientBoostingRegressor,
        ensemble.GradientBoostingClassifier,
        {"n_estimators": 15, "learning_rate": 0.3},
    ),
}

for line in sys.stdin:
    request = json.loads(line)
    regressor, classifier, settings = LEARNERS[request["learner"]]
    learner = classifier if request["classes"] else regressor
    fitted = learner(random_state=request["seed"], **settings)
    fitted.fit(request["features"], request["target"])
    if request["classes"]:
        predicted = np.zeros((len(request["test"]), request["classes"]))
        predicted[:, fitted.classes_.astype(int)] = fitted.predict_proba(request["test"])
    else:
        predicted = fitted.predict(request["test"])
    print(json.dumps(predicted.ravel().tolist()), flush=True)
