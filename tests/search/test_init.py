"""`quantize` continues from a start that the user gives."""

import numpy as np
import pandas as pd
import pytest
from cases import EXACT_KINDS, lumpy_ball, planted, random_space
from scipy import sparse

import gwquant as gq
from gwquant.experiments.data import planted_graph

ROUNDING = 1 + 1e-9


def space_of(kind, size=60, zero_weights=False):
    rng = np.random.default_rng(0)
    plain = random_space(kind if kind in EXACT_KINDS else "sparse", 0, size, zero_weights)
    if kind.startswith("directed"):
        arcs = np.triu(plain.matrix())
        arcs = sparse.csr_array(arcs) if "sparse" in kind else arcs
        return gq.Space.from_matrix(arcs, plain.weights, directed=True)
    if kind == "features":
        plain = random_space("euclidean", 0, size, zero_weights)
    return plain.with_features(rng.normal(size=(size, 3))) if "features" in kind else plain


KINDS = ["indefinite", "euclidean", "dot", "function", "sparse", "directed", "directed sparse"]


@pytest.mark.parametrize("kind", [*KINDS, "features", "sparse features"])
@pytest.mark.parametrize("count", [1, 4, 7])
def test_the_result_is_full_and_pure_and_no_worse_than_the_start(kind, count):
    space = space_of(kind, zero_weights=True)
    groups = np.arange(60) % min(count, 2)
    start = gq.quantize(space, count, groups=groups, effort=0.1, seed=1)
    q = gq.quantize(space, 7, groups=groups, effort=0.01, init=start)
    assert q.weights.all() and len(set(zip(q.labels, groups, strict=True))) == 7
    assert q.error <= q.history[0] * ROUNDING and q.history[0] <= start.error * ROUNDING
    assert q.error == pytest.approx(gq.evaluate(space, q.labels).error)


@pytest.mark.parametrize("kind", ["indefinite", "sparse"])
def test_a_start_that_the_search_would_miss_is_kept_with_its_numbers(kind):
    space = space_of(kind)
    start = gq.quantize(space, 8, effort=5, seed=1)
    assert gq.quantize(space, 8, effort=0.01).error > start.error * ROUNDING
    assert np.array_equal(gq.quantize(space, 8, effort=0.01, init=start).labels, start.labels)


def test_a_poor_start_begins_the_history_and_is_left_behind():
    (space, _), labels = planted(0), np.arange(60) % 5
    q = gq.quantize(space, 5, init=labels)
    assert q.history[0] == pytest.approx(gq.evaluate(space, labels).error) and q.error < 1e-9
    assert np.array_equal(labels, np.arange(60) % 5)


@pytest.mark.parametrize("count", [3, 5])
def test_all_forms_of_a_start_give_the_same_result(count):
    space = space_of("indefinite", zero_weights=True)
    start = gq.evaluate(space, np.arange(60) % count)
    given = [start, start.labels, start.plan, start.plan.toarray()]
    first, *others = (gq.quantize(space, 5, effort=0.1, init=init) for init in given)
    assert all(np.array_equal(q.labels, first.labels) for q in others)
    assert start.plan.shape == (60, count)


def test_lloyd_takes_a_quantizer_too():
    space = space_of("euclidean")
    start = gq.quantize(space, 4, effort=0.1)
    assert np.array_equal(gq.lloyd(space, 4, init=start, max_iter=0).labels, start.labels)


def test_a_start_with_names_is_matched_by_name():
    frame = pd.DataFrame({"x": [0, 1, 10, 11, 30, 31]}, list("abcdef"))
    labels = pd.Series([2, 2, 0, 0, 1, 1], frame.index)
    q = gq.quantize(gq.Space.from_points(frame), 3, init=labels[::-1])
    assert q.labels.tolist() == labels.tolist()


def test_clusters_without_weight_are_refilled_unless_their_group_has_none():
    space = gq.Space.from_points([0, 1, 10, 11, 30, 5, 6], [1, 1, 1, 1, 1, 0, 0])
    q = gq.quantize(space, 4, groups=[0, 0, 0, 0, 0, 0, 1], init=[2, 2, 2, 2, 2, 1, 0])
    assert sorted(q.weights) == pytest.approx([0, 0.2, 0.4, 0.4])
    assert np.sum(q.labels == q.labels[6]) == 1


@pytest.mark.parametrize("count", [2, 6])
def test_a_line_is_still_solved_exactly(count):
    space = gq.Space.from_points(np.random.default_rng(0).lognormal(size=200), gauge="dot")
    q = gq.quantize(space, 6, init=np.arange(200) % count)
    assert q.error == pytest.approx(gq.quantize(space, 6).error)


@pytest.mark.parametrize("n", [1, 12])
def test_one_cluster_and_one_for_each_point(n):
    q = gq.quantize(space_of("euclidean", 12), n, init=np.zeros(12))
    assert len(set(q.labels)) == n and q.explained == pytest.approx(float(n > 1))


def test_a_graph_with_too_many_clusters_for_a_sketch():
    space = gq.Space.from_graph(planted_graph(600))
    start = gq.quantize(space, 280, effort=0.1)
    q = gq.quantize(space, 300, effort=0.1, init=start)
    assert q.weights.all() and q.error <= q.history[0] * ROUNDING and q.history[0] < start.error


def test_coincident_vertices_may_start_in_different_clusters():
    vertices, faces = lumpy_ball(1)
    corners = vertices[faces].reshape(-1, 3)
    space = gq.Space.from_mesh(corners, np.arange(len(corners)).reshape(-1, 3))
    for labels in (np.arange(len(corners)) % 4, 1 * (corners[:, 0] > 0)):
        q = gq.quantize(space, 4, effort=0.1, init=labels)
        assert q.weights.all() and q.error < gq.evaluate(space, labels).error


def test_a_soft_start_is_returned_only_if_no_partition_is_as_good():
    g = [[-2, 4, 2, 1, 3], [4, 2, 5, 2, 3], [2, 5, -2, 1, 3], [1, 2, 1, 4, 2], [3, 3, 3, 2, -2]]
    space, plan = gq.Space.from_matrix(g), np.array([[1, 0], [0, 1], [1, 0], [0.75, 0.25], [0, 1]])
    best = gq.theory.enumerate_best(space, 2)
    q = gq.quantize(space, 2, init=plan)
    assert np.allclose(q.plan.toarray(), plan / 5) and q.error < best.error
    q = gq.quantize(space, 2, init=plan + 1)
    assert q.plan.nnz == 5 and q.error == pytest.approx(best.error)


def test_an_estimated_error_does_not_rise():
    space = gq.Space.from_points(gq.datasets.cloud("uniform", 700, 5), estimate=True)
    labels = gq.quantize(space, 6, effort=0.1).labels
    for x in range(3):  # a moved point changes the estimate by more than it changes the error
        start = gq.evaluate(space, np.where(np.arange(700) == x, (labels + 1) % 6, labels))
        q = gq.quantize(space, 6, effort=0.1, init=start)
        assert not q.exact and q.weights.all() and q.error <= start.error * ROUNDING


def test_the_error_of_a_soft_plan_is_estimated_too():
    points, shares = gq.datasets.cloud("uniform", 700, 5), np.random.default_rng(0).random((700, 3))
    shares[:, 0] += 9 * (points[:, 0] < 0.5)
    rough, exact = (
        gq.evaluate(gq.Space.from_points(points, estimate=each), shares) for each in (True, False)
    )
    assert 0 < abs(rough.error - exact.error) < 3 * rough.stderr < 0.05 * exact.error
    assert np.allclose(rough.gauge, exact.gauge, rtol=0.01)


FOUR = gq.Space.from_points([0, 1, 10, 11])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"init": [0, 1]}, r"init has shape \(2,\); pass 4 labels"),
        ({"init": np.ones((3, 2))}, r"init has shape \(3, 2\)"),
        ({"init": gq.evaluate(gq.Space.from_points([0, 1]), [0, 1])}, "Quantizer of 2 points"),
        ({"init": [0, 1, 2, 2]}, "init has 3 clusters.* n is 2"),
        ({"init": np.ones((4, 3))}, "init has 3 clusters.* n is 2"),
        ({"init": gq.evaluate(FOUR, [0, 1, 2, 2])}, "init has 3 clusters.* n is 2"),
        ({"init": [0, 0, -1, 1]}, r"init\[2\] is -1"),
        ({"init": [0, 1, 0, 1], "groups": [0, 0, 1, 1]}, "two groups in cluster"),
        ({"init": [0, 0, 0, 0], "groups": [0, 0, 1, 1]}, "two groups in cluster 0"),
    ],
)
def test_a_start_that_does_not_fit_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        gq.quantize(FOUR, 2, **options)
