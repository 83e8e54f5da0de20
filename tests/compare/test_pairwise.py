import os
import pickle
import signal
from itertools import combinations, permutations

import joblib
import networkx as nx
import numpy as np
import ot
import pytest
from cases import random_space

import gwquant as gq
from gwquant.compare import collection, workers

SPACES = [
    random_space("euclidean", seed, size, zero_weights=seed == 1)
    for seed, size in enumerate([60, 45, 8, 70])
]


def loss_by_pot(a, b, coupling):
    assert np.allclose(coupling.sum(axis=1), a.weights) and np.allclose(
        coupling.sum(axis=0), b.weights
    )
    return ot.gromov.gwloss(
        *ot.gromov.init_matrix(a.matrix(), b.matrix(), a.weights, b.weights), coupling
    )


@pytest.mark.parametrize("refine", [False, True])
def test_the_upper_bound_is_the_loss_of_the_coupling(refine):
    result = gq.pairwise(SPACES, 10, refine=refine)
    for a, b in combinations(range(4), 2):
        assert result.upper[b, a] ** 2 == pytest.approx(
            loss_by_pot(SPACES[b], SPACES[a], result.coupling(b, a).toarray())
        )
    assert np.all(result.distances <= result.upper) and not result.upper.diagonal().any()
    assert np.all(result.upper <= gq.pairwise(SPACES, 10).upper + 1e-12)
    assert result.errors[2] == 0 < result.errors[0] and len(result.quantizers[2].weights) == 8


@pytest.mark.parametrize("scale", [1e-8, 1, 1e8])
def test_a_shuffled_copy_is_at_distance_zero(scale):
    g, order = scale * SPACES[0].matrix(), np.random.default_rng(0).permutation(60)
    copies = {"a": gq.Space.from_matrix(g), "b": gq.Space.from_matrix(g[np.ix_(order, order)])}
    assert gq.pairwise(copies, 60).to_frame().loc["a", "b"] < 1e-7 * scale


def test_one_point_and_one_space_work():
    means = [space.weights @ space.matrix() @ space.weights for space in SPACES]
    assert np.allclose(gq.pairwise(SPACES, 1).distances, abs(np.subtract.outer(means, means)))
    assert gq.pairwise(SPACES[:1], 5).distances.tolist() == [[0]]


def test_each_space_is_quantized_once_and_a_bad_one_is_named_first(monkeypatch):
    calls = []
    monkeypatch.setattr(
        collection, "quantize", lambda space, n, seed: calls.append(space) or gq.lloyd(space, n)
    )
    with pytest.raises(TypeError, match=r"spaces\['cat'\]"):
        gq.pairwise({"dog": SPACES[0], "cat": np.eye(3)}, 10)
    large = [SPACES[0], gq.Space.from_points(np.arange(1e5))]
    with pytest.raises(MemoryError, match=r"spaces\[1\]"):
        gq.pairwise(large, 50_000)
    with gq.configure(memory="200 MB"), pytest.raises(MemoryError, match="matching 100,060"):
        gq.pairwise(large, 10, refine=True)
    assert not calls
    gq.pairwise(SPACES, 10)
    assert len(calls) == 3


@pytest.mark.parametrize("backend", ["loky", "threading"])
@pytest.mark.slow
def test_two_jobs_give_the_serial_result(backend):
    with joblib.parallel_config(backend):
        parallel = gq.pairwise(SPACES, 10, n_jobs=2)
    assert np.array_equal(parallel.upper, gq.pairwise(SPACES, 10).upper)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_serial_result_even_if_a_worker_dies(monkeypatch):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    spaces = [random_space("euclidean", seed, 50) for seed in range(14)]
    serial, stopped = gq.pairwise(spaces, 40), []
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "n_workers": 2,
        "threads_per_worker": 1,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with joblib.parallel_config("dask"):
            assert np.array_equal(gq.pairwise(spaces, 40).upper, serial.upper)
            nearest, average = gq.neighbors(spaces, 3, 40), gq.barycenter(spaces[:5], 6, effort=0.3)
        assert np.array_equal(average.embedding, gq.barycenter(spaces[:5], 6, effort=0.3).embedding)
        assert np.array_equal(nearest.distances, np.sort(serial.distances)[:, 1:4])

        class Saboteur(workers.Progress):
            def advance(self, amount=1):
                super().advance(amount)
                if self.label == "tiles of pairs" and self.done >= 10 and not stopped:
                    victim = next(iter(cluster.workers.values())).process
                    stopped.append(victim.pid)
                    os.kill(victim.pid, signal.SIGKILL if os.name == "posix" else signal.SIGTERM)

        monkeypatch.setattr(workers, "Progress", Saboteur)
        with joblib.parallel_config("dask"):
            survived = gq.pairwise(spaces, 40)
        assert stopped and stopped[0] not in client.run(os.getpid, on_error="ignore").values()
    assert np.array_equal(survived.upper, serial.upper)


def test_a_coupling_is_found_by_name_or_position():
    sizes = {"a": 5, 40: 6, 0: 7}
    result = gq.pairwise({key: gq.Space.from_points(range(k)) for key, k in sizes.items()}, 3)
    assert result.coupling("a", 40).shape == (5, 6) and result.coupling(-1, 1).shape == (7, 6)
    with pytest.warns(UserWarning, match="as a position"):
        assert result.coupling(0, 1).shape == (5, 6)
    with pytest.raises(ValueError, match="no spaces are called 'b'"):
        result.coupling("a", "b")


@pytest.mark.parametrize("n", [1, 3, 6])
@pytest.mark.parametrize("directed", [False, True])
def test_the_lower_bound_is_below_every_pairing_of_the_full_spaces(n, directed):
    rng, orders = np.random.default_rng(n), np.array(list(permutations(range(6))))
    options = {"directed": True} if directed else {"symmetrize": True}
    spaces = [gq.Space.from_matrix((1 + k) * rng.normal(size=(6, 6)), **options) for k in range(6)]
    result = gq.pairwise(spaces, n)
    for a, b in combinations(range(6), 2):
        gaps = spaces[a].matrix() - spaces[b].matrix()[orders[:, :, None], orders[:, None]]
        assert result.lower[a, b] <= np.sqrt(np.mean(gaps**2, axis=(1, 2)).min())
    assert result.lower[0, 5] > result.upper[0, 5] / 2
    assert np.array_equal(result.lower, result.lower.T) and not result.lower.diagonal().any()


@pytest.mark.slow
def test_the_lower_bound_is_below_the_refined_distance_and_zero_for_estimates():
    assert np.all(gq.pairwise(SPACES, 5).lower <= gq.pairwise(SPACES, 70, effort=4).upper)
    cloud = gq.datasets.cloud("blobs", 1500)
    spaces = [gq.Space.from_points(cloud, estimate=True), SPACES[0], SPACES[1]]
    rough, refined = gq.pairwise(spaces, 8), gq.pairwise(spaces, 8, refine=True)
    assert not rough.exact and not rough.lower[0].any() and rough.lower[1, 2] > 0
    assert not refined.exact and refined.coupling(0, 1).shape == (1500, 60)


def shuffled(matrix, seed):
    order = np.random.default_rng(seed).permutation(len(matrix))
    return gq.Space.from_matrix(matrix[np.ix_(order, order)])


@pytest.mark.parametrize("gauge", ["adjacency", "shortest_path", "heat"])
@pytest.mark.parametrize("graph", [nx.cycle_graph(24), nx.petersen_graph(), nx.hypercube_graph(4)])
def test_a_shuffled_symmetric_graph_is_at_distance_zero(graph, gauge):
    space = gq.Space.from_graph(graph, gauge=gauge)
    copies = [space, *(shuffled(space.matrix(), seed) for seed in range(3))]
    assert gq.pairwise(copies, 24, effort=0.25).upper.max() < 1e-9


def test_a_shuffled_molecule_is_at_distance_zero(data):
    whole = nx.Graph(np.load(data / "features/tu-mutag.npz")["edges"].tolist())
    assert nx.number_connected_components(whole) == 188
    for seed, nodes in enumerate(nx.connected_components(whole)):
        space = gq.Space.from_graph(whole.subgraph(nodes))
        assert gq.pairwise([space, shuffled(space.matrix(), seed)], 30).upper[0, 1] < 1e-9


def test_a_result_keeps_no_coupling_and_finds_the_same_one_again():
    spaces = [random_space("euclidean", seed, 20) for seed in range(30)]
    result = gq.pairwise(spaces, 20, effort=0.5, seed=3)
    stored = pickle.dumps(result)
    assert len(stored) < len(pickle.dumps(result.quantizers)) + 40 * 30**2
    again = pickle.loads(stored)
    found = loss_by_pot(spaces[4], spaces[17], again.coupling(4, 17).toarray())
    assert found == pytest.approx(result.upper[4, 17] ** 2) and not again.lower.flags.writeable


@pytest.mark.parametrize("kind", ["euclidean", "indefinite", "sparse"])
@pytest.mark.slow
def test_neighbors_are_those_of_pairwise(kind):
    spaces = {f"s{seed}": random_space(kind, seed, 10 + seed) for seed in range(15)}
    spaces["twin"] = spaces["s3"]
    table = gq.pairwise(spaces, 12).distances + np.diag(np.full(16, np.inf))
    for k in (1, 4, 15):
        found = gq.neighbors(spaces, k, 12)
        assert np.array_equal(found.indices, np.argsort(table, kind="stable")[:, :k])
        assert np.array_equal(found.distances, np.sort(table)[:, :k]) and found.solved <= 120
        assert found.to_frame().loc[["twin"], "neighbor"].iloc[0] == "s3"


@pytest.mark.parametrize(
    ("options", "message"),
    [({"k": 4}, "only 3 others"), ({"k": 0}, "k"), ({"effort": 0}, "effort")],
)
def test_neighbors_refuses(options, message):
    with pytest.raises(ValueError, match=message):
        gq.neighbors(SPACES, **{"k": 1, "n": 5} | options)
