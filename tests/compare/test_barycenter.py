"""One small space for many: its couplings, its errors, its frame, and its refusals."""

import pickle

import numpy as np
import pandas as pd
import pytest
from cases import EXACT_KINDS, four_fold_sum, lumpy_ball, random_space, seeds, with_parts
from hypothesis import given, settings
from scipy import sparse
from scipy.spatial.distance import cdist, pdist, squareform
from scipy.stats import spearmanr

import gwquant as gq
from gwquant.view.style import cluster_colors

KINDS = [*EXACT_KINDS, "directed", "features", "sparse, directed, features"]
LINES = [gq.Space.from_points(np.arange(size) * size) for size in (4, 5, 6)]


def assert_is_as_defined(spaces, b):
    """The marginals, and each error by the sum over all pairs."""
    for space, coupling, labels, error in zip(spaces, b.couplings, b.labels, b.errors, strict=True):
        plan = coupling.toarray()
        assert np.allclose(plan.sum(axis=1), space.weights, rtol=1e-8, atol=0) and plan.min() >= 0
        assert np.allclose(plan.sum(axis=0), b.weights, rtol=1e-8, atol=0)
        assert np.allclose(plan[np.arange(len(space)), labels], plan.max(axis=1))
        defined = four_fold_sum(space.matrix(), b.gauge, plan)
        if b.features is not None:
            features = sparse.csr_array(space.features).toarray()
            costs = cdist(features, b.features, "sqeuclidean")
            defined += b.as_space().scale ** 2 * np.vdot(plan, costs)
        assert np.isclose(error**2, defined, atol=1e-12)
    assert np.isclose(b.error**2, b.shares @ b.errors**2)


@pytest.mark.parametrize("kind", KINDS)
@given(seed=seeds)
@settings(max_examples=3)
def test_the_couplings_and_the_errors_are_as_defined(kind, seed):
    spaces = [with_parts(kind, seed + k, 20 + 5 * k, zero_weights=k == 1) for k in range(3)]
    masses = [None, "equal", [1, 2, 3, 4]][seed % 3]
    b = gq.barycenter(spaces, 4, shares=[1, 2, 5], masses=masses, effort=0.3)
    assert_is_as_defined(spaces, b)
    assert gq.theory.check_barycenter(spaces, b) and b.shares.tolist() == [1 / 8, 2 / 8, 5 / 8]
    assert masses is None or np.allclose(b.weights, 0.25 if masses == "equal" else np.r_[1:5] / 10)


@pytest.mark.parametrize("kind", ["euclidean", "features", "sparse, directed, features"])
def test_inputs_that_are_shrunk_to_cells_and_of_mixed_kinds(kind):
    spaces = [with_parts(kind, 0, 300, zero_weights=True), with_parts(kind, 1, 30)]
    if kind == "euclidean":
        vertices, faces = lumpy_ball(2)
        soup = vertices[faces].reshape(-1, 3), np.arange(faces.size).reshape(-1, 3)
        spaces += [gq.Space.from_mesh(*soup), with_parts("directed", 2, 20)]
    assert_is_as_defined(spaces, gq.barycenter(spaces, 3, effort=0.3))


@pytest.mark.parametrize("masses", [None, "equal"])
def test_one_input_is_quantize(masses):
    space = with_parts("features", 0)
    b, q = gq.barycenter([space], 5, masses=masses), gq.quantize(space, 5, masses=masses)
    assert b.error == q.error and np.array_equal(b.labels[0], q.labels)
    assert np.array_equal(b.gauge, q.gauge) and np.array_equal(b.features, q.features)


def shuffled(space, seed):
    order = np.random.default_rng(seed).permutation(len(space))
    matrix = space.matrix()[np.ix_(order, order)]
    other = gq.Space.from_matrix(matrix, space.weights[order], directed=space.directed)
    return other.with_features(space.features[order]) if space.scale else other


@pytest.mark.parametrize("kind", ["euclidean", "indefinite", "sparse", "directed", "features"])
@given(seed=seeds)
@settings(max_examples=4)
def test_shuffled_copies_have_the_error_of_their_space(kind, seed):
    space = with_parts(kind, seed)
    b, own = (
        gq.barycenter([space, shuffled(space, 1), shuffled(space, 2)], 4),
        gq.quantize(space, 4),
    )
    assert 0.97 * own.error < b.error <= own.error * (1 + 1e-9)
    assert np.allclose(b.errors, b.error) and pdist(b.embedding).max() < 1e-6 * b.error


@pytest.mark.parametrize("graph", [False, True])
def test_large_shuffled_copies_have_nearly_the_error_of_their_space(graph):
    space = gq.Space.from_points(gq.datasets.cloud("gaussian", 700, 3) * [3, 2, 1])
    if graph:
        space = gq.Space.from_graph(gq.datasets.communities(size=150)[0])
    b = gq.barycenter([space, shuffled(space, 1), shuffled(space, 2)], 3 if graph else 12)
    assert np.isclose(b.error, gq.quantize(space, len(b.weights)).error, rtol=0.01)


def test_an_input_without_a_share_has_no_say():
    b = gq.barycenter(dict(zip("abc", LINES, strict=True)), 4, shares={"c": 0, "a": 2, "b": 0})
    assert b.error < 1e-6 < b.errors[2] and np.allclose(
        np.sort(b.gauge.max(axis=1)), [8, 8, 12, 12]
    )
    assert b.labels["c"] is b.labels[2] and b.couplings["b"].shape == (5, 4)


def test_more_points_than_any_input_has():
    b = gq.barycenter(LINES, 12)
    assert_is_as_defined(LINES, b)
    assert np.allclose(b.weights, 1 / 12) and b.error <= gq.barycenter(LINES, 4).error
    drawn = gq.view.plot(LINES, b)[0].collections[0].get_facecolor()[:, :3]
    assert np.allclose(drawn, cluster_colors(b.labels[0]))


@pytest.mark.filterwarnings("error")
def test_a_number_that_is_a_key_is_a_name():
    spaces = dict(zip([1, 2, 0], LINES, strict=True))
    b = gq.barycenter(spaces, 3)
    assert [len(b.labels[key]) for key in spaces] == [4, 5, 6] == list(map(len, b.labels))
    assert gq.theory.check_barycenter(spaces, b) and len(gq.view.plot(spaces, b)) == 4


def test_constant_gauges_average_to_a_constant():
    spaces = [gq.Space.from_matrix(np.full((5, 5), value)) for value in (0.1, 0.7)]
    b = gq.barycenter(spaces, 3, masses="equal")
    assert np.allclose(b.gauge, 0.4) and np.isclose(b.error, 0.3)
    assert gq.theory.check_barycenter(spaces, b)


@pytest.mark.parametrize("kind", ["euclidean", "directed", "features"])
def test_distances_in_the_embedding_are_losses_of_pairing_each_cluster_with_itself(kind):
    b = gq.barycenter([with_parts(kind, seed) for seed in range(2)], 5, effort=0.3)
    first, second = (q.as_space() for q in b.quantizers)
    square = b.weights @ (first.matrix() - second.matrix()) ** 2 @ b.weights
    if kind == "features":
        square += first.scale**2 * np.sum(b.weights @ (first.features - second.features) ** 2)
    assert np.isclose(pdist(b.embedding)[0] ** 2, square) and not b.embedding.flags.writeable


def painted(kinds, stretch=1):
    line = gq.Space.from_points(stretch * np.array([0, 1, 4, 9]))
    return line.with_features(pd.DataFrame({"kind": list(kinds), "age": [1, 2, 3, 4]}))


def test_new_spaces_get_the_frames_columns_and_scale():
    b = gq.barycenter([painted("aabb"), painted("abcc", 2)], 4)
    rows = b.embed([painted("abcc", 2), painted("aabb"), painted("aazz", 50)])
    assert np.allclose(rows[:2], b.embedding[::-1]) and np.isfinite(rows).all()
    with pytest.raises(ValueError, match="give the spaces the features of the barycenter"):
        b.embed(LINES)
    with pytest.raises(ValueError, match="no input of the barycenter was"):
        gq.barycenter(LINES, 3).embed([with_parts("directed", 0)])


def test_it_is_saved_and_pickled_whole(tmp_path):
    b = gq.barycenter({"a": painted("aabb"), ("b", 2): painted("abcc", 2)}, 3, shares=[1, 3])
    b.save(tmp_path / "b.npz")
    for other in (gq.load(tmp_path / "b.npz"), pickle.loads(pickle.dumps(b))):
        for name in ("gauge", "weights", "features", "errors", "shares", "embedding", "error"):
            assert np.array_equal(getattr(other, name), getattr(b, name))
        assert other.to_frame().equals(b.to_frame()) and repr(other) == repr(b)
        assert np.array_equal(other.embed([painted("bbaa")]), b.embed([painted("bbaa")]))
        assert np.array_equal(pickle.loads(pickle.dumps(other.labels))["b", 2], b.labels[1])
        with pytest.raises(ValueError, match="read-only"):
            other.gauge[0, 0] = 1


def test_an_estimated_input_is_marked():
    clouds = [gq.datasets.cloud("uniform", 600, seed=seed) for seed in range(2)]
    rough, exact = (
        gq.barycenter([gq.Space.from_points(x, estimate=each) for x in clouds], 4, effort=0.3)
        for each in (True, False)
    )
    assert exact.exact and "estimate" in repr(rough) and np.isclose(rough.error, exact.error, 0.03)


@pytest.mark.parametrize(
    ("spaces", "options", "message"),
    [
        ([], {}, "spaces is empty"),
        (LINES, {"shares": [1, 1]}, "there are 3 spaces"),
        (LINES, {"shares": [1, -1, 1]}, r"shares\[1\] is negative"),
        (LINES, {"shares": [0, 0, 0]}, "all zero"),
        (LINES, {"shares": {"a": 1}}, "the spaces are called"),
        (LINES, {"masses": [1, 1, 1]}, "there are 2 clusters"),
        (LINES, {"masses": [1, -1]}, r"masses\[1\] is negative"),
        ([LINES[0], painted("aabb")], {}, "same columns"),
    ],
)
def test_bad_input_is_named(spaces, options, message):
    with pytest.raises(ValueError, match=message):
        gq.barycenter(spaces, 2, **options)


def test_plot_and_explore_take_all_inputs_or_some():
    spaces = {f"${k}^": random_space("sparse", k, 12) for k in range(9)}
    b = gq.barycenter(spaces, 3, effort=0.1)
    axes = gq.view.plot(spaces, b)
    axes[0].figure.canvas.draw()
    assert [ax.get_title() for ax in axes] == [*list(spaces)[:7], "barycenter of 9"]
    widget = gq.view.explore({"$8^": spaces["$8^"]}, b)
    assert widget.result is b and len(widget.figure.axes) == 2
    with pytest.raises(ValueError, match="9 inputs as a list"):
        gq.view.plot(LINES, b)
    with pytest.raises(ValueError, match="is this the right space"):
        gq.view.plot({0: LINES[0]}, b)
    with pytest.raises(TypeError, match=r"explore\(spaces, b\)"):
        gq.view.explore(b)


@pytest.mark.slow
def test_the_embedding_of_the_neurons_ranks_pairs_like_pairwise(data):
    neurons = gq.read(data / "neurons/icdm_geodesic.csv", kind="matrices")[::2]
    wanted = squareform(gq.pairwise(neurons, 50).distances)
    assert spearmanr(pdist(gq.barycenter(neurons, 50).embedding), wanted)[0] > 0.99
