from itertools import combinations

import numpy as np
import pytest
from cases import EXACT_KINDS, four_fold_sum, random_space, seeds
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import gwquant as gq
from gwquant.benchmark.quality import against_enumeration
from gwquant.experiments.data import load_graph, load_mesh
from gwquant.search.kmeans import Cloud, clustering_of, hartigan_sweeps, kmeans_plus_plus
from gwquant.search.moves import nearest_clusters
from gwquant.theory.checks import all_losses

kinds = st.sampled_from(EXACT_KINDS)


@settings(max_examples=100)
@given(kind=kinds, seed=seeds, n=st.integers(3, 20), zeros=st.booleans(), grouped=st.booleans())
@example(kind="sparse", seed=1200, n=13, zeros=False, grouped=False)  # its blocks come unsorted
@pytest.mark.slow
def test_clusters_are_full_pure_and_rightly_scored(kind, seed, n, zeros, grouped):
    space = random_space(kind, seed, 20, zeros)
    groups = np.random.default_rng(seed).choice(3, 20, p=[0.8, 0.15, 0.05]) * grouped
    q = gq.quantize(space, n, groups=groups, effort=0.3)
    assert len(set(q.labels)) == len(set(zip(q.labels, groups, strict=True))) == n
    assert zeros or q.weights.all()
    assert q.error**2 == pytest.approx(
        four_fold_sum(space.matrix(), q.gauge, q.plan.toarray()), abs=1e-12
    )
    assert q.history[-1] == q.error and np.all(np.diff(q.history) <= 1e-9)


@pytest.mark.parametrize("size", [30, 150])
@pytest.mark.parametrize("kind", EXACT_KINDS)
@pytest.mark.slow
def test_no_single_move_improves_the_result(kind, size):
    space = random_space(kind, 1, size)
    q = gq.quantize(space, 5, effort=0.1)
    moved = np.array(
        [np.where(np.arange(size) == x, b, q.labels) for x in range(size) for b in range(5)]
    )
    assert all_losses(space.matrix(), space.weights, moved).min() >= q.error**2 * (1 - 1e-9)


@settings(max_examples=15)
@given(kind=kinds, seed=seeds)
@pytest.mark.slow
def test_more_effort_is_never_worse_and_none_is_worse_than_lloyd(kind, seed):
    space = random_space(kind, seed, 60)
    errors = [
        gq.lloyd(space, 8).error,
        *(gq.quantize(space, 8, effort=e).error for e in (0.1, 1, 2)),
    ]
    assert np.all(np.diff(errors) <= 1e-12)


def test_the_seed_decides_and_global_state_is_untouched():
    space, state = random_space("indefinite", 0, 200), np.random.get_state()  # noqa: NPY002
    first, again, other = (gq.quantize(space, 9, seed=seed).labels for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    np.testing.assert_equal(np.random.get_state(), state)  # noqa: NPY002


@pytest.mark.slow
def test_tiny_cases_are_nearly_always_optimal():
    assert against_enumeration(60)["quantize optimal"] >= 0.95


@pytest.mark.parametrize("gauge", ["euclidean", "sqeuclidean", "dot"])
@pytest.mark.parametrize("points", [np.zeros((9, 2)), np.tile(np.eye(3), (70, 1)), np.ones((1, 1))])
def test_copies_of_a_few_points_still_fill_every_cluster(points, gauge):
    n = min(6, len(points))
    q = gq.quantize(gq.Space.from_points(points, gauge=gauge), n)
    assert q.weights.all() and q.error < 1e-7


@given(seed=seeds, kind=kinds)
@pytest.mark.slow
def test_wildly_uneven_weights_are_honoured(seed, kind):
    g, weights = (
        random_space(kind, seed, 25).matrix(),
        10.0 ** np.random.default_rng(seed).uniform(-20, 0, 25),
    )
    q = gq.quantize(gq.Space.from_matrix(g, weights), 6, effort=0.3)
    assert q.weights.all()
    assert q.error**2 == pytest.approx(
        four_fold_sum(g, q.gauge, q.plan.toarray()), rel=1e-5, abs=1e-20
    )


@given(seed=seeds, n=st.integers(2, 5))
def test_the_dot_gauge_on_a_line_is_solved_exactly(seed, n):
    rng = np.random.default_rng(seed)
    points = np.outer(np.sort(rng.normal(size=13) ** 3), rng.normal(size=3)) + rng.normal(size=3)
    space = gq.Space.from_points(points, rng.random(13), gauge="dot")
    cuts = [np.searchsorted(c, np.arange(13), "right") for c in combinations(range(1, 13), n - 1)]
    least = all_losses(space.matrix(), space.weights, np.array(cuts)).min()
    assert gq.quantize(space, n).error ** 2 == pytest.approx(least, rel=1e-6)


def test_a_large_cloud_is_sampled_and_keeps_its_groups():
    points = gq.datasets.cloud("gaussian", 120_000)
    groups = (points[:, 0] > 0) + 2 * (np.arange(120_000) == 5)
    space = gq.Space.from_points(points, gauge="sqeuclidean")
    q = gq.quantize(space, 200, groups=groups)
    assert q.weights.all() and len(set(zip(q.labels, groups, strict=True))) == 200
    assert q.error == pytest.approx(gq.evaluate(space, q.labels).error)
    assert q.error < gq.lloyd(space, 200, max_iter=30).error


def test_the_sketch_kernels_match_plain_numpy():
    rng = np.random.default_rng(0)
    cloud = Cloud(rng.normal(size=(300, 12)), rng.random(300), np.zeros(300, int))
    found = clustering_of(cloud, kmeans_plus_plus(cloud, 20, rng))
    means = [np.average(cloud.points, 0, cloud.weights * (found.labels == k)) for k in range(20)]
    assert np.allclose(found.centres, means)
    assert found.cost == pytest.approx(
        cloud.weights @ np.sum((cloud.points - found.centres[found.labels]) ** 2, axis=1)
    )
    assert np.array_equal(
        nearest_clusters(found.centres, found.groups, 5)[0], cdist(means, means).argsort()[:, 1:6]
    )
    assert hartigan_sweeps(found).cost < found.cost


@pytest.mark.parametrize("kind", ["euclidean", "indefinite", "dot"])
def test_the_error_curve_falls_and_the_smallest_quantizer_is_on_target(kind):
    space = random_space(kind, 0, zero_weights=True)
    curve = gq.error_curve(space, effort=0.2)
    assert curve.relative_error.iloc[[0, -1]].tolist() == pytest.approx([1, 0])
    assert np.all(np.diff(curve.error) <= 1e-12)
    q = gq.smallest_quantizer(space, 0.5, effort=0.2)
    assert (
        q.error <= 0.5 * q.baseline
        and len(q.weights) <= curve.n[curve.relative_error <= 0.5].min() + 1
    )
    assert len(gq.smallest_quantizer(space, 1).weights) == 1


@pytest.mark.parametrize(
    "options", [{"effort": 0}, {"effort": "high"}, {"seed": -1}, {"seed": 0.5}]
)
def test_bad_options_are_named(options):
    with pytest.raises((ValueError, TypeError), match=next(iter(options))):
        gq.quantize(random_space("dot", 0), 2, **options)


def test_a_real_mesh_beats_algorithm_1(data):
    lion = gq.Space.from_mesh(*load_mesh(data, "lion-reference"))
    assert gq.quantize(lion, 300).error < 0.92 * gq.lloyd(lion, 300).error


@pytest.mark.parametrize(
    ("name", "explained"), [("football", 0.477), ("polbooks", 0.157), ("village", 0.077)]
)
def test_real_graphs_keep_their_quality(data, name, explained):
    space, classes = load_graph(data, name)
    assert gq.quantize(space, classes.max() + 1).explained >= 0.99 * explained
