"""scikit-learn's conventions: inner splits, seeds in grids, precomputed kernels and tables."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import sklearn
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.compose import make_column_transformer
from sklearn.ensemble import GradientBoostingRegressor, StackingRegressor
from sklearn.linear_model import LinearRegression, Ridge, RidgeCV
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, LeaveOneGroupOut
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, OneHotEncoder
from sklearn.tree import ExtraTreeRegressor

import howsure

pytestmark = pytest.mark.filterwarnings("ignore::howsure.HowsureWarning")

RNG = np.random.default_rng(1)
GROUPS = np.repeat(np.arange(12), 4)
# The first column tells a row's group, and the second the row.
X = np.column_stack([GROUPS, np.arange(48), RNG.standard_normal(48)]).astype(float)
Y = X[:, 2] + RNG.standard_normal(48)


def error(estimator, x=X, y=Y, **arguments):
    arguments = {"method": "corrected-t", "budget": 10, "rng": 1, **arguments}
    return howsure.prediction_error(estimator, x, y, **arguments)


class Strict(RegressorMixin, BaseEstimator):
    """Refuses to predict a row whose value in `column` it has seen."""

    def __init__(self, column=0):
        self.column = column

    def fit(self, x, y):
        self.seen_ = set(x[:, self.column])
        return self

    def predict(self, x):
        assert self.seen_.isdisjoint(x[:, self.column]), "leaked"
        return np.zeros(len(x))


def search(column, cv):
    return GridSearchCV(Strict(), {"column": [column]}, cv=cv, error_score="raise")


@pytest.mark.parametrize("routing", [False, True])
@pytest.mark.parametrize("splitter", [GroupKFold(3), LeaveOneGroupOut()])
def test_groups_reach_an_inner_splitter(splitter, routing):
    searching = search(0, splitter)
    with sklearn.config_context(enable_metadata_routing=routing):
        for estimator in (searching, make_pipeline(FunctionTransformer(), searching)):
            assert error(estimator, groups=[f"g{group}" for group in GROUPS]).estimate > 0
    assert searching.cv is splitter


def test_a_splitter_that_ignores_groups_is_left_as_it_is():
    with pytest.raises(AssertionError, match="leaked"):
        error(search(0, KFold(3, shuffle=True)), groups=GROUPS)


def test_groups_reach_a_search_within_a_search_only_by_routing():
    twice = GridSearchCV(search(0, GroupKFold(2)), {}, cv=GroupKFold(2), error_score="raise")
    with pytest.raises(ValueError, match="enable_metadata_routing"):
        error(twice, groups=GROUPS)
    with sklearn.config_context(enable_metadata_routing=True):
        assert error(twice, groups=GROUPS).estimate > 0


def test_a_splitter_of_the_users_own_sees_the_distinct_rows_and_their_groups():
    class Own(GroupKFold):
        def split(self, x, y=None, groups=None):
            assert list(x[:, 0]) == list(groups)
            assert len(set(x[:, 1])) == len(x)
            return super().split(x, y, groups)

    assert error(search(0, Own(2)), groups=GROUPS, method="loo-boot", budget=20).estimate > 0


def test_groups_reach_a_fit_that_names_them():
    class Mixed(Strict):
        def fit(self, x, y, groups):
            assert list(groups) == [f"g{group:.0f}" for group in x[:, 0]]
            return super().fit(x, y)

    assert error(Mixed(), groups=[f"g{group}" for group in GROUPS]).estimate > 0


@pytest.mark.parametrize("method", ["loo-boot", "nested"])
@pytest.mark.parametrize("cv", [None, KFold(3, shuffle=True)])
def test_copies_of_a_row_stay_on_one_side_of_an_inner_split(method, cv):
    result = error(search(1, cv), method=method, budget=30)
    assert "duplicate-rows" not in [warning.code for warning in result.warnings]


def test_a_search_on_resamples_does_not_learn_to_memorise():
    noise = np.random.default_rng(2).standard_normal((80, 4))
    grid = GridSearchCV(KNeighborsRegressor(), {"n_neighbors": [1, 25]}, cv=KFold(5, shuffle=True))
    found = [
        error(estimator, noise[:, 1:], noise[:, 0], method="loo-boot", budget=20).estimate
        for estimator in (grid, KNeighborsRegressor(25))
    ]
    assert found[0] < 1.1 * found[1]


@pytest.mark.parametrize(
    ("estimator", "is_hidden"),
    [
        (RidgeCV(), True),
        (make_pipeline(GradientBoostingRegressor(n_estimators=2, n_iter_no_change=1)), True),
        (StackingRegressor([("ridge", RidgeCV([1.0], cv=2))], Ridge(), cv=2), True),
        (RidgeCV([1.0], cv=2), False),
        (StackingRegressor([("ridge", Ridge())], Ridge(), cv=2), False),
    ],
)
def test_a_split_that_is_out_of_reach_gets_a_warning(estimator, is_hidden):
    def warns(**arguments):
        return "duplicate-rows" in [one.code for one in error(estimator, **arguments).warnings]

    assert warns(method="632-plus", budget=20) == is_hidden
    assert not warns()


def test_the_candidates_in_a_grid_get_seeds():
    candidate = ExtraTreeRegressor()
    grid = GridSearchCV(Pipeline([("model", Ridge())]), [{"model": [candidate]}], cv=2)
    assert error(grid) == error(grid)
    assert candidate.random_state is None


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.EfficiencyWarning")
def test_a_sparse_precomputed_kernel_is_cut_as_a_dense_one_is():
    kernel = 1 + np.abs(np.subtract.outer(X[:, 2], X[:, 2]))
    learner = KNeighborsRegressor(3, metric="precomputed")
    dense = error(learner, kernel).estimate
    for form in (scipy.sparse.coo_matrix, scipy.sparse.csc_array):
        assert error(learner, form(kernel)).estimate == pytest.approx(dense)
    with pytest.raises(ValueError, match="a column for each row"):
        error(learner, kernel[:, :10])


COLUMNS = {"size": X[:, 2], "count": GROUPS, "kind": ["ab"[row % 2] for row in range(48)]}


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
def test_a_table_reaches_the_estimator_with_its_names_and_types(make):
    table = make(COLUMNS)

    class Checking(Strict):
        def fit(self, x, y):
            assert type(x) is type(table)
            assert x.schema == table.schema
            return self

        def predict(self, x):
            return np.asarray(x["size"])

    found = error(Checking(), table, make({"y": Y})["y"], groups=table["count"])
    assert found.estimate == pytest.approx(1, abs=0.5)
    assert error("ols", table) == error("ols", pd.DataFrame(COLUMNS))

    twice = make({name: [*values, *values] for name, values in COLUMNS.items()})
    assert "duplicate-rows" in [one.code for one in error(Checking(), twice, [*Y, *Y]).warnings]
    with pytest.raises(ValueError, match=r"X\['size'\], position 1"):
        error("ols", make({"size": [1.0, None, 2.0, 3.0]}), Y[:4])


def test_a_pipeline_picks_polars_columns_by_name():
    encoder = OneHotEncoder(sparse_output=False)
    columns = make_column_transformer((encoder, ["kind"]), ("passthrough", ["size"]))
    pipeline = make_pipeline(columns, LinearRegression())
    ours = error(pipeline, pl.DataFrame(COLUMNS)).estimate
    assert ours == pytest.approx(error(pipeline, pd.DataFrame(COLUMNS)).estimate)
    with pytest.raises(TypeError, match="collect"):
        error(pipeline, pl.LazyFrame(COLUMNS))


def test_declared_categories_are_categories_in_any_table():
    codes = [str(group % 3) for group in GROUPS]
    tables = [
        pd.DataFrame({"code": pd.Categorical(codes)}),
        pl.DataFrame({"code": pl.Series(codes, dtype=pl.Categorical)}),
        pa.table({"code": pa.array(GROUPS % 3).dictionary_encode()}),
    ]
    assert error("ols", tables[0]) == error("ols", tables[1]) == error("ols", tables[2])
