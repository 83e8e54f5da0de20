import warnings

import networkx as nx
import numpy as np
import pytest
from cases import plain_distance
from scipy import sparse
from scipy.spatial import KDTree

import gwquant as gq
from gwquant.benchmark.measuring import array_peak
from gwquant.benchmark.pairings import thinned_case, word_case
from gwquant.experiments.data import planted_graph
from gwquant.matching import search

S = gq.Space


def noisy_vectors(size=400, kept=400, gauge="cosine", weights=None):
    rng = np.random.default_rng(0)
    points, order = rng.normal(size=(size, 120)), rng.permutation(size)[:kept]
    noisy = points + rng.normal(0, 0.2, points.shape)
    part = S.from_points(noisy[order], None if weights is None else weights[order], gauge=gauge)
    return part, S.from_points(points, weights, gauge=gauge), order


@pytest.mark.parametrize("size", [150, 400])
@pytest.mark.parametrize("gauge", ["cosine", "euclidean", "dot"])
def test_noisy_vectors_find_their_twins(gauge, size):
    first, second, order = noisy_vectors(size, size, gauge)
    m = gq.match(first, second)
    assert np.array_equal(m.targets, order) and m.distance == pytest.approx(plain_distance(m))


@pytest.mark.parametrize("case", ["fewer", "weights", "tiny weights", "features"])
def test_unequal_sizes_weights_and_features(case):
    rng = np.random.default_rng(1)
    weights = {
        "weights": rng.uniform(1, 3, 400),
        "tiny weights": 10.0 ** -(np.arange(400) // 390 * 40),
    }
    first, second, order = noisy_vectors(
        kept=360 if case == "fewer" else 400, weights=weights.get(case)
    )
    if case == "features":
        kinds = rng.integers(3, size=400)
        first, second = first.with_features(kinds[order]), second.with_features(kinds)
    m = gq.match(first, second)
    assert np.mean(m.targets == order) > 0.95 and m.distance == pytest.approx(plain_distance(m))


def test_direction_alone_tells_the_points_apart():
    rng = np.random.default_rng(0)
    flows, order = rng.normal(size=(300, 300)), rng.permutation(300)
    noisy = flows + rng.normal(0, 0.1, flows.shape)
    spaces = (S.from_matrix(g - g.T, directed=True) for g in (noisy[order][:, order], flows))
    assert np.array_equal(gq.match(*spaces).targets, order)


def test_a_directed_graph_of_neighbours_survives_jitter():
    rng = np.random.default_rng(0)
    points, order = rng.random((500, 2)), rng.permutation(500)

    def graph(x):
        arcs = np.c_[np.repeat(np.arange(500), 8), KDTree(x).query(x, 9)[1][:, 1:].ravel()]
        return S.from_graph(arcs, directed=True)

    m = gq.match(graph(points[order] + rng.normal(0, 1e-3, (500, 2))), graph(points))
    assert np.mean(m.targets == order) > 0.9


@pytest.mark.parametrize(
    "graph",
    [nx.barabasi_albert_graph(500, 3, seed=0), nx.watts_strogatz_graph(500, 8, 0.15, seed=0)],
    ids=["by degrees", "by sorted rows"],
)
def test_a_graph_that_has_lost_edges(graph):
    case = thinned_case(S.from_graph(graph), 0.1, 0)
    assert case.right(gq.match(case.first, case.second).targets) > 0.9


@pytest.mark.slow
@pytest.mark.parametrize("extra", [None, "features", "known"])
def test_a_graph_that_is_too_large_for_soft_matching_grows_its_match(extra, monkeypatch):
    monkeypatch.delattr(search, "soft_match")
    first, second, truth = case = thinned_case(S.from_graph(planted_graph(2000)), 0.05, 0)
    if extra == "features":
        first, second = first.with_features(truth % 2), second.with_features(np.arange(2000) % 2)
    known = dict(enumerate(truth[:20])) if extra == "known" else None
    with gq.configure(memory="100 MB"), warnings.catch_warnings(action="error"):
        assert case.right(gq.match(first, second, known=known).targets) > 0.95


@pytest.mark.slow
@pytest.mark.parametrize("directed", [False, True])
def test_soft_matching_keeps_within_the_budget_or_warns(directed):
    rng = np.random.default_rng(0)
    g = rng.normal(size=(900, 900))
    first, second = (
        S.from_matrix(x if directed else x + x.T, directed=directed).with_features(g[:, :2] > 9)
        for x in (g, g + rng.normal(0, 0.1, g.shape))
    )
    with gq.configure(memory="40 MB"), pytest.warns(match="may be poor.*memory='1 GB'") as told:
        gq.match(first, second, effort=0.25)
    assert told[0].filename == __file__
    budget = 900**2 * (100 if directed else 60)
    with gq.configure(memory=budget), warnings.catch_warnings(action="error"):
        assert array_peak(gq.match, first, second, effort=0.25) < budget / 1e6


def test_shapes_and_clouds_get_no_further_start(monkeypatch):
    monkeypatch.delattr(search, "_further_starts")
    for size in (100, 600):
        gq.match(*(S.from_points(gq.datasets.cloud("gaussian", size, 3, seed=k)) for k in (0, 1)))


def test_soft_matching_repeats_on_any_number_of_threads():
    first, second, _ = noisy_vectors(600, 550)
    with gq.configure(threads=1):
        alone = gq.match(first, second, effort=0.25)
    assert (gq.match(first, second, effort=0.25).coupling != alone.coupling).nnz == 0


@pytest.mark.slow
@pytest.mark.parametrize(("shared", "least"), [(1000, 0.97), (700, 0.9)])
def test_the_words_of_two_language_models(word_tables, shared, least):
    case = word_case(*word_tables, 1000, shared, seed=0)
    assert case.right(gq.match(case.first, case.second).targets) >= least


SYMMETRIC = {
    "tree": nx.balanced_tree(2, 8),
    "ring": nx.cycle_graph(400),
    "torus": nx.grid_2d_graph(18, 18, periodic=True),
    "regular": nx.random_regular_graph(3, 300, seed=0),
    "dense": nx.gnp_random_graph(300, 0.4, seed=0),
    "rings": nx.disjoint_union_all([nx.cycle_graph(3 + k % 4) for k in range(80)]),
}


@pytest.mark.parametrize("gauge", ["adjacency", "shortest_path", "heat"])
@pytest.mark.parametrize("name", SYMMETRIC)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_copy_of_a_graph_is_found_under_any_gauge(name, gauge):
    graph = sparse.csr_array(nx.to_scipy_sparse_array(SYMMETRIC[name]))
    order = np.random.default_rng(0).permutation(graph.shape[0])
    m = gq.match(*(S.from_graph(each, gauge=gauge) for each in (graph, graph[order][:, order])))
    assert m.distance < 1e-12


@pytest.mark.parametrize("gauge", ["euclidean", "sqeuclidean", "dot", "cosine", "cityblock"])
def test_a_copy_of_a_lattice_with_weights_and_repeated_points_is_found(gauge):
    points = np.indices((7, 7, 7)).reshape(3, -1).T - 3.0
    points = points[points.any(axis=1)]
    points, rng = np.vstack([points, points[:9]]), np.random.default_rng(0)
    weights, order = 1 + (points[:, 0] > 0), rng.permutation(len(points))
    copy = S.from_points(points[order][:, [1, 2, 0]], weights[order], gauge=gauge)
    assert gq.match(S.from_points(points, weights, gauge=gauge), copy).distance < 1e-9


def test_a_long_ring_with_two_marks_is_found():
    order, marks = np.random.default_rng(0).permutation(20_000), np.zeros(20_000)
    marks[[0, 5000]] = 1, 2
    ring = nx.to_scipy_sparse_array(nx.cycle_graph(20_000))
    copy = S.from_graph(ring[order][:, order]).with_features(marks[order])
    assert np.array_equal(gq.match(copy, S.from_graph(ring).with_features(marks)).targets, order)
