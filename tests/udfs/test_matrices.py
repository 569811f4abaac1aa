import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.correlation_tools import corr_clipped

from tests.support import call, named, refusal, three_assets, warnings_of

INVALID = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]


def invalid(seed, side, spread=1.0):
    upper = np.triu(np.random.default_rng(seed).uniform(-spread, spread, (side, side)), 1)
    return upper + upper.T + np.eye(side)


@pytest.mark.parametrize("method", ["clip", "higham"])
@given(
    seed=st.integers(0, 10**6),
    side=st.integers(2, 30),
    spread=st.sampled_from([0.3, 1, 20]),
    floor=st.sampled_from([0, 1e-6, 0.1]),
)
def test_a_repair_is_psd_keeps_variances_and_is_final(method, seed, side, spread, floor):
    sd = 10 ** np.random.default_rng(seed).uniform(-5, 5, side)
    matrix = invalid(seed, side, spread) * np.outer(sd, sd)
    repaired = np.array(call("NEAR_PSD", matrix, method, f"floor={floor}"))
    assert np.linalg.eigvalsh(repaired / np.outer(sd, sd))[0] > floor - 1e-12
    assert (np.diag(repaired) == np.diag(matrix)).all() and (repaired == repaired.T).all()
    assert call("NEAR_PSD", repaired, method, f"floor={floor}") == repaired.tolist()
    root = np.array(call("CHOL_PSD", repaired))
    assert (root == np.tril(root)).all()
    assert root @ root.T / np.outer(sd, sd) == pytest.approx(repaired / np.outer(sd, sd), abs=1e-8)


@pytest.mark.parametrize("side", [12, 150])
def test_higham_is_the_nearest_by_its_optimality_conditions(side):
    matrix = invalid(1, side)
    nearest = np.array(call("NEAR_PSD", matrix, "higham"))
    # X is nearest just when X - A - diag(y) is PSD and orthogonal to X, for some y.
    multiplier = nearest - matrix - np.diag(np.diag((nearest - matrix) @ nearest))
    assert np.abs(multiplier @ nearest).max() < 1e-7 and np.linalg.eigvalsh(multiplier)[0] > -1e-7
    assert np.array(call("NEAR_PSD", matrix)) == pytest.approx(corr_clipped(matrix, 0.0))


def test_labels_and_a_single_triangle():
    labelled = [[None, "a", "b", "c"], ["a", 1, None, None], ["b", 1, 1, None], ["c", 0, 1, 1]]
    repaired = call("NEAR_PSD", labelled)
    assert repaired[0] == ["", "a", "b", "c"] and [row[0] for row in repaired[1:]] == ["a", "b", "c"]
    assert [row[1:] for row in repaired[1:]] == call("NEAR_PSD", INVALID)
    assert call("NEAR_PSD", [[None, 7203, 6758], [7203, 1, 0.5], [6758, 0.5, 1]])[1] == ["7203", 1, 0.5]


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ([[1, 0.5], [0.4, 1]], "symmetric"),
        ([[1, 0, 0], [0, 1, 0]], "square"),
        ([[1, None], [None, 1]], "missing"),
        ([[-1, 0], [0, 1]], "negative"),
        ([[1, "x"], ["x", 1]], "row 2, column 1"),
        ([["", "a", "b"], ["b", 1, 0], ["a", 0, 2]], "different orders"),
    ],
)
def test_bad_matrices(matrix, words):
    assert words in refusal("NEAR_PSD", matrix)


def test_an_invalid_matrix_is_never_used_silently():
    for name in ("CHOL_PSD", "PCA_TABLE", "SIM_NORMAL", "COV_VAR"):
        assert "not positive semi-definite" in refusal(name, INVALID)
    table = named(call("PSD_CHECK", INVALID))
    assert (table["PSD"], table["Rank"], table["Least eigenvalue"]) == ("no", 3, pytest.approx(1 - 2**0.5))


def test_estimators_agree_with_pandas():
    data = three_assets().copy()
    data[np.random.default_rng(0).random(data.shape) < 0.3] = np.nan
    frame = pd.DataFrame(data)
    assert np.array(call("COV_MATRIX", data, "pairwise")) == pytest.approx(frame.cov().to_numpy())
    assert np.array(call("CORR_MATRIX", data, "pairwise")) == pytest.approx(frame.corr().to_numpy())
    assert np.array(call("COV_MATRIX", data)) == pytest.approx(frame.dropna().cov().to_numpy())
    product = pd.Series(three_assets()[:, 0] * three_assets()[:, 2]).ewm(alpha=0.06).mean().iloc[-1]
    assert call("EWMA_COV", three_assets(), None, "mean=zero")[0][2] == pytest.approx(product)


def test_ledoit_wolf_gives_scikit_learns_documented_example():
    """The docstring of sklearn.covariance.LedoitWolf prints [[0.4406, 0.1616], [0.1616, 0.8022]], truncated."""
    data = np.random.RandomState(0).multivariate_normal([0, 0], [[0.4, 0.2], [0.2, 0.8]], 50)
    assert np.ravel(call("COV_MATRIX", data, None, "shrink=ledoit_wolf")) == pytest.approx(
        [0.4406, 0.1616, 0.1616, 0.8022], abs=1e-4
    )


def test_more_assets_than_days():
    data = np.random.default_rng(0).normal(size=(20, 50))
    sample = call("COV_MATRIX", data)
    assert "singular" in warnings_of("COV_MATRIX", data)
    assert [named(call("PSD_CHECK", sample))[name] for name in ("PSD", "Rank")] == ["yes", 19]
    root = np.array(call("CHOL_PSD", sample))
    assert root @ root.T == pytest.approx(np.cov(data.T)) and not root[:, 19:].any()
    assert named(call("PSD_CHECK", call("COV_MATRIX", data, None, "shrink=ledoit_wolf")))["Rank"] == 50


def test_components_draws_and_delta_normal():
    assert call("PCA_TABLE", [[2, 1], [1, 2]])[1] == pytest.approx(["PC1", 3, 0.75, 0.75, 0.5**0.5, 0.5**0.5])
    draws = np.array(call("SIM_NORMAL", [[4, 1], [1, 1]], 500))
    assert np.cov(draws.T) == pytest.approx(np.array(call("SIM_NORMAL", [[4, 1], [1, 1]], 500, "output=covariance")))
    labelled = [["", "a", "b"], ["a", 4, 1], ["b", 1, 1]]
    assert call("COV_VAR", labelled, 0.99, [["B", -1], ["A", 2]], 4) == pytest.approx(
        stats.norm.ppf(0.99) * 2 * 13**0.5
    )
    assert call("COV_ES", labelled, 0.975) == [pytest.approx([2 * 2.337803, 2.337803])]
