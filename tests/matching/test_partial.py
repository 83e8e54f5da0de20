import pickle

import numpy as np
import ot
import pandas as pd
import pytest
from cases import EXACT_KINDS, plain_distance, random_space
from scipy import sparse

import gwquant as gq
from gwquant.benchmark.measuring import array_peak
from gwquant.benchmark.overlaps import cloud_case
from gwquant.matching.match import bytes_to_match

S = gq.Space
all_routes = pytest.mark.parametrize("size", [30, 200, 400])
OVERLAPS = [(0.6, 0.6), (1, 0.37), (0.83, 1), (0.05, 0.9)]


@pytest.mark.slow
@pytest.mark.parametrize("size", [30, 300])
@pytest.mark.parametrize("kind", EXACT_KINDS)
def test_the_bounds_hold_and_the_distance_is_the_loss(kind, size):
    overlap = OVERLAPS[(EXACT_KINDS.index(kind) + size // 100) % 4]
    first, second = random_space(kind, 0, size, True), random_space(kind, 1, size - 7)
    m = gq.match(first, second, overlap=overlap, effort=0.25)
    assert m.exact and m.distance == pytest.approx(plain_distance(m, overlap), abs=1e-9)
    for each, share in ((m, overlap[0]), (m.reverse(), overlap[1])):
        assert each.first.weights @ each.matched == pytest.approx(share)
        assert np.array_equal(each.targets < 0, each.matched < 0.5 - 1e-9)
    again = gq.match(first, second, overlap=overlap, init=m, effort=0.25)
    assert plain_distance(again, overlap) <= m.distance * (1 + 1e-9) + 1e-12


@all_routes
@pytest.mark.parametrize("held", [np.asarray, sparse.csr_array])
def test_direction_features_and_known_pairs_count(size, held):
    rng, spaces = np.random.default_rng(0), []
    for count in (size, size + 5):
        arcs, words = (rng.random(shape) for shape in [(count, count), (count, 50)])
        space = S.from_matrix(held(arcs * (arcs > 0.9)), rng.uniform(1, 2, count), directed=True)
        spaces.append(space.with_features(held(words * (words > 0.8))))
    m = gq.match(*spaces, overlap=0.7, known={3: 8, 4: 1}, effort=0.25)
    assert m.distance == pytest.approx(plain_distance(m, (0.7, 0.7)))
    most = min(spaces[0].weights[3], spaces[1].weights[8]) / 0.7
    assert m.targets[[3, 4]].tolist() == [8, 1] and m.coupling[3, 8] == pytest.approx(most)


@all_routes
def test_the_distance_is_pots_loss_for_the_same_coupling(size):
    first, second = (random_space("euclidean", seed, size) for seed in (0, 1))
    m = gq.match(first, second, overlap=0.6, effort=0.25)
    table = m.coupling.toarray()
    parts = ot.gromov.init_matrix(first.matrix(), second.matrix(), table.sum(1), table.sum(0))
    assert m.distance**2 == pytest.approx(ot.gromov.gwloss(*parts, table))


@pytest.mark.parametrize("size", [30, 300])
def test_the_overlap_one_is_the_ordinary_match(size):
    spaces = [random_space("euclidean", seed, size) for seed in (0, 1)]
    m, plain = gq.match(*spaces, overlap=(1, 1.0)), gq.match(*spaces)
    assert (m.coupling != plain.coupling).nnz == 0 and np.all(m.matched == 1)


@pytest.mark.parametrize("size", [12, 100, 1500])
@pytest.mark.parametrize("cut", ["crop", "random", "both"])
@pytest.mark.parametrize("gauge", ["euclidean", "sqeuclidean", "dot", "directed"])
def test_an_exact_part_is_found_at_distance_zero(gauge, cut, size):
    rng = np.random.default_rng(size)
    points, weights = rng.random((size, 3)), rng.uniform(1, 2, size)
    g = rng.random((size, size))
    order = rng.permutation(size) if cut == "random" else np.argsort(points[:, 0])
    i = rng.permutation(order[: size * 2 // 3])
    j = order[size // 4 :] if cut == "both" else np.arange(size)

    def part(x):
        if gauge == "directed":
            return S.from_matrix(g[np.ix_(x, x)], weights[x], directed=True)
        return S.from_points(points[x], weights[x], gauge=gauge)

    overlap = [min(1, weights[np.intersect1d(i, j)].sum() / weights[x].sum()) for x in (i, j)]
    m = gq.match(part(i), part(j), overlap=overlap)
    assert m.distance < 1e-7
    assert np.array_equal(np.where(m.targets < 0, -1, j[m.targets]), np.where(np.isin(i, j), i, -1))


@pytest.mark.parametrize("size", [200, 1000])
def test_a_noisy_half_with_outliers_is_found_and_moved_back(size):
    case = cloud_case(size, 1)
    m = gq.match(case.first, case.second, overlap=case.overlap)
    assert case.right(m.targets) > 0.9 and np.mean(m.targets[size // 2 :] < 0) > 0.8
    rotation, shift = m.rigid_motion()
    gaps = (m.first.points @ rotation + shift - m.second.points[m.targets])[m.targets >= 0]
    assert np.median(np.linalg.norm(gaps, axis=1)) < np.ptp(m.second.points) / 50


@pytest.mark.parametrize("reverse", [False, True])
def test_a_small_noisy_crop_is_found_from_either_side_despite_far_outliers(reverse):
    rng = np.random.default_rng(0)
    whole = np.vstack([gq.datasets.cloud("blobs", 195), rng.normal(0, 300, (5, 2))])
    inside = np.argsort(whole[:195, 0])[:40]
    spaces = S.from_points(whole[inside] + rng.normal(0, 1e-3, (40, 2))), S.from_points(whole)
    m = gq.match(*spaces[:: 1 - 2 * reverse], overlap=(1, 0.2)[:: 1 - 2 * reverse])
    assert np.array_equal((m.reverse() if reverse else m).targets, inside)


def test_noisy_vectors_of_high_rank_share_a_part():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(480, 120))
    clouds = points[:400], points[80:] + rng.normal(0, 0.1, (400, 120))
    m = gq.match(*(S.from_points(x, gauge="cosine") for x in clouds), overlap=0.8)
    assert np.array_equal(m.targets, np.maximum(np.arange(400) - 80, -1))


@all_routes
@pytest.mark.parametrize("case", ["one point", "constant", "tiny weights", "repeated", "empty"])
def test_degenerate_spaces(case, size):
    rng = np.random.default_rng(0)
    cloud = rng.normal(size=(size, 2))
    odd = {
        "one point": lambda: S.from_matrix([[2.0]]),
        "constant": lambda: S.from_matrix(np.full((size, size), 3.0)),
        "tiny weights": lambda: S.from_points(cloud, 10.0 ** -rng.integers(40, size=size)),
        "repeated": lambda: S.from_points(cloud.round()),
        "empty": lambda: S.from_graph(sparse.csr_array((size, size))),
    }[case]()
    usual = S.from_points(cloud[3:] * [2, 1])
    for pair, share in [((odd, usual), 0.4), ((usual, odd), 1e-4), ((odd, odd), 0.999)]:
        m = gq.match(*pair, overlap=share, effort=0.25)
        assert m.distance == pytest.approx(plain_distance(m, (share, share)), abs=1e-7)
        assert np.array_equal(np.isnan(m.transfer(np.ones(len(m.second)))), m.targets < 0)
        assert len(m.to_frame()) == len(m.first)


@pytest.fixture(scope="module")
def towns():
    places = pd.Series({"far": 40.0, "a": 0, "b": 1, "c": 5, "none": 39})
    whole = S.from_points(places, [1, 1, 1, 1, 0])
    return gq.match(whole, S.from_points([15, 10, 11]), overlap=(0.75, 1))


def test_a_point_that_is_left_out_gets_a_missing_value_of_any_type(towns):
    assert towns.targets.tolist() == [-1, 1, 2, 0, -1]
    assert towns.matched == pytest.approx([0, 1, 1, 1, 0])
    assert towns.transfer([7, 8, 9]).tolist() == [None, 8, 9, 7, None]
    assert towns.transfer(np.array([*"zxy"])).tolist() == [None, *"xyz", None]
    for vectors in (np.eye(3), sparse.eye_array(3), sparse.csr_array([[1], [2], [3]])):
        carried = sparse.csr_array(towns.transfer(vectors)).toarray()
        assert np.isnan(carried[[0, 4]]).all() and np.isfinite(carried[1:4]).all()
    table = pd.DataFrame({"real": [0.5, 1, 2], "code": [7, 8, 9], "flag": [True, False, True]})
    carried = towns.transfer(table.assign(kind=pd.Categorical([*"uvu"]), word=[*"zxy"]))
    assert carried.isna().all(axis=1).tolist() == [True, False, False, False, True]
    assert list(map(str, carried.dtypes))[:4] == ["float64", "Int64", "boolean", "category"]
    assert towns.to_frame()["target"].tolist() == [pd.NA, 1, 2, 0, pd.NA]


def test_a_stored_partial_match_opens_as_it_was(towns, tmp_path):
    towns.save(tmp_path / "m.npz")
    for each in (gq.load(tmp_path / "m.npz"), pickle.loads(pickle.dumps(towns))):
        assert repr(each) == repr(towns) and np.array_equal(each.matched, towns.matched)
        pd.testing.assert_frame_equal(each.to_frame(), towns.to_frame())
        assert each.reverse().matched.tolist() == [1, 1, 1]


@pytest.mark.parametrize("color", [None, [0.5, 1, 2], [*"uvu"]])
def test_what_is_left_out_is_grey(towns, color):
    left, _ = gq.view.plot_match(towns, color=color)
    colours = left.collections[0].get_facecolor()[:, :3]
    assert (np.ptp(colours, axis=1) == 0).tolist() == [True, False, False, False, True]
    assert gq.view.explore(towns, color=color).result is towns


@pytest.mark.parametrize("overlap", [0, -0.5, 1.01, np.nan, True, "half", None, (1, 0), (1, 1, 1)])
def test_a_bad_overlap_is_named(towns, overlap):
    with pytest.raises(ValueError, match="overlap must be a share"):
        gq.match(towns.first, towns.second, overlap=overlap)


def test_known_pairs_and_starts_must_fit_the_overlap():
    line = S.from_points([0, 1, 3, 7])
    with pytest.raises(ValueError, match=r"known pairs weigh 1.5 .* overlap=\(0.75, 0.75\)"):
        gq.match(line, line, overlap=0.5, known={0: 0, 1: 1, 2: 2})
    m = gq.match(line, line, overlap=0.75, known={0: 0, 1: 1, 2: 2})
    assert m.targets.tolist() == [0, 1, 2, -1]
    with pytest.raises(ValueError, match="at most the weights over the overlap"):
        gq.match(line, line, overlap=0.9, init=m)
    with pytest.raises(ValueError, match=r"mass 0\.5"):
        gq.match(line, line, overlap=0.5, init=m.coupling / 2)


@pytest.mark.parametrize("effort", [1, 5])
def test_the_guesses_keep_within_their_estimate(effort):
    spaces = [random_space("euclidean", seed, 250) for seed in (0, 1)]
    gq.match(*spaces, overlap=0.5, effort=0.1)
    peak = array_peak(gq.match, *spaces, overlap=0.5, effort=effort)
    assert peak < bytes_to_match(*spaces, effort, is_partial=True) / 1e6


@pytest.mark.slow
def test_no_array_has_an_entry_for_every_pair():
    clouds = [gq.datasets.cloud("spiral", size, seed=size) for size in (9000, 8000)]
    spaces = [S.from_points(x, gauge="sqeuclidean") for x in clouds]
    assert array_peak(gq.match, *spaces, overlap=0.6, effort=0.25) < 9000 * 8000 / 1e6
