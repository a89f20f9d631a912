"""The splits and the randomness inside a scikit-learn estimator, such as a search's."""

import inspect
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from howsure._features import table, take

_SEEDS = 2**31
# scikit-learn's folds, where `cv` is None.
_USUAL_FOLDS = 5
# With `cv` as None these leave out one row at a time by a formula, and take no splitter.
_BY_FORMULA = ("RidgeCV", "RidgeClassifierCV")
# The parameters that make an estimator hold out rows of its own choosing.
_HOLDING_OUT = {"early_stopping": True, "probability": True}


def parts(value: Any, outer: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Yield each estimator in `value` with those around it, in parameter grids too."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.dtype == object):
        for item in value.flat if isinstance(value, np.ndarray) else value:
            yield from parts(item, outer)
    elif hasattr(value, "get_n_splits") and not isinstance(value, type):
        yield value, outer
    # A frozen estimator is not fitted again, and its clone is the user's own object.
    elif _is_estimator(value) and type(value).__name__ != "FrozenEstimator":
        yield value, outer
        yield from parts(value.get_params(deep=False), (*outer, value))


def seed_all(clone: Any, seed: int) -> None:
    """Give a seed to every `random_state` in `clone` that is None."""
    parameters, seeds = clone.get_params(deep=True), {}
    for at, (name, value) in enumerate(parameters.items()):
        if value is None and name.rpartition("__")[2] == "random_state":
            seeds[name] = (seed + at) % _SEEDS
        elif hasattr(value, "get_n_splits") and getattr(value, "random_state", 0) is None:
            # A splitter's settings are not among the parameters.
            value.random_state = (seed + at) % _SEEDS
    if seeds:
        clone.set_params(**seeds)
    # Nor are those of the candidates in a grid.
    for at, (part, _) in enumerate(parts(clone), len(parameters)):
        if getattr(part, "random_state", 0) is None:
            part.random_state = (seed + at) % _SEEDS


def hidden_split(estimator: Any) -> str | None:
    """Name a part of `estimator` whose own split cannot keep copies of a row together."""
    for part, outer in parts(estimator):
        if not _is_estimator(part):
            continue
        own = part.get_params(deep=False)
        # Gradient boosting has no switch for early stopping but its patience.
        stops = "early_stopping" not in own and own.get("n_iter_no_change") is not None
        holds_out = any(own.get(name) is value for name, value in _HOLDING_OUT.items())
        is_beyond_reach = _splits(part) and (not _takes_splitter(part) or any(map(_splits, outer)))
        if holds_out or is_beyond_reach or (stops and "validation_fraction" in own):
            return type(part).__name__
    return None


def prepare(
    clone: Any, rows: NDArray[np.intp], groups: NDArray[Any] | None, classifies: bool
) -> dict[str, Any]:
    """Make the splitters in `clone` fit these training `rows`, and return the arguments of `fit`.

    Copies of a row stay on one side of each split, and a splitter of groups gets the rows' groups.
    """
    from sklearn import get_config

    is_routed = groups is not None and get_config().get("enable_metadata_routing", False)
    has_copies = bool((rows[1:] == rows[:-1]).any())
    wants_groups = False
    for part, outer in list(parts(clone)):
        if not (_splits(part) and _takes_splitter(part)):
            continue
        by_groups = groups is not None and _is_for_groups(part.cv)
        # Within another split, only scikit-learn's own routing knows which rows a part gets.
        is_nested = any(map(_splits, outer))
        if by_groups and is_nested and not is_routed:
            raise ValueError(
                f"groups: cannot reach the {type(part.cv).__name__} of {type(part).__name__}, "
                "which is inside another split; "
                "call sklearn.set_config(enable_metadata_routing=True)"
            )
        if by_groups and is_routed:
            wants_groups = True
        elif (by_groups or has_copies) and not is_nested:
            part.cv = _Splitter(_settled(part, classifies), rows, groups if by_groups else None)
    if is_routed:
        return {"groups": groups} if wants_groups or _requests_groups(clone) else {}
    return by_signature(clone, groups)


def by_signature(estimator: Any, groups: NDArray[Any] | None) -> dict[str, Any]:
    """Return the `groups` as an argument of `fit`, if it has one of that name."""
    if groups is None or "groups" not in inspect.signature(estimator.fit).parameters:
        return {}
    return {"groups": groups}


class _Splitter:
    """A splitter that deals out distinct rows, each with all its copies, and knows their groups."""

    def __init__(self, splitter: Any, rows: NDArray[np.intp], groups: NDArray[Any] | None) -> None:
        self._splitter = splitter
        _, self._firsts, self._distinct = np.unique(rows, return_index=True, return_inverse=True)
        self._groups = None if groups is None else groups[self._firsts]
        # A halving search reads these, to check that every call gives the same folds.
        self.shuffle = getattr(splitter, "shuffle", True)
        self.random_state = getattr(splitter, "random_state", 0)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        if X is not None and not self._knows(X):
            return int(self._splitter.get_n_splits(X, y, groups))
        return int(self._splitter.get_n_splits(*self._arguments(X, y)))

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[tuple[Any, ...]]:
        if not self._knows(X):
            yield from self._splitter.split(X, y, groups)
            return
        for sides in self._splitter.split(*self._arguments(X, y)):
            yield tuple(np.flatnonzero(np.isin(self._distinct, side)) for side in sides)

    def _knows(self, X: Any) -> bool:
        """Say whether these are the training rows. An earlier step may have dropped some."""
        return int(X.shape[0] if hasattr(X, "shape") else len(X)) == len(self._distinct)

    def _arguments(self, X: Any, y: Any) -> tuple[Any, Any, Any]:
        if len(self._firsts) < len(self._distinct):
            X, y = (None if part is None else take(table(part), self._firsts) for part in (X, y))
        return X, y, self._groups


def _is_estimator(value: Any) -> bool:
    return hasattr(value, "get_params") and not isinstance(value, type)


def _splits(part: Any) -> bool:
    """Say whether `part` cross-validates. With `cv` as text, such as `prefit`, it does not."""
    return _is_estimator(part) and not isinstance(part.get_params(deep=False).get("cv", ""), str)


def _takes_splitter(part: Any) -> bool:
    if hasattr(part.cv, "get_n_splits"):
        return True
    if part.cv is None and type(part).__name__ in _BY_FORMULA:
        return False
    allowed = getattr(part, "_parameter_constraints", {}).get("cv", ())
    is_count = part.cv is None or isinstance(part.cv, numbers.Integral)
    return is_count and any(isinstance(kind, str) and kind == "cv_object" for kind in allowed)


def _is_for_groups(splitter: Any) -> bool:
    """Say whether `splitter` may use groups. Only scikit-learn's own are known not to."""
    if not hasattr(splitter, "get_n_splits"):
        return False
    kind = type(splitter)
    return "Group" in kind.__name__ or not kind.__module__.startswith("sklearn.")


def _settled(part: Any, classifies: bool) -> Any:
    """Return the splitter that `part.cv` stands for."""
    from sklearn.model_selection import KFold, StratifiedKFold

    if hasattr(part.cv, "get_n_splits"):
        return part.cv
    shuffles = bool(getattr(part, "shuffle", False))
    return (StratifiedKFold if classifies else KFold)(
        part.cv or _USUAL_FOLDS,
        shuffle=shuffles,
        random_state=part.random_state if shuffles else None,
    )


def _requests_groups(estimator: Any) -> bool:
    from sklearn.utils.metadata_routing import get_routing_for_object

    return bool(get_routing_for_object(estimator).consumes("fit", ["groups"]))
