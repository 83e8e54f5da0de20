import os
import signal
from itertools import combinations

import joblib
import numpy as np
import ot
import pytest
from cases import random_space

import gwquant as gq
from gwquant.apps import pairwise as module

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
        module, "quantize", lambda space, n, seed: calls.append(space) or gq.lloyd(space, n)
    )
    with pytest.raises(TypeError, match=r"spaces\['cat'\]"):
        gq.pairwise({"dog": SPACES[0], "cat": np.eye(3)}, 10)
    with pytest.raises(MemoryError, match=r"spaces\[1\]"):
        gq.pairwise([SPACES[0], gq.Space.from_points(np.arange(1e5))], 10, refine=True)
    assert not calls
    gq.pairwise(SPACES, 10)
    assert len(calls) == 3


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_two_jobs_give_the_serial_result(backend):
    with joblib.parallel_config(backend):
        parallel = gq.pairwise(SPACES, 10, n_jobs=2)
    assert np.array_equal(parallel.upper, gq.pairwise(SPACES, 10).upper)


def test_a_dask_cluster_gives_the_serial_result_even_if_a_worker_dies(monkeypatch):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    spaces = [random_space("euclidean", seed, 150) for seed in range(14)]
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

        class Saboteur(module.Progress):
            def advance(self, amount=1):
                super().advance(amount)
                if self.label == "pairs" and self.done == 10:
                    victim = next(iter(cluster.workers.values())).process
                    stopped.append(victim.pid)
                    os.kill(victim.pid, signal.SIGKILL if os.name == "posix" else signal.SIGTERM)

        monkeypatch.setattr(module, "Progress", Saboteur)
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
