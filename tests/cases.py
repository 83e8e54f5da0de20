"""Spaces that several test files share."""

import numpy as np
import trimesh
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist

import gwquant as gq

seeds = st.integers(0, 2**32 - 1)
EXACT_KINDS = [
    "indefinite",
    "euclidean",
    "sqeuclidean",
    "dot",
    "tiled",
    "function",
    "sparse",
    "heat",
    "heat on demand",
    "shortest_path",
    "diffusion",
    "tiled products",
    "sparse factors",
    "sparse tiles",
]


def random_space(kind, seed, size=40, zero_weights=False):
    """A weighted space with no ties, for each way of holding a gauge."""
    rng = np.random.default_rng(seed)
    weights = rng.random(size) + 0.05
    if zero_weights:
        weights[rng.permutation(size)[: size // 4]] = 0
    points = rng.normal(size=(size, 3)) + 1
    edges = rng.random((size, size)) * (rng.random((size, size)) < 0.2) + np.eye(size, k=1)
    graph = sparse.csr_array(edges + edges.T)
    if kind == "indefinite":
        return gq.Space.from_matrix(rng.normal(size=(size, size)), weights, symmetrize=True)
    if kind == "sparse":
        return gq.Space.from_matrix(graph, weights)
    if kind in ("tiled products", "sparse factors", "sparse tiles"):
        points = rng.normal(size=(size, 30)) * (rng.random((size, 30)) < 0.2)
        points[:, 0] = 1 + rng.random(size)
        points = points if kind == "tiled products" else sparse.csr_array(points)
    is_tight = kind in ("function", "heat on demand") or "tile" in kind
    with gq.configure(memory=15 * size**2 + 100 if is_tight else None):
        if kind in ("heat", "heat on demand", "shortest_path", "diffusion"):
            return gq.Space.from_graph(graph, weights, gauge=kind.split()[0])
        if "tile" in kind:
            return gq.Space.from_points(points, weights)
        gauge = {"sparse factors": "cosine", "function": lambda X, Y: np.exp(-cdist(X, Y))}.get(
            kind, kind
        )
        return gq.Space.from_points(points, weights, gauge=gauge)


def with_parts(kind, seed, size=40, zero_weights=False):
    """As `random_space`, or a space whose `kind` lists "sparse", "directed" or "features"."""
    if kind in EXACT_KINDS:
        return random_space(kind, seed, size, zero_weights)
    space, rng = random_space("euclidean", seed, size, zero_weights), np.random.default_rng(seed)
    if "directed" in kind:
        matrix = rng.random((size, size))
        matrix = sparse.csr_array(matrix * (matrix < 0.2)) if "sparse" in kind else matrix
        space = gq.Space.from_matrix(matrix, space.weights, directed=True)
    return space.with_features(rng.normal(size=(size, 2))) if "features" in kind else space


def planted(seed, size=60, n=5, shift=0.0):
    """A matrix that is constant on blocks, with the blocks' labels."""
    rng = np.random.default_rng(seed)
    labels = rng.permutation(size) % n
    small = rng.normal(size=(n, n))
    return gq.Space.from_matrix(
        (small + small.T)[labels][:, labels] + shift, rng.random(size) + 0.1
    ), labels


def lumpy_ball(subdivisions=3):
    ball = trimesh.creation.icosphere(subdivisions)
    bumps = 1 + 0.02 * np.random.default_rng(0).random((len(ball.vertices), 1))
    return np.array(ball.vertices) * [2, 1, 0.6] * bumps, np.array(ball.faces)


def four_fold_sum(g, small, plan):
    return np.einsum("xyij,xi,yj", (g[:, :, None, None] - small) ** 2, plan, plan)


def same_partition(a, b):
    return len(set(zip(a, b, strict=True))) == len(set(a)) == len(set(b))


def plain_distance(m, overlap=(1, 1)):
    """The loss by its definition, once the coupling is known to be one."""
    a, b, listed = m.first, m.second, m.coupling.tocoo()
    for axis, space, share in ((1, a, overlap[0]), (0, b, overlap[1])):
        sums, bounds = m.coupling.sum(axis=axis), space.weights / share
        expected = bounds if share == 1 else np.minimum(sums, bounds)
        assert np.allclose(sums, expected, rtol=1e-6, atol=1e-14) and abs(sums.sum() - 1) < 1e-8
    (i, j), t = listed.coords, listed.data
    assert t.min() > 0 and len(m.targets) == len(a)
    loss = t @ (a.matrix()[np.ix_(i, i)] - b.matrix()[np.ix_(j, j)]) ** 2 @ t
    if a.features is not None:
        ours, theirs = (sparse.csr_array(each.features).toarray() for each in (a, b))
        loss += a.scale**2 * t @ np.sum((ours[i] - theirs[j]) ** 2, axis=1)
    return loss**0.5
