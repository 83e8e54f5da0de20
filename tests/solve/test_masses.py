"""Clusters of given mass: the transport step, and the search that builds on it."""

from itertools import pairwise

import numpy as np
import ot
import pytest
from cases import EXACT_KINDS, lumpy_ball, same_partition, seeds, with_parts
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import gwquant as gq
from gwquant.solve.objective import block_means, loss
from gwquant.transport.few_columns import cheapest_to_few

KINDS = [*EXACT_KINDS, "directed", "features", "sparse, directed, features"]


def scaled_features(space):
    return np.zeros((len(space), 1)) if space.features is None else space.scale * space.features


def assert_meets(space, q, masses):
    plan = q.plan.toarray()
    assert np.allclose(plan.sum(axis=1), space.weights, rtol=1e-9, atol=0) and plan.min() >= 0
    assert np.allclose([plan.sum(axis=0), q.weights], masses / np.sum(masses), rtol=1e-9, atol=0)
    defined = loss(space.matrix(), plan, scaled_features(space))
    assert np.isclose(q.error**2, defined, atol=1e-9 * q.baseline**2)


@given(seed=seeds, size=st.integers(1, 400), n=st.integers(1, 9), levels=st.sampled_from([1, 3, 0]))
@pytest.mark.parametrize("equal", [False, True])
def test_the_transport_is_the_cheapest_from_any_prices_and_splits_few(seed, size, n, levels, equal):
    rng = np.random.default_rng(seed)
    costs = rng.integers(levels, size=(size, n)) / 7 if levels else rng.random((size, n))
    supply = np.ones(size) if equal else rng.random(size) + 0.01
    supply, demand = supply / supply.sum(), rng.dirichlet(np.full(n, 3))
    (rows, columns, amounts), _ = cheapest_to_few(costs, supply, demand, rng.normal(size=n))
    assert np.allclose(np.bincount(rows, amounts), supply, rtol=1e-9, atol=0)
    assert np.allclose(np.bincount(columns, amounts), demand, rtol=1e-9, atol=0)
    assert len(rows) < size + n
    assert np.isclose(amounts @ costs[rows, columns], ot.emd2(supply, demand, costs), atol=1e-11)


@pytest.mark.parametrize("kind", KINDS)
@given(seed=seeds, step=st.sampled_from([1, 0.5, "line_search"]))
@settings(max_examples=6)
def test_every_iterate_has_the_masses_and_no_step_raises_the_error(kind, seed, step):
    space, masses = with_parts(kind, seed, zero_weights=seed % 2), np.arange(1, 5)
    steps = list(gq.iterate(space, 4, masses=masses, step=step, max_iter=8))
    for q in steps:
        assert_meets(space, q, masses)
    assert np.all(np.diff(steps[-1].history) <= 1e-12 * q.baseline)
    assert gq.lloyd(space, 4, masses=masses, step=step, max_iter=8).error == q.error


@pytest.mark.parametrize("kind", KINDS)
@given(seed=seeds)
@settings(max_examples=6)
def test_a_step_is_a_plain_one_with_pots_emd(kind, seed):
    space, masses = with_parts(kind, seed), np.array([0.2, 0.5, 0.3])
    g, f, w = space.matrix(), scaled_features(space), space.weights
    start = ot.emd(w, masses, np.random.default_rng(seed).random((len(space), 3)))
    steps = list(gq.iterate(space, 3, masses=masses, init=start, max_iter=4))
    assert len(steps) > 1
    for before, after in pairwise(steps):
        P, moved = before.plan.toarray(), (after.plan - before.plan).toarray()
        G = block_means(g, P)
        costs = cdist(f, (P / masses).T @ f, "sqeuclidean") - 2 * (g @ P @ G.T + g.T @ P @ G)
        target = ot.emd(w, masses, costs - costs.min())
        size = np.vdot(moved, target - P) / np.sum((target - P) ** 2)
        assert np.allclose(moved, size * (target - P), atol=1e-9) and size > 0
        assert np.isclose(size, 1) or loss(g, target, f) >= before.error**2 * (1 - 1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_quantize_meets_the_masses_splits_few_points_and_beats_the_steps(kind):
    space, masses = with_parts(kind, 0, zero_weights=True), np.array([3, 1, 1, 2])
    q = gq.quantize(space, 4, masses=masses)
    assert_meets(space, q, masses)
    assert q.plan.nnz < np.count_nonzero(space.weights) + 4
    start = gq.lloyd(space, 4, masses=masses)
    assert gq.quantize(space, 4, masses=masses, init=start, effort=0.1).error <= start.error + 1e-12


@pytest.mark.parametrize("sizes", [[400] * 3, [100, 800, 300]])
def test_whole_numbers_of_equal_points_are_not_split(sizes):
    q = gq.quantize(gq.Space.from_points(gq.datasets.cloud("blobs", 1200)), 3, masses=sizes)
    assert np.bincount(q.labels).tolist() == sizes and q.plan.nnz == 1200


def test_planted_parts_of_the_given_sizes_are_found_exactly():
    labels = np.random.default_rng(0).permutation(np.repeat([0, 1, 2], [10, 30, 20]))
    space = gq.Space.from_matrix(np.array([[0, 5, 9], [5, 1, 2], [9, 2, 4]])[labels][:, labels])
    q = gq.quantize(space, 3, masses=[10, 30, 20])
    assert np.array_equal(q.labels, labels) and q.error < 1e-12


def test_a_point_without_weight_joins_its_neighbours():
    space = gq.Space.from_points([0, 1, 10, 11, 0.4, 10.6], [1, 1, 1, 1, 0, 0])
    for solve in (gq.quantize, gq.lloyd):
        assert same_partition(solve(space, 2, masses="equal").labels, [0, 0, 1, 1, 0, 1])


def test_coincident_vertices_and_more_clusters_than_points_with_weight():
    vertices, faces = lumpy_ball(1)
    soup = gq.Space.from_mesh(vertices[faces].reshape(-1, 3), np.arange(faces.size).reshape(-1, 3))
    for space in (soup, gq.Space.from_points(range(6), [1, 0, 0, 0, 0, 2])):
        assert_meets(space, gq.quantize(space, 5, masses="equal"), np.ones(5))


def test_an_estimated_gauge_meets_the_masses_and_knows_its_error():
    points = gq.datasets.cloud("gaussian", 1201, 3)
    q = gq.quantize(gq.Space.from_points(points, estimate=True), 7, masses="equal", effort=0.1)
    truth = gq.evaluate(gq.Space.from_points(points), q).error
    assert np.allclose(q.weights, 1 / 7, rtol=1e-9) and abs(q.error - truth) < 4 * q.stderr


@pytest.mark.parametrize("size", [60, 1200])
@pytest.mark.parametrize("solve", [gq.quantize, gq.lloyd])
def test_groups_get_the_masses_that_add_up_to_them(solve, size):
    space = gq.Space.from_points(gq.datasets.cloud("uniform", size))
    groups, masses = np.arange(size) % 10 < 3, np.array([0.1, 0.45, 0.2, 0.25])
    q = solve(space, 4, masses=masses, groups=groups)
    assert_meets(space, q, masses)
    assert np.allclose(groups @ q.plan.toarray(), [0.1, 0, 0.2, 0])


def test_the_clusters_that_a_start_lacks_go_to_the_groups_that_need_them():
    halves = [0, 0, 1, 1]
    q = gq.quantize(
        gq.Space.from_points([0, 1, 10, 11]), 4, masses="equal", groups=halves, init=halves
    )
    assert sorted(q.labels) == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"masses": [1, -1]}, r"masses\[1\] is negative"),
        ({"masses": [1, 1, 1]}, "there are 2 clusters"),
        ({"masses": [1, 0]}, "each cluster needs"),
        ({"masses": [0, 0]}, "all zero"),
        ({"masses": [1, np.nan]}, "NaN"),
        ({"masses": "same"}, "'equal'"),
        ({"masses": "equal", "groups": [0, 0, 0, 1]}, "groups cannot meet"),
        ({"masses": [3, 1], "groups": [0, 0, 0, 1], "init": [1, 1, 1, 0]}, "init gives each"),
    ],
)
@pytest.mark.parametrize("solve", [gq.quantize, gq.lloyd, gq.iterate])
def test_bad_masses_are_named(solve, options, message):
    with pytest.raises(ValueError, match=message):
        solve(gq.Space.from_points([0, 1, 10, 11]), 2, **options)


def test_the_stepper_shows_the_transport_steps_and_drops_masses_that_no_longer_fit():
    space = gq.Space.from_points(gq.datasets.cloud("blobs", 60))
    widget = gq.view.stepper(space, 3, masses=[1, 2, 3], quantize=True)
    widget.controls["step"].value = 1
    assert widget.result.error == gq.lloyd(space, 3, masses=[1, 2, 3], max_iter=1).error
    assert np.bincount(widget.partitions["quantize"].labels).tolist() == [10, 20, 30]
    assert "gwquant-widget" in widget.to_html(["masses"])
    widget.controls["n"].value = 4
    assert widget.controls["masses"].value == "free" and len(widget.result.weights) == 4


@pytest.mark.parametrize("gauge", ["euclidean", "sqeuclidean", "dot"])
def test_the_estimator_offers_equal_sizes(gauge):
    points, weights = gq.datasets.cloud("blobs", 43), np.linspace(1, 2, 43)
    model = gq.GWQuantizer(4, gauge, equal_sizes=True)
    assert sorted(np.bincount(model.fit_predict(points))) == [10, 11, 11, 11]
    q = model.fit(points, sample_weight=weights).quantizer_
    assert np.allclose(q.weights, 0.25) and q.plan.nnz > 43
    g, plan = gq.Space.from_points(points, gauge=gauge).matrix(), q.plan.toarray()
    costs = np.einsum("xyij,yj->xi", (g[:, :, None, None] - q.gauge) ** 2, plan)
    assert np.isclose(model.score(points), -np.sqrt(costs.min(axis=1).mean()))
    assert np.array_equal(model.predict(points), costs.argmin(axis=1))
