import dataclasses
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cases import EXACT_KINDS, lumpy_ball, plain_distance, random_space
from scipy import sparse
from scipy.spatial.distance import cdist

import gwquant as gq
from gwquant.benchmark.measuring import array_peak
from gwquant.matching import problem, steps
from gwquant.matching.factored import factored_spaces
from gwquant.transport.kernels import SparseCoupling

TURN = np.array([[0.6, 0.8], [-0.8, 0.6]])
both_routes = pytest.mark.parametrize("size", [30, 300])


@both_routes
@pytest.mark.parametrize("kind", EXACT_KINDS)
@pytest.mark.slow
def test_the_distance_is_the_loss_of_the_coupling(kind, size):
    first, second = random_space(kind, 0, size, True), random_space(kind, 1, size - 7)
    m = gq.match(first, second, effort=0.25)
    assert m.exact and m.stderr == 0 and m.distance == pytest.approx(plain_distance(m))


@both_routes
@pytest.mark.parametrize("kinds", [("sparse", "dot"), ("euclidean", "diffusion")])
def test_gauges_of_two_kinds_can_be_matched(kinds, size):
    m = gq.match(random_space(kinds[0], 0, size), random_space(kinds[1], 1, 20), effort=0.25)
    assert m.distance == pytest.approx(plain_distance(m))


@both_routes
@pytest.mark.parametrize("scale", [1e-8, 1, 1e8])
@pytest.mark.parametrize("gauge", ["euclidean", "sqeuclidean", "dot"])
def test_a_turned_and_shuffled_copy_finds_its_twins(gauge, scale, size):
    rng = np.random.default_rng(0)
    cloud, order = scale * rng.exponential([2, 1], (size, 2)), rng.permutation(size)
    m = gq.match(*(gq.Space.from_points(x, gauge=gauge) for x in (cloud[order] @ TURN, cloud)))
    assert np.array_equal(m.targets, order) and m.distance < 1e-7 * m.first.matrix().max()


def test_no_point_of_a_noisy_copy_is_left_in_the_wrong_blob():
    rng, cloud = np.random.default_rng(0), gq.datasets.cloud("blobs", 3000)
    order = rng.permutation(3000)
    copy = (cloud + rng.normal(0, 0.05, cloud.shape))[order] @ TURN
    m = gq.match(gq.Space.from_points(cloud), gq.Space.from_points(copy))
    assert np.linalg.norm(cloud - cloud[order[m.targets]], axis=1).max() < 0.5


@both_routes
@pytest.mark.parametrize("directed", [False, True])
def test_a_shuffled_graph_is_at_distance_zero(size, directed):
    arcs = nx.to_scipy_sparse_array(nx.gnp_random_graph(size, 3 / size, 1, directed))
    order = np.random.default_rng(0).permutation(size)
    copies = (
        gq.Space.from_graph(each, directed=directed) for each in (arcs, arcs[order][:, order])
    )
    assert gq.match(*copies).distance == 0


@both_routes
@pytest.mark.parametrize("held", [np.asarray, sparse.csr_array])
def test_direction_and_features_count_in_the_distance(size, held):
    rng, spaces = np.random.default_rng(0), []
    for count in (size, size + 5):
        arcs, words = (rng.random(shape) for shape in [(count, count), (count, 50)])
        space = gq.Space.from_matrix(held(arcs * (arcs > 0.9)), directed=True)
        spaces.append(space.with_features(held(words * (words > 0.8))))
    m = gq.match(*spaces, effort=0.25)
    assert m.first.scale == m.second.scale and m.distance == pytest.approx(plain_distance(m))
    mixed = gq.match(
        gq.Space.from_matrix(held(arcs), directed=True), random_space("dot", 0, 9), effort=0.25
    )
    assert mixed.distance == pytest.approx(plain_distance(mixed))


@both_routes
@pytest.mark.parametrize("end", [0, -1])
def test_a_marked_point_settles_the_mirror_image(size, end):
    line = gq.Space.from_points(np.arange(size))
    m = gq.match(*(line.with_features(line.matrix()[:, [mark]]) for mark in (0, end)))
    assert np.array_equal(m.targets, np.arange(size)[:: 1 + 2 * end])


@both_routes
@pytest.mark.parametrize("case", ["one point", "constant", "tiny weights", "repeated", "empty"])
def test_degenerate_spaces(case, size):
    rng = np.random.default_rng(0)
    cloud = rng.normal(size=(size, 2))
    odd = {
        "one point": lambda: gq.Space.from_matrix([[2.0]]),
        "constant": lambda: gq.Space.from_matrix(np.full((size, size), 3.0)),
        "tiny weights": lambda: gq.Space.from_points(cloud, 10.0 ** -rng.integers(40, size=size)),
        "repeated": lambda: gq.Space.from_points(cloud.round()),
        "empty": lambda: gq.Space.from_graph(sparse.csr_array((size, size))),
    }[case]()
    usual = gq.Space.from_points(cloud[3:] * [2, 1])
    for pair in [(odd, usual), (usual, odd), (odd, odd)]:
        m = gq.match(*pair, effort=0.25)
        assert m.distance == pytest.approx(plain_distance(m), abs=1e-7)
        assert np.allclose(m.transfer(np.ones(len(m.second))), 1)
    assert len(gq.view.plot_match(gq.match(usual, odd, effort=0.25))) == 2


def test_small_spaces_and_copies_of_a_graph_are_not_factored(monkeypatch):
    monkeypatch.delattr(problem, "factored_spaces")
    gq.match(random_space("euclidean", 0, 30), random_space("euclidean", 1, 25))
    ring = gq.Space.from_graph(nx.cycle_graph(300)).with_features(np.arange(300) % 3)
    assert gq.match(ring, ring).distance == 0


def test_vertices_at_one_position_each_get_a_partner():
    vertices, faces = lumpy_ball(2)
    soup = gq.Space.from_mesh(vertices[faces.ravel()], np.arange(faces.size).reshape(-1, 3))
    m = gq.match(soup, gq.Space.from_mesh(vertices, faces))
    assert m.distance == pytest.approx(plain_distance(m), abs=1e-9)
    assert m.distance < 0.02 and len(m.targets) == faces.size


def test_an_estimate_says_so_and_is_near_the_truth():
    clouds = [gq.datasets.cloud("blobs", 1500, seed=seed) for seed in (0, 1)]
    m = gq.match(*(gq.Space.from_points(x, estimate=True) for x in clouds), effort=0.25)
    ours, theirs = map(gq.Space.from_points, clouds)
    truth = plain_distance(dataclasses.replace(m, first=ours, second=theirs))
    assert not m.exact and "estimate" in repr(m) and abs(m.distance - truth) < 4 * m.stderr


@pytest.mark.slow
def test_no_array_has_an_entry_for_every_pair():
    clouds = [gq.datasets.cloud("spiral", size) for size in (9000, 8000)]
    spaces = [gq.Space.from_points(x, gauge="sqeuclidean") for x in clouds]
    assert array_peak(gq.match, *spaces, effort=0.25) < 9000 * 8000 / 1e6
    with gq.configure(memory="10 MB"), pytest.raises(MemoryError, match="17,000 points"):
        gq.match(*spaces)


def test_a_match_repeats_on_any_number_of_threads_and_cannot_be_changed():
    spaces = random_space("euclidean", 0, 900), random_space("euclidean", 1, 700)
    m = gq.match(*spaces, effort=0.25)
    with gq.configure(threads=1):
        assert (gq.match(*spaces, effort=0.25).coupling != m.coupling).nnz == 0
    for each in (m, pickle.loads(pickle.dumps(m))):
        assert each.distance == m.distance and np.array_equal(each.targets, m.targets)
        assert not each.targets.flags.writeable and not each.coupling.data.flags.writeable
        with pytest.raises(dataclasses.FrozenInstanceError):
            each.distance = 0


@pytest.fixture(scope="module")
def towns():
    ours = gq.Space.from_points(pd.Series({"a": 0.0, "b": 1, "c": 5}))
    return gq.match(ours, gq.Space.from_points(pd.Series({"z": 15.0, "x": 10, "y": 11})))


def test_transfer_keeps_names_and_types(towns):
    kinds = pd.Categorical(["u", "v", "u"], ["v", "u", "w"])
    table = pd.DataFrame({"size": [0.5, 1.5, np.nan], "kind": kinds, "code": [7, 8, 9]}, [*"xyz"])
    pd.testing.assert_frame_equal(
        towns.transfer(table), table.set_axis(pd.Index([*"abc"], name="name"))
    )
    assert towns.transfer({"x": "X", "y": "Y", "z": 3}).to_dict() == {"a": "X", "b": "Y", "c": 3}
    assert towns.transfer([3, "X", "Y"]).tolist() == ["X", "Y", 3]
    assert towns.transfer(sparse.eye_array(3)).toarray().argmax(axis=1).tolist() == [1, 2, 0]
    assert towns.to_frame().to_dict("list") == {"target": [*"xyz"], "share": [1, 1, 1]}


def test_transfer_averages_numbers_and_takes_a_vote_on_labels():
    one, three = gq.Space.from_points([0]), gq.Space.from_points([0, 1, 2], [4, 3, 3])
    m = gq.match(one, three)
    assert m.transfer([10.0, 0, 0]) == pytest.approx([4]) and m.targets.tolist() == [0]
    assert m.transfer([5, 6, 6]).tolist() == [6]


def test_one_column_of_whole_numbers_is_labels_and_vectors_come_in_any_container():
    m = gq.match(gq.Space.from_points([0]), gq.Space.from_points([0, 1, 2]))
    labels, vectors = np.array([[1], [9], [9]]), np.array([[0, 3], [3, 3], [6, 0]])
    assert m.transfer(labels).tolist() == m.transfer(labels.tolist()).tolist() == [[9]]
    assert m.transfer(sparse.csr_array(labels)).toarray().tolist() == [[9]]
    assert m.transfer({0: None, 1: 4, 2: 4}).tolist() == [4]
    for given in (
        dict(enumerate(vectors)),
        dict(enumerate(vectors.tolist())),
        pd.Series([*vectors]),
    ):
        assert np.allclose(m.transfer(given).tolist(), [[3, 2]])
    assert m.transfer({0: ("B", 1), 1: ("T", 2), 2: ("T", 2)}).tolist() == [("T", 2)]
    with pytest.raises(ValueError, match="differ in length"):
        m.transfer({0: [1], 1: [1, 2], 2: [3]})


def test_bad_input_is_named(towns):
    space = towns.first
    with pytest.raises(ValueError, match="second space has 3 points"):
        towns.transfer([1.0, 2.0])
    with pytest.raises(ValueError, match="'z'"):
        towns.transfer({"x": 1, "y": 2})
    with pytest.raises(TypeError, match="second"):
        gq.match(space, cdist(space.points, space.points))
    with pytest.raises(ValueError, match="effort"):
        gq.match(space, space, effort=-1)
    with pytest.raises(ValueError, match="features") as caught:
        gq.match(space.with_features([1, 2, 3]), space)
    assert "second" in str(caught.value) and "spaces[" not in str(caught.value)


def test_a_descent_that_cannot_reach_its_rival_is_given_up(monkeypatch):
    clouds = (gq.Space.from_points(gq.datasets.cloud("uniform", 2000, seed=k)) for k in (0, 1))
    first, second = factored_spaces(*clouds)
    start = SparseCoupling(np.arange(2000), np.arange(2000), first.weights.copy())
    taken, step = [], steps._step
    monkeypatch.setattr(steps, "_step", lambda *args: taken.append(1) or step(*args))
    _, loss = steps.descend_in_batches(first, second, start, 0, 30, seed=0)
    alone = len(taken)
    _, given_up = steps.descend_in_batches(first, second, start, 0, 30, seed=0, rival=0)
    assert len(taken) - alone < alone and given_up >= loss
