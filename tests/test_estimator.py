import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import gwquant as gq

REPEATS = "a repeated row and a doubled weight draw different random starts, as in KMeans"


def cannot_apply(estimator):
    excused = {
        f"check_sample_weight_equivalence_on_{form}_data": REPEATS for form in ("dense", "sparse")
    }
    if estimator.gauge == "precomputed":
        excused["check_clustering"] = "it passes coordinates, and ignores the pairwise tag"
    return excused


@parametrize_with_checks(
    [
        gq.GWQuantizer(),
        gq.GWQuantizer(2, "dot", effort=0.1),
        gq.GWQuantizer(2, "precomputed", effort=0.1),
    ],
    expected_failed_checks=cannot_apply,
)
@pytest.mark.slow
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "gauge", ["euclidean", "sqeuclidean", "dot", lambda X, Y: cdist(X, Y, "cityblock")]
)
def test_new_points_are_placed_as_with_the_precomputed_gauge(gauge):
    points, weights = gq.datasets.cloud("blobs", 150) + 5, np.arange(120) % 3
    g = gq.Space.from_points(points, gauge=gauge).matrix()
    model = gq.GWQuantizer(5, gauge).fit(points[:120], sample_weight=weights)
    q = model.quantizer_
    profiles = g[120:, :120] @ q.plan.toarray() / q.weights
    expected = np.sqrt((profiles[:, None] - q.gauge) ** 2 @ q.weights)
    assert np.allclose(model.transform(points[120:]), expected)
    costs = [(g[120:, :120] - row[q.labels]) ** 2 @ q.plan.sum(axis=1) for row in q.gauge]
    assert model.score(points[120:]) == pytest.approx(-(np.min(costs, axis=0).mean() ** 0.5))
    assert model.score(points[:120], sample_weight=weights) == pytest.approx(-q.error)
    assert np.array_equal(model.predict(points[:120]), model.labels_)
    assert np.allclose(q.plan.sum(axis=1), weights / weights.sum())


def test_a_precomputed_gauge_works_in_a_cross_validated_pipeline():
    adjacency, classes = gq.datasets.communities(150, 3, within=0.6)
    pipeline = make_pipeline(gq.GWQuantizer(3, "precomputed"), KNeighborsClassifier())
    for form in (adjacency.toarray(), sparse.csr_matrix(adjacency)):
        assert cross_val_score(pipeline, form, classes, cv=3).mean() > 0.95


@pytest.mark.parametrize("gauge", ["euclidean", "precomputed"])
def test_a_grid_search_prefers_enough_clusters(gauge):
    points = gq.datasets.cloud("blobs", 100)
    search = GridSearchCV(gq.GWQuantizer(gauge=gauge), {"n_clusters": [1, 2, 5]}, cv=2)
    search.fit(cdist(points, points) if gauge == "precomputed" else points)
    assert np.all(np.diff(search.cv_results_["mean_test_score"]) > 0)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("half", [False, True])
def test_the_advice_on_an_asymmetric_matrix_can_be_followed(form, half):
    X = np.random.default_rng(0).random((9, 9))
    X = form(np.triu(X) if half else X)
    model = gq.GWQuantizer(2, "precomputed")
    with pytest.raises(ValueError, match=r"not symmetric.*fit on \(X \+ X\.T\) / 2") as refusal:
        model.fit(X)
    assert "=True" not in str(refusal.value)
    assert len(model.fit((X + X.T) / 2).labels_) == 9


def test_errors_use_the_estimators_own_names():
    frame = pd.DataFrame(1 - np.eye(3), list("abc"), list("cab"))
    for model, X, message in [
        (gq.GWQuantizer(2, "precomputed"), np.ones((4, 2)), "gauge='euclidean'"),
        (gq.GWQuantizer(2, "precomputed"), frame, r"X\[X.index\]"),
        (gq.GWQuantizer(2, random_state=-1), np.eye(3), "random_state"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.fit(X)
