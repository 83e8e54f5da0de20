"""At the least budget that admits a job, its arrays stay within that budget."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import gwquant as gq
from gwquant.benchmark.measuring import array_peak

SMALL_ARRAYS = 1  # megabytes that the budget does not count


def words(size, rng, width=2**22, each=3):
    ends = np.repeat(np.arange(size), each), rng.integers(width, size=each * size)
    return sparse.csr_array((rng.random(each * size), ends), (size, width))


@cache
def space_of(kind, size, seed=0):
    rng = np.random.default_rng(seed)
    points, graph = rng.random((size, 3)), words(size, rng, size)
    plain = gq.Space.from_points(points, gauge="sqeuclidean")
    with gq.configure(memory=15 * size**2 if kind.endswith("on demand") else None):
        return {
            "matrix": lambda: gq.Space.from_points(points),
            "factors": lambda: gq.Space.from_points(rng.random((size, 100)), gauge="cosine"),
            "on demand": lambda: gq.Space.from_points(rng.random((size, 20))),
            "heat on demand": lambda: gq.Space.from_graph(graph, gauge="heat", symmetrize=True),
            "estimated": lambda: gq.Space.from_points(points, estimate=True),
            "directed graph": lambda: gq.Space.from_graph(graph, directed=True),
            "features": lambda: plain.with_features(rng.random((size, 200))),
            "sparse features": lambda: plain.with_features(words(size, rng)),
        }[kind]()


def assert_within_its_need(job):
    """Follow the advice of each refusal, as a user would. It asks for a tenth above the need."""
    budget = 1e3
    while True:
        try:
            with gq.configure(memory=budget, threads=2):
                job()  # compiling takes memory too
                peak = array_peak(job)
            break
        except MemoryError as refusal:
            number, unit = re.search(r"memory='(\S+) (\w+)'", str(refusal)).groups()
            budget = float(number) * {"KB": 1e3, "MB": 1e6}[unit] / 1.09
    assert peak <= budget / 1e6 + SMALL_ARRAYS
    assert budget / 1e6 <= 12 * peak, "the need is overstated"


KINDS = ["matrix", "factors", "on demand", "heat on demand", "estimated", "directed graph"]
KINDS += ["features", "sparse features"]
SOLVERS = {
    "quantize": lambda space: gq.quantize(space, 70, effort=0.01),
    "lloyd": lambda space: gq.lloyd(space, 150, max_iter=2),
    "masses": lambda space: gq.quantize(space, 70, effort=0.01, masses="equal"),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.slow
def test_quantizing_any_gauge(kind, solver):
    space = space_of(kind, 1200)
    assert_within_its_need(lambda: SOLVERS[solver](space))


@pytest.mark.parametrize(
    "solver",
    [
        lambda space: gq.evaluate(space, np.arange(len(space)) % 300),
        lambda space: gq.lloyd(space, 200, step="line_search", max_iter=2),
        lambda space: sum(1 for _ in gq.iterate(space, 200, max_iter=2)),
        lambda space: gq.error_curve(space, [5, 150], effort=0.01),
        lambda space: gq.smallest_quantizer(space, 0.7, effort=0.01),
        lambda space: gq.kmeans(space_of("factors", 5000).points, 30, max_iter=2),
    ],
    ids=["evaluate", "soft steps", "iterate", "error_curve", "smallest_quantizer", "kmeans"],
)
@pytest.mark.slow
def test_the_other_solvers(solver):
    space, _ = space_of("matrix", 1200), space_of("factors", 5000)
    assert_within_its_need(lambda: solver(space))


@pytest.mark.parametrize("kind", ["matrix", "directed graph", "features", "sparse features"])
@pytest.mark.parametrize("size", [120, 400])
def test_match(kind, size):
    first, second = (space_of(kind, size, seed) for seed in (0, 1))
    assert_within_its_need(lambda: gq.match(first, second, effort=0.05))


@pytest.mark.parametrize("kind", ["features", "sparse features"])
@pytest.mark.slow
def test_a_collection(kind):
    spaces = [space_of(kind, 90, seed) for seed in range(5)]
    assert_within_its_need(lambda: gq.pairwise(spaces, 90, effort=0.01))
    assert_within_its_need(lambda: gq.neighbors(spaces, 1, 90, effort=0.01))
    assert_within_its_need(lambda: gq.pairwise(spaces[:2], 90, effort=0.01, refine=True))


@pytest.mark.parametrize(("kind", "size"), [("features", 90), ("matrix", 400)])
@pytest.mark.slow
def test_a_barycenter(kind, size):
    spaces = [space_of(kind, size, seed) for seed in range(3)]
    assert_within_its_need(lambda: gq.barycenter(spaces, 40, effort=0.05).embedding)


def test_many_quantizers_count_together():
    points = np.random.default_rng(0).random((120, 3))
    spaces = [gq.Space.from_points(points * 1.3**k) for k in range(50)]
    assert_within_its_need(lambda: gq.neighbors(spaces, 1, 120, effort=0.01))


def test_sparse_features_stay_sparse_from_the_table_to_the_result():
    frame = pd.get_dummies(np.arange(300) % 150, sparse=True).add_prefix("word ")
    assert sparse.issparse(space_of("matrix", 300).with_features(frame).features)
    spaces = [space_of("sparse features", 90, seed) for seed in range(3)]
    with gq.configure(memory="10 MB"):
        found = gq.pairwise(spaces, 90, refine=True, effort=0.01)
        assert sparse.issparse(found.quantizers[0].as_space().features)
        with pytest.raises(MemoryError, match="an array of the features"):
            _ = found.quantizers[0].features
