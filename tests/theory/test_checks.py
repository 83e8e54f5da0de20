"""Each check holds where its theorem applies, and fails on a wrong input."""

from dataclasses import replace

import numpy as np
import pytest
from cases import EXACT_KINDS, random_space, seeds
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import gwquant as gq
from gwquant import Space, theory

GAUGES = ["euclidean", "sqeuclidean", "dot"]
DOT, METRIC = random_space("dot", 0, 10), random_space("euclidean", 0, 10)
BEST, GRAPH = theory.enumerate_best(METRIC, 3), Space.from_graph([(0, 1), (2, 4)])
A, B, MIXED = [0, 1, 1, 1, 1], [0, 1, 0, 1, 0], np.arange(10) % 3
LINE = Space.from_points(np.outer(np.arange(9.0) ** 2, [3, 4]), gauge="dot")
HALFWAY = np.eye(2)[A] + np.eye(2)[B]
BOTH = [METRIC, random_space("euclidean", 1, 8)]
MEAN = gq.barycenter(BOTH, 3, effort=0.1)

# For each check: arguments on which it holds, and arguments on which it must fail.
CASES = {
    "splitting": (
        (METRIC, 3, 0.2),
        (Space.from_points([0, 1]), 1, 0.5, Space.from_points([0, 1, 1.1], [2, 1, 1])),
    ),
    "block_means": ((METRIC, BEST), (METRIC, replace(BEST, gauge=BEST.gauge + 0.01))),
    "value": ((METRIC, BEST), (METRIC, replace(BEST, error=BEST.error**2))),
    "voronoi": ((METRIC, BEST), (METRIC, MIXED)),
    "constant_gauge": ((METRIC, BEST), (METRIC, BEST, BEST.gauge)),
    "lipschitz": ((METRIC, BEST, np.sin, 1), (METRIC, BEST, lambda d: 10 * d, 1)),
    "sandwich": ((METRIC.points, MIXED), None),
    "vanishing_ratio": ((theory.twin_cloud(20),), (np.arange(20.0),)),
    "dot_reduction": ((DOT, MIXED), (METRIC, MIXED)),
    "concavity": ((DOT, MIXED, BEST), (GRAPH, A, B)),
    "monge": ((DOT, np.eye(3)[MIXED] + 0.1), (GRAPH, HALFWAY)),
    "line": ((LINE, 3), (DOT, 3)),
    "derivative": ((METRIC, MIXED, BEST), (METRIC, MIXED % 2, BEST)),
    "descent": (
        (GRAPH, list(gq.iterate(GRAPH, 2, init=A, step="line_search"))),
        (GRAPH, list(gq.iterate(GRAPH, 2, init=A))),
    ),
    "unit_steps": ((DOT, 3, MIXED), (GRAPH, 2, A)),
    "overshoot": ((GRAPH, B), (DOT, MIXED)),
    "row_sandwich": ((METRIC, BEST), (METRIC, replace(BEST, error=BEST.error / 2))),
    "spectral_bound": ((METRIC, BEST), (METRIC, replace(BEST, error=BEST.error / 10))),
    "parts": ((METRIC, BEST), (METRIC, replace(BEST, error=BEST.error * 1.01))),
    "profiles": ((METRIC, BEST), (METRIC, replace(BEST, gauge=BEST.gauge + np.eye(3)))),
    "merge": ((METRIC, BEST), (METRIC, replace(BEST, error=BEST.error * 1.01))),
    "barycenter": ((BOTH, MEAN), (BOTH, replace(MEAN, errors=MEAN.errors * 1.01))),
    "cells": (
        (METRIC, BEST, [0, 0, 1]),
        (METRIC, replace(BEST, error=BEST.error * 1.01), [0, 0, 1]),
    ),
}


SOURCES = {
    "splitting": "Proposition 3.1",
    "block_means": "Theorem 3.2",
    "voronoi": "Theorem 3.3",
    "constant_gauge": "after Theorem 3.3",
    "value": "Theorem 3.4",
    "lipschitz": "Proposition 4.1",
    "sandwich": "Proposition 4.1 and Theorem 4.3",
    "dot_reduction": "Lemma C.4, behind Theorem 4.5",
    "monge": "Theorem 4.7",
    "line": "Theorem 4.8",
    "derivative": "Proposition 5.1",
    "overshoot": "before Remark 5.2",
    "descent": "Theorem 5.3",
    "concavity": "Corollary 5.4",
    "unit_steps": "Corollary 5.4",
    "vanishing_ratio": "Appendix E",
}


@pytest.mark.parametrize("name", CASES)
def test_a_check_names_its_theorem(name):
    check, source = getattr(theory, f"check_{name}"), SOURCES.get(name, "not in the paper")
    assert source in check.__doc__ and check(*CASES[name][0]).title.endswith(f"({source})")


@pytest.mark.parametrize("gauge", GAUGES)
def test_a_sandwich_names_the_theorem_for_its_gauge(gauge):
    source = "Theorem 4.5" if gauge == "dot" else "Theorem 4.3"
    assert source in theory.check_sandwich(METRIC.points, MIXED, gauge=gauge).title
    assert source in gq.sandwich(METRIC.points, 3, gauge=gauge).check.title


def test_every_check_has_a_case():
    assert {f"check_{name}" for name in CASES} == {
        n for n in theory.__all__ if n.startswith("check_")
    }


@pytest.mark.parametrize("name", CASES)
def test_a_check_holds_and_can_fail(name):
    check, (right, wrong) = getattr(theory, f"check_{name}"), CASES[name]
    good, bad = check(*right), check(*wrong) if wrong else check(*right, constants=(1.9, 2))
    assert good and "FAILS" not in good._repr_html_()
    assert not bad and "FAILS" in bad._repr_html_() and "FAILS" in repr(bad)


@given(
    kind=st.sampled_from(EXACT_KINDS),
    seed=seeds,
    zeros=st.booleans(),
    scale=st.sampled_from([1e-6, 1, 1e6]),
)
def test_the_general_results_hold_for_any_gauge_at_any_scale(kind, seed, zeros, scale):
    original, rng = random_space(kind, seed, 20, zeros), np.random.default_rng(seed)
    space = Space.from_matrix(scale * (original.matrix() + 100), original.weights)
    q = gq.evaluate(space, rng.random((20, 4)) ** 6)
    for name in ("block_means", "value", "constant_gauge", "row_sandwich", "spectral_bound"):
        assert getattr(theory, f"check_{name}")(space, q)
    assert theory.check_derivative(space, q, rng.integers(4, size=20))
    assert (
        theory.check_descent(space, gq.iterate(space, 4, init=q.plan, step="line_search"))
        .claims[0]
        .holds
    )
    assert not theory.check_value(space, replace(q, error=1.01 * q.error))


def test_a_check_of_an_estimate_says_so():
    with pytest.warns(UserWarning, match="are estimates"):
        theory.check_value(METRIC, replace(BEST, exact=False))


@st.composite
def clouds(draw):
    rng = np.random.default_rng(draw(seeds))
    size, dimension = draw(st.integers(2, 40)), draw(st.integers(1, 4))
    points = rng.normal(size=(size, dimension)) * rng.lognormal(size=dimension)
    points[:, -1] *= draw(st.sampled_from([1, 1e-4, 0]))
    turned = points @ np.linalg.qr(rng.normal(size=(dimension, dimension)))[0]
    weights = rng.random(size) * (np.arange(size) != 1 + draw(st.integers(0, size)))
    return (
        turned + draw(st.sampled_from([0, 1, 1e4])),
        weights,
        rng.integers(draw(st.integers(1, size)), size=size),
    )


@pytest.mark.parametrize("gauge", GAUGES)
@settings(max_examples=150)
@given(cloud=clouds())
def test_the_sandwich_holds_partition_by_partition(gauge, cloud):
    points, weights, labels = cloud
    assert theory.check_sandwich(points, labels, weights, gauge=gauge)


@pytest.mark.parametrize("gauge", GAUGES)
@settings(max_examples=25)
@given(cloud=clouds())
@pytest.mark.slow
def test_sandwich_is_sound(gauge, cloud):
    points, weights, labels = cloud
    result = gq.sandwich(points, len(set(labels)), weights, gauge=gauge)
    assert result.holds and (result.lower, result.upper) == (
        result.c * result.w,
        result.C * result.w,
    )


@given(seed=seeds)
def test_the_constants_are_the_papers(seed):
    space = random_space("dot", seed)
    points, w = space.points, space.weights
    thinnest = np.linalg.eigvalsh(np.cov(points.T, aweights=w, bias=True))[0] ** 0.5
    moment, diameter = np.linalg.eigvalsh((points.T * w) @ points), pdist(points).max()
    table = [
        (thinnest / diameter, 2),
        (2 * thinnest, 4 * diameter),
        (moment[0] ** 0.5, (2 * moment[-1]) ** 0.5),
    ]
    assert np.allclose(
        [theory.sandwich_constants(points, w, gauge=gauge) for gauge in GAUGES], table
    )


@given(seed=seeds, gauge=st.sampled_from(GAUGES))
def test_best_partitions_of_clouds_sit_on_voronoi_cells(seed, gauge):
    space = random_space(gauge, seed, 8)
    assert theory.check_voronoi(space, theory.enumerate_best(space, 3))
