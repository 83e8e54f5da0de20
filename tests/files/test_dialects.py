"""Files as other programs write them."""

from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import gwquant as gq

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
POINTS = np.random.default_rng(0).normal(size=(8, 3)).round(4)
NAMES, MATRIX = list("abcdefgh"), cdist(POINTS, POINTS).round(4)
BODY = "".join(" ".join(map(str, row)) + "\n" for row in POINTS)
NAMED = pd.DataFrame(POINTS, NAMES, list("uvw"))
EDGES = pd.DataFrame(nx.karate_club_graph().edges)
CLUB = nx.to_numpy_array(nx.karate_club_graph(), weight=None)


@pytest.mark.parametrize(
    "text",
    [
        "//X Y Z\n8\n" + BODY,
        "8 3\n" + NAMED.to_csv(sep=" ", header=False),
        "8 3\n" + BODY,
        "u,v,w\n" + BODY.replace(" ", ",").replace("\n", ",\n"),
        "sample,400.5,401.5,402.5\n" + NAMED.to_csv(header=False),
        "Normals:0 Normals:1 Normals:2 Points:0 Points:1 Points:2\n"
        + "".join(f"0 0 1 {line}\n" for line in BODY.splitlines()),
        "# x y z r g b\n# made today\n" + BODY.replace(" ", ",").replace("\n", ",1,2,3\n"),
    ],
)
def test_points_below_the_lines_that_programs_add(read, text):
    assert np.array_equal(read(text).points, POINTS)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("34 78\n" + EDGES.to_csv(sep=" ", header=False, index=False), {"kind": "edges"}, "header"),
        ("8 2\n" + NAMED[["u", "v"]].to_csv(sep=" ", header=False, index=False), {}, "header"),
        ("nm,900.5,800.25,700.5,650.5\n" + NAMED.assign(t=0.5).to_csv(header=False), {}, "header"),
        (pd.concat([NAMED, NAMED.mean().to_frame("Mean").T]).to_csv(), {}, "means"),
        (pd.crosstab(NAMES * 2, list("uvw" * 5 + "u"), margins=True).to_csv(), {}, "totals"),
        (NAMED.set_axis([f"{k}.5%" for k in range(8)]).to_csv(index_label="share"), {}, "'share'"),
        (NAMED.assign(seurat_clusters=[0, 1] * 4).to_csv(), {}, "classes"),
        (EDGES.T.to_csv(header=False, index=False), {"kind": "edges"}, "transpose"),
    ],
)
def test_what_is_no_point_or_edge_is_not_read_as_one(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (NAMED.assign(y=[0, 1] * 4).to_csv(), "classes"),
        (NAMED.set_axis(["ID", "OD", "length"], axis=1).to_csv(index=False), "names=False"),
        ("a b\nb c\n#c d\nc a\n", "'#c' was read as a node"),
        (pd.DataFrame(np.tile(POINTS.T, 5)).to_csv(header=False, index=False), "transpose"),
    ],
)
def test_a_reading_that_may_be_wrong_is_announced(read, text, warning):
    with pytest.warns(UserWarning, match=warning):
        read(text)


@pytest.mark.parametrize("titles", [[0, 1], ["V1", "V2"]])
def test_the_row_numbers_of_an_edge_table_are_no_nodes(read, tmp_path, titles):
    text = EDGES.set_axis(titles, axis=1).to_csv()
    assert np.array_equal(read(text, "edges.csv").matrix(), CLUB)
    assert np.array_equal(gq.Space.from_graph(pd.read_csv(tmp_path / "edges.csv")).matrix(), CLUB)


def test_an_edges_identifier_is_not_its_weight(read):
    assert read("Source,Target,Id\na,b,7\nb,c,8\n").matrix().max() == 1


def test_a_gml_number_keeps_an_exponent_that_has_no_point(read):
    text = 'graph [ node [ id 0 label "1e5" ] node [ id 1 label "b" ] '
    space = read(text + "edge [ source 0 target 1 weight 2e-05 ] ]", "a.gml")
    assert space.matrix()[0, 1] == 2e-5 and space.names[0] == "1e5"


@pytest.mark.parametrize("mark", ["", "-"])
def test_an_empty_diagonal_is_zero(read, mark):
    table = pd.DataFrame(MATRIX, NAMES, NAMES).mask(np.eye(8, dtype=bool))
    assert np.array_equal(read(table.to_csv(na_rep=mark)).matrix(), MATRIX)


@pytest.mark.parametrize("kind", [None, "matrix"])
def test_a_list_of_all_distances_is_a_matrix(read, kind):
    text = "".join(f"{NAMES[j]} {NAMES[i]} {MATRIX[i, j]}\n" for i in range(8) for j in range(i))
    space = read(text, "pairs.dist", kind=kind)
    assert np.array_equal(space.matrix(), MATRIX) and "given gauge" in repr(space)


def test_columns_that_are_merely_lettered_are_all_coordinates(read):
    table = pd.DataFrame(np.tile(POINTS, 9)[:, :26], columns=[chr(97 + k) for k in range(26)])
    with pytest.warns(UserWarning, match="all 26"):
        assert np.array_equal(read(table.to_csv(index=False)).points, table)


def test_vectors_records_and_separate_axes_are_points(tmp_path):
    pd.DataFrame({"id": NAMES, "embedding": list(POINTS)}).to_parquet(tmp_path / "a.parquet")
    NAMED.map(lambda value: Decimal(str(value))).to_parquet(tmp_path / "b.parquet")
    np.save(tmp_path / "c.npy", NAMED.to_records(index=False))
    np.savez(tmp_path / "d.npz", **dict(zip("xyz", POINTS.T, strict=True)))
    for path in tmp_path.iterdir():
        assert np.allclose(gq.read(path).points, POINTS), path


def test_an_npz_file_may_weigh_its_edges(tmp_path):
    np.savez(tmp_path / "a.npz", edges=EDGES.to_numpy(), weights=np.full(78, 2.5))
    assert np.array_equal(gq.read(tmp_path / "a.npz").matrix(), 2.5 * CLUB)
