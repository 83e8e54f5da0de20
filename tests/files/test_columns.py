"""Which columns are coordinates, which rows are points, and what a cell's number is."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import gwquant as gq

RNG = np.random.default_rng(0)
XYZ = RNG.normal(0, 5, (9, 3)).round(4)
KEYS = RNG.permutation(900)[:9] + 100
RGB = RNG.integers(256, size=(9, 3))
NORMALS = (XYZ / np.linalg.norm(XYZ, axis=1, keepdims=True)).round(4)
ABC, AXES = pd.DataFrame(XYZ, columns=list("abc")), pd.DataFrame(XYZ, columns=list("xyz"))
pytestmark = pytest.mark.filterwarnings("error")


def csv(*parts, header=True, **options):
    table = pd.concat([pd.DataFrame(part) for part in parts], axis=1)
    return table.to_csv(index=False, header=header, **options)


def titled(values, titles):
    return pd.DataFrame(values, columns=titles.split(","))


def advice_in(message):
    """The first option that a message suggests."""
    option = re.search(r"pass (\w+=(?:\[.*?\]|range\(.*?\)|'.*?'|\w+))", str(message))[1]
    return eval(f"dict({option})")


@pytest.mark.parametrize(
    "title", ["id", "ID", "PatientID", "sample_id", "Sample No.", "OBJECTID", "rownames"]
)
@pytest.mark.parametrize("gauge", [None, "dot"])
def test_identifiers_become_names(read, title, gauge):
    space = read(csv({title: KEYS}, ABC), gauge=gauge)
    assert np.array_equal(space.points, XYZ) and space.names == tuple(map(str, KEYS))


def test_an_identifier_may_stand_anywhere_but_a_measured_index_is_none(read):
    assert read(csv(ABC, {"well_id": KEYS})).names == tuple(map(str, KEYS))
    assert np.array_equal(read(csv(titled(XYZ, "refractive index,acid,grid"))).points, XYZ)
    with pytest.warns(UserWarning, match="'batch_id': not used"):
        assert np.array_equal(read(csv({"id": KEYS}, ABC, {"batch_id": KEYS % 2})).points, XYZ)


@pytest.mark.parametrize(
    "text",
    [
        csv(AXES, titled(RGB, "r,g,b")),
        csv(titled(RGB, "Red,Green,Blue"), AXES[["z", "x", "y"]], {"Intensity": KEYS}),
        csv(titled(XYZ, "//X,Y [m],pos_z"), titled(NORMALS, "Nx,Ny,Nz")),
        csv(AXES, titled(NORMALS, "normal_x,normal_y,normal_z"), titled(RGB / 255, "R,G,B")),
    ],
)
def test_colours_and_normals_beside_a_titled_position_are_left_out(read, text):
    space = read(text)
    assert np.array_equal(space.points, XYZ) and "9 points in 3-D" in repr(space)


@pytest.mark.parametrize("gauge", [None, "sqeuclidean"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (csv(ABC, titled(RGB, "red,green,blue")), "colours"),
        (csv(XYZ, RGB, header=False), "colours"),
        (csv(XYZ, KEYS, RGB, header=False), "colours"),
        (csv(XYZ, RGB / 255, header=False), "colours"),
        (csv(XYZ, NORMALS, header=False), "normals"),
        (csv(ABC, {"variety": list("uvwuvwuvw")}), "'variety': text"),
        (csv(ABC[["a"]], {"seen": pd.date_range("2020", periods=9)}, ABC[["b", "c"]]), "'seen'"),
        (csv(ABC, {"notes": [None] * 9}), "'notes'"),
        (csv(ABC, {"label": KEYS % 3}), "classes"),
        (csv(np.arange(9), XYZ, header=False), "row numbers"),
        (csv({"jar": np.arange(1, 10)}, ABC), "row numbers"),
    ],
)
def test_a_doubtful_column_is_named_and_the_advice_works(read, text, cause, gauge):
    with pytest.raises(ValueError, match=cause) as refusal:
        read(text, gauge=gauge)
    assert np.array_equal(read(text, gauge=gauge, **advice_in(refusal.value)).points, XYZ)


@pytest.mark.parametrize(
    "text",
    [csv({"jar": KEYS}, ABC), csv(KEYS, XYZ, header=False), csv(ABC, {"t": np.arange(9)})],
)
def test_a_column_that_may_well_be_a_coordinate_is_taken_with_a_warning(read, text):
    with pytest.warns(UserWarning, match="may hold") as caught:
        assert read(text).points.shape == (9, 4)
    assert np.array_equal(read(text, **advice_in(caught[0].message)).points, XYZ)


def test_the_advice_for_a_wide_table_works_too(read):
    wide = pd.DataFrame(RNG.normal(size=(9, 40))).add_prefix("PC")
    with pytest.raises(ValueError, match=r"range\(0, 40\)") as refusal:
        read(text := csv(wide, {"tissue": "liver"} | {"donor": ["a"] * 9}))
    assert np.array_equal(read(text, **advice_in(refusal.value)).points, wide)


def test_columns_go_by_title_or_position_in_any_kind_of_table(read, tmp_path):
    text = csv({"name": list("abcdefghi")}, AXES, {"kind": ["?"] * 9})
    for columns in (["z", "x"], [3, 1], (-2, "x"), np.array([3, 1])):
        space = read(text, columns=columns)
        assert np.array_equal(space.points, XYZ[:, [2, 0]]) and space.names[0] == "a"
    np.save(tmp_path / "scan.npy", np.c_[XYZ, RGB])
    with pytest.raises(ValueError, match="colours"):
        gq.read(tmp_path / "scan.npy")
    assert np.array_equal(gq.read(tmp_path / "scan.npy", columns=range(3)).points, XYZ)
    for columns, message in [(["w"], "no column 'w'.*'x'"), ([9], "end at 4"), ([1, "x"], "once")]:
        with pytest.raises(ValueError, match=message):
            read(text, columns=columns)


def test_a_table_of_colours_alone_and_a_matrix_of_such_names_are_read_whole(read):
    assert np.array_equal(read(csv(titled(RGB, "r,g,b")), kind="points").points, RGB)
    names, matrix = (
        ["red", "green", "blue", "id", "x", "y", "source", "target"],
        cdist(XYZ, XYZ)[:8, :8],
    )
    assert np.array_equal(read(pd.DataFrame(matrix, names, names).to_csv()).matrix(), matrix)


def test_naming_a_gauge_does_not_make_a_table_into_something_else(read):
    matrix = cdist(XYZ, XYZ)
    with pytest.raises(ValueError, match="its own gauge"):
        read(csv(matrix, header=False), gauge="euclidean")
    for text in (csv(AXES), csv(XYZ, header=False)):
        with pytest.raises(ValueError, match="points"):
            read(text, gauge="heat")
    assert np.allclose(read(csv(matrix, header=False), gauge="shortest_path").matrix(), matrix)


@pytest.mark.parametrize(
    "name", ["% urban", "%", "#1 seed", "New\nYork", 'the "old"\n\n# port', '5" disk']
)
@pytest.mark.parametrize("place", [0, 4, 8])
def test_no_name_makes_a_row_vanish(read, name, place):
    names = [name if k == place else f"row {k}" for k in range(9)]
    space = read(csv({"name": names}, ABC))
    assert space.names == tuple(names) and np.array_equal(space.points, XYZ)


@pytest.mark.parametrize(
    ("text", "warning", "size"),
    [
        ("name,x\na,1.5\n# of cars,2.5\nb,4\n", "read as a row", 3),
        ("x;y\n1.5;2\n;\n3;4.5\n5;1\n", "empty row, from line 3", 3),
        ("0\n1.5\n2.5\n4.5\n", "may be column titles", 4),
        ("depth\n1.5\n\n2.5\n4\n7\n", "empty row", 4),
    ],
)
def test_rows_in_doubt_are_announced(read, text, warning, size):
    with pytest.warns(UserWarning, match=warning):
        assert len(read(text)) == size


@pytest.mark.parametrize("titles", [range(5), range(2019, 2024), range(400, 450, 10)])
def test_titles_that_are_numbers_are_not_taken_for_a_point(read, titles):
    counts = RNG.integers(30, size=(9, 5))
    with pytest.raises(ValueError, match="header=True"):
        read(text := csv(pd.DataFrame(counts, columns=titles)))
    assert np.array_equal(read(text, header=True).points, counts)


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        ("1.200,5;850", {}),
        ("1,200.5;850", {}),
        ("1 200,5;850", {}),
        ("1'200.5;850", {}),
        ("1.2005D+03;8.5d2", {}),
        ("1.200,5;850", {"decimal": ","}),
    ],
)
def test_numbers_as_people_and_fortran_write_them(read, cells, options):
    assert read(f"x;y\n−2;3\n{cells}\n4;5\n", **options).points[:2].tolist() == [
        [-2, 3],
        [1200.5, 850],
    ]


@pytest.mark.parametrize("delimiter", ";\t")
@pytest.mark.parametrize(("cell", "decimal"), [("1.200", ","), ("1,200", ".")])
def test_a_mark_that_may_group_thousands_is_never_passed_over(read, delimiter, cell, decimal):
    filler = "7;8\n" * 300  # keeps the cell out of the sample
    text = f"x;y\n{filler}{cell};850\n{filler}".replace(";", delimiter)
    with pytest.raises((ValueError, UserWarning), match="thousands"):
        read(text)
    assert read(text, decimal=decimal).points.max() == 1200


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1,2_0", "row 20002, column 2 is '2_0'"),
        ("1,2,3", "line 20002 has 3 cells"),
        ("1", "line 20002 has 1 cells"),
        ("#N/A,2", "row 20002, column 1"),
        ("#####,2", "row 20002, column 1"),
        ('"1,2', "line 20002 opens a quote"),
    ],
)
def test_a_fault_deep_in_a_file_is_located(read, row, message):
    filler = "0.5,1.5\n" * 20_000
    with pytest.raises(ValueError, match=message):
        read(f"x,y\n{filler}{row}\n{filler}")


def test_every_digit_of_a_float_survives(read):
    points = RNG.normal(size=(200, 3)) * 10.0 ** RNG.integers(-9, 9, (200, 3))
    assert np.array_equal(read(csv(titled(points, "a,b,c"))).points, points)


def test_a_dataframe_is_checked_by_its_titles_too():
    with pytest.raises(TypeError, match="'variety' holds text"):
        gq.Space.from_points(ABC.assign(variety="spelt"))
    for extra in (
        {"SampleID": KEYS},
        {"nx": 0.0, "ny": 0.0, "nz": 1.0},
        {"post": KEYS.astype(str)},
    ):
        with pytest.warns(UserWarning, match=next(iter(extra))):
            gq.Space.from_points(ABC.assign(**extra))
    with warnings.catch_warnings(action="error"):
        assert gq.Space.from_points(ABC.assign(count=KEYS)).points.shape == (9, 4)


def test_a_matrix_stays_one_beside_other_columns(read):
    names, matrix = list("abcdefghi"), cdist(XYZ, XYZ)
    table = pd.DataFrame(matrix, names, names)
    for extra in ({"remarks": "fine"}, {"people": KEYS, "area": XYZ[:, 0]}):
        with pytest.warns(UserWarning, match="beside the matrix"):
            assert np.array_equal(read(table.assign(**extra).to_csv()).matrix(), matrix)
    with pytest.raises(ValueError, match="text") as refusal:
        read(text := csv(table.add_prefix("to ").assign(remarks="fine", by="me")))
    assert np.array_equal(read(text, **advice_in(refusal.value)).matrix(), matrix)
    with pytest.warns(UserWarning, match="8 for 9"):
        read(table.iloc[:, 1:].to_csv())


@pytest.mark.parametrize("shape", [(4, 9), (9, 4)])
def test_pandas_default_labels_make_no_matrix(read, shape):
    points = RNG.normal(size=shape)
    assert np.array_equal(read(pd.DataFrame(points).to_csv()).points, points)
