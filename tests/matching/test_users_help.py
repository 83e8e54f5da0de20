"""Known pairs, a start, and what a match tells afterwards."""

import pickle

import numpy as np
import ot
import pandas as pd
import pytest
from cases import EXACT_KINDS, plain_distance, random_space
from scipy import sparse

import gwquant as gq

S = gq.Space
both_routes = pytest.mark.parametrize("size", [30, 300])


@both_routes
@pytest.mark.parametrize("kind", EXACT_KINDS)
@pytest.mark.slow
def test_known_pairs_hold_and_a_start_never_ends_worse(kind, size):
    first, second = random_space(kind, 0, size, True), random_space(kind, 1, size - 7)
    rows, columns = np.flatnonzero(first.weights)[:3], np.flatnonzero(second.weights)[[5, 1, 9]]
    known = dict(zip(rows, columns, strict=True))
    m = gq.match(first, second, known=known, effort=0.25)
    most = np.minimum(first.weights[rows], second.weights[columns])
    assert m.coupling[rows, columns] == pytest.approx(most)
    assert np.array_equal(m.targets[rows], columns)
    assert np.array_equal(m.reverse().targets[columns], rows)
    assert m.distance == pytest.approx(plain_distance(m))
    for still in (None, known):
        again = gq.match(first, second, init=m, known=still, effort=0.25)
        assert again.distance <= m.distance * (1 + 1e-9)
        assert again.distance == pytest.approx(plain_distance(again))


@both_routes
@pytest.mark.parametrize("mirrored", [False, True])
def test_one_pair_settles_the_mirror_image_even_against_a_start(size, mirrored):
    rng = np.random.default_rng(0)
    half = rng.exponential([1, 2], (size // 2, 2))
    points = np.vstack([half, half * [-1, 1]])
    first, second = (S.from_points(points + rng.normal(0, 0.01, points.shape)) for _ in range(2))
    tip = half[:, 0].argmax()
    known = {tip: tip + mirrored * size // 2}
    for init in (None, np.eye(size) / size):
        rotation, _ = gq.match(first, second, known=known, init=init).rigid_motion()
        assert np.allclose(rotation, np.diag([1 - 2 * mirrored, 1]), atol=0.02)


def test_known_pairs_guide_where_nothing_else_does():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(300, 100))
    clouds = points, points + rng.normal(0, 1, points.shape)
    spaces = [S.from_points(each, gauge="cosine") for each in clouds]
    assert np.mean(gq.match(*spaces).targets == np.arange(300)) < 0.2
    assert np.mean(gq.match(*spaces, known={k: k for k in range(15)}).targets == range(300)) > 0.9


@pytest.fixture(scope="module")
def towns():
    named = S.from_points(pd.Series({"a": 0.0, "b": 1, "c": 2, "d": 3}), [1, 1, 1, 0])
    return named, S.from_points(pd.Series({30: 0.0, 10: 1, 2: 2}))


@pytest.mark.parametrize(
    "known",
    [
        {"a": 2},
        {0: "2"},
        [("c", 30)],
        np.array([[0, 2], [1, 10]]),
        pd.Series({"a": 2}),
        pd.DataFrame({"here": ["a", "b", "c"], "there": [2, 10, 30]}),
    ],
)
def test_pairs_come_by_name_or_number_in_any_container(towns, known):
    assert gq.match(*towns, known=known).to_frame()["target"].tolist() == [2, 10, 30, 30]


@pytest.mark.parametrize(
    ("known", "cause"),
    [
        ({"e": 2}, "first space has no point 'e'"),
        ({"a": 1}, "second space has no point 1"),
        ({-1: 2}, "no point -1"),
        ({"a": 2, 0: 10}, "point 0 of the first space is known twice"),
        ({"a": 2, "b": 2}, "point 2 of the second space is known twice"),
        ({"d": 2}, "'d' of the first space has no weight"),
        ({"a": [2, 10]}, "a single name or number"),
        (["a", 2], "list of pairs"),
        (7, "list of pairs"),
    ],
)
def test_bad_pairs_are_named(towns, known, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        gq.match(*towns, known=known)


def test_bad_starts_are_named(towns):
    good = np.eye(4, 3) / 3
    for init, cause in [
        (good.T, r"shape \(3, 4\).*transpose"),
        (gq.match(*towns[::-1]), "reverse"),
        (3 * good, "row sums"),
        (np.outer(towns[0].weights, [1, 0, 0]), "column sums"),
        (good + 0.1 * np.outer([1, -1, 0, 0], [1, -1, 0]), "negative"),
        (sparse.csr_array(good * np.nan), "init"),
        ("random", "init must be"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            gq.match(*towns, init=init)


def test_a_start_goes_by_its_names_and_is_not_changed(towns):
    table = pd.DataFrame(np.eye(4, 3) / 3, [*"cbad"], [30, 10, 2])
    assert gq.match(*towns, init=table).targets[:3].tolist() == [2, 1, 0]
    given = sparse.csr_array(np.eye(4, 3) / 3.001)
    assert gq.match(*towns, init=given).targets[:3].tolist() == [0, 1, 2]
    assert np.array_equal(given.toarray(), np.eye(4, 3) / 3.001)


@both_routes
def test_a_diffuse_start_never_ends_worse(size):
    first, second = (random_space("euclidean", seed, size) for seed in (0, 1))
    g, h, w, u = (
        np.array(x) for x in (first.matrix(), second.matrix(), first.weights, second.weights)
    )
    soft, log = ot.gromov.entropic_gromov_wasserstein(g, h, w, u, epsilon=g.var() / 5, log=True)
    m = gq.match(first, second, init=soft)
    assert m.distance <= log["gw_dist"] ** 0.5 and m.distance == pytest.approx(plain_distance(m))


def test_reversing_and_saving_keep_everything(towns, tmp_path):
    first, second = towns[1], S.from_points([0, 1, 2, 3, 4], [1, 3, 3, 3, 3])
    m = gq.match(first, second, known={30: 0})
    m.save(tmp_path / "m.npz")
    for each in (m, pickle.loads(pickle.dumps(m)), gq.load(tmp_path / "m.npz")):
        back = each.reverse()
        assert (m.coupling != back.coupling.T).nnz == 0 and back.distance == m.distance
        assert back.reverse().targets[0] == 0 and not back.targets.flags.writeable
        assert back.transfer({30: "x", 10: "y", 2: "z"})[0] == "x"
    gq.match(*towns[::-1]).save(tmp_path / "m.npz")
    with pytest.raises(TypeError, match="no weight comes from a file"):
        gq.load(tmp_path / "m.npz").reverse()
    assert len(gq.match(*towns[::-1]).reverse().targets) == 4


@pytest.mark.parametrize("flat", [False, True])
def test_a_rigid_motion_reflects_only_if_it_must_and_may(flat):
    rng = np.random.default_rng(0)
    points = rng.exponential([3, 2, 1 - flat], (60, 3))
    moved = rng.permutation(points[:, [1, 0, 2]] + 5)
    m = gq.match(S.from_points(points), S.from_points(moved))
    rotation, shift = m.rigid_motion()
    assert np.allclose(points @ rotation + shift, moved[m.targets])
    assert np.linalg.det(rotation) == pytest.approx(1 if flat else -1)
    assert np.linalg.det(m.rigid_motion(reflect=False)[0]) == pytest.approx(1)


def test_a_rigid_motion_needs_coordinates_of_one_dimension():
    line = S.from_points([0, 1])
    with pytest.raises(ValueError, match="second space has none"):
        gq.match(line, S.from_matrix(line.matrix())).rigid_motion()
    with pytest.raises(ValueError, match="has 1 and the second 2"):
        gq.match(line, S.from_points(np.eye(2))).rigid_motion()
