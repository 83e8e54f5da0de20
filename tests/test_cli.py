import csv
import io
import os
import re
import shlex
import subprocess
import sys

import pytest
from PIL import Image

import gwquant as gq
from gwquant.cli import main

NAMES = ["=1+1", "@home", '-2,"x"', "+49", "plain"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with open("$p^$.csv", "w", newline="") as file:
        csv.writer(file).writerows([["name", "x"], *zip(NAMES, [0, 1, 10, 11, 12], strict=True)])


def test_quantize_writes_the_result_the_labels_and_a_picture(capsys):
    outputs = ["-o", "q.npz", "--labels", "l.csv", "--picture", "p.png"]
    assert main(["quantize", "$p^$.csv", "-n", "2", "--gauge", "sqeuclidean", *outputs]) == 0
    q = gq.load("q.npz")
    assert q.names == tuple(NAMES) and f"{q.error:.4g}" in capsys.readouterr().out
    assert (
        q.error
        == gq.quantize(gq.Space.from_points([0, 1, 10, 11, 12], gauge="sqeuclidean"), 2).error
    )
    with open("l.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows] == [f"'{name}" for name in NAMES[:4]] + ["plain"]
    assert [int(row["cluster"]) for row in rows] == q.labels.tolist()
    assert Image.open("p.png").width > 300


def test_equal_sizes_differ_by_at_most_one_point():
    assert main(["quantize", "$p^$.csv", "-n", "4", "--equal-sizes", "-o", "q.npz"]) == 0
    assert (5 * gq.load("q.npz").weights).round(9).tolist() == [2, 1, 1, 1]
    with open("far.csv", "w") as file:
        file.write("x\n0\n1\n2\n50\n")
    assert main(["quantize", "far.csv", "-n", "2", "--equal-sizes", "-o", "q.npz"]) == 0
    assert gq.load("q.npz").weights.tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("quantize missing.csv -n 2", "no file"),
        ("quantize $p^$.csv -n 9", "from 1 to 5"),
        ("quantize $p^$.csv", "-n"),
        ("quantize $p^$.csv -n two", "invalid int"),
        ("quantize pairs.txt -n 2", "--kind edges"),
        ("quantize pairs.txt -n 2 --kind edges", "or --symmetrize to ignore"),
        ("quantize $p^$.csv -n 2 -o no/q.npz", "folder"),
        ("quantize $p^$.csv -n 2 --labels $p^$.csv", "overwrite"),
        ("quantize $p^$.csv -n 2 --memory 100B", "--memory"),
        ("", "COMMAND"),
    ],
)
def test_an_error_is_one_line_and_a_non_zero_status(tmp_path, capsys, arguments, message):
    (tmp_path / "pairs.txt").write_text("0 1\n1 0\n1 2\n")
    with pytest.raises(SystemExit) as stop:
        sys.exit(main(arguments.split()))
    errors = capsys.readouterr().err
    assert stop.value.code and errors.count("\n") == 1 and message in errors


@pytest.mark.slow
def test_the_demo_runs_as_a_program_and_draws_three_bodies():
    def run(*arguments):
        script = "import sys; from gwquant.cli import main; sys.exit(main())"
        return subprocess.check_output([sys.executable, "-c", script, *arguments], text=True)

    assert run("--version").strip() == f"gwquant {gq.__version__}" and "quantize" in run("--help")
    assert "GW error 0.03" in run("demo")
    assert len(Image.open("gwquant-demo.png").getcolors(10**6)) > 1000


@pytest.mark.parametrize(
    "arguments",
    [
        "~/in.csv --labels in.csv",
        "in.csv --labels ~/in.csv",
        "in.csv -o soft.csv",
        "hard.csv --labels in.csv",
        "in.csv -o ~/out --labels out",
        "in.csv -o out --labels .",
        "in.csv -o out --picture p.xyz",
    ],
)
def test_outputs_are_checked_before_anything_is_written(tmp_path, monkeypatch, arguments):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "in.csv").write_text(text := "x,y\n0.5,1\n2,3\n4,5\n")
    os.symlink("in.csv", "soft.csv")
    os.link("in.csv", "hard.csv")
    assert main(["quantize", "-n", "2", *arguments.split()]) == 1
    assert (tmp_path / "in.csv").read_text() == text and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ('"size, cm",dry mass,crop\n1.5,2,oat\n3,4.5,rye\n5,6,oat\n', "3 points in 2-D"),
        (
            "a,b,crop\n".replace("a,b", ",".join("abcdefghijklmn")) + ("0.5," * 14 + "oat\n") * 3,
            "14-D",
        ),
        ("a b 5 1600\nb c 7 1601\n", "3 points, adjacency"),
    ],
)
def test_the_flag_in_an_error_can_be_pasted(tmp_path, capsys, text, shown):
    name = "edges.txt" if "adjacency" in shown else "crops.csv"
    (tmp_path / name).write_text(text)
    assert main(["quantize", name, "-n", "2"]) == 1
    flag = shlex.split(re.search("pass (--.*)", capsys.readouterr().err)[1])[:2]
    assert main(["quantize", *flag, name, "-n", "2"]) == 0 and shown in capsys.readouterr().out


def test_columns_may_be_separate_words(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("a,b,c\n1,2,3\n4,5,7\n")
    assert main(["quantize", "a.csv", "--columns", "a", "2", "-n", "1"]) == 0
    assert "in 2-D" in capsys.readouterr().out


def test_match_writes_the_pairs_and_a_picture(capsys):
    with open("other.csv", "w", newline="") as file:
        csv.writer(file).writerows([["name", "x"], *zip("edcba", [8, 9, 10, 19, 20], strict=True)])
    assert main(["match", "other.csv", "$p^$.csv"]) == 0
    with open("gwquant-match.csv", newline="", encoding="utf-8") as file:
        rows = {row["name"]: (row["target"], row["share"]) for row in csv.DictReader(file)}
    assert rows["a"] == ("'=1+1", "1") and rows["e"] == ("plain", "1") and len(rows) == 5
    assert Image.open("gwquant-match.png").width > 300 and "distance 0" in capsys.readouterr().out
    assert main(["match", "other.csv", "$p^$.csv", "-o", "other.csv"]) == 1
    assert "overwrite" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["a,b\r\n0,3\r\n", "0;3", "\ufeff0\t3\n\n1\t2\n", "# sure\n0 3\n"])
def test_known_pairs_choose_the_mirror_image_and_the_points_are_moved(text, tmp_path, capsys):
    (tmp_path / "line.csv").write_text("x\n0.5\n1.5\n2.5\n3.5\n")
    (tmp_path / "known.txt").write_bytes(text.encode())
    assert main(["match", "line.csv", "line.csv", "--known", "known.txt", "--moved", "m.csv"]) == 0
    moved = gq.read("m.csv", columns=["x"]).points.ravel()
    assert moved == pytest.approx([3.5, 2.5, 1.5, 0.5]) and "reflection" in capsys.readouterr().out


def test_written_pairs_serve_as_known_pairs_and_mistakes_are_named(tmp_path, capsys):
    command = ["match", "$p^$.csv", "$p^$.csv"]
    assert main([*command, "--pairs", "pairs.csv"]) == 0
    assert main([*command, "--known", "pairs.csv", "-o", "m.npz"]) == 0
    assert "Took 5 known pairs" in capsys.readouterr().out
    for text, cause in [
        ("plain,plane\n", "no point 'plane'"),
        ("plain,plain\n+49,plain\n", "known twice"),
        ("plain\n", "two cells"),
        ("from,to\n", "names no point"),
    ]:
        (tmp_path / "bad.csv").write_text(text)
        assert main([*command, "--known", "bad.csv"]) == 1
        assert re.search(f"bad.csv: .*{cause}", capsys.readouterr().err)
    assert main([*command, "--known", "pairs.csv", "--moved", "pairs.csv"]) == 1
    assert "overwrite" in capsys.readouterr().err


def test_a_point_that_is_left_out_has_no_target(tmp_path, capsys):
    (tmp_path / "whole.csv").write_text("x\n0.5\n1.5\n5.5\n30.5\n")
    (tmp_path / "crop.csv").write_text("x\n10.5\n11.5\n15.5\n")
    command = ["match", "whole.csv", "crop.csv", "--overlap"]
    assert main([*command, "0.75,1"]) == 0
    rows = (tmp_path / "gwquant-match.csv").read_text().split()
    assert rows[1:] == ["0,0,1", "1,1,1", "2,2,1", "3,,0"]
    assert main([*command, "70"]) == 1 and "at most 1" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_name_that_the_terminal_cannot_encode_stops_nothing(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(shown := io.BytesIO(), encoding))
    points, features, pairs = (tmp_path / name for name in ("p.csv", "f.csv", "東京.csv"))
    points.write_text("x,y\n0.5,1\n2.5,0\n9.5,9\n")
    features.write_text("β-actin\n0.1\n0.2\n0.9\n", encoding="utf-8")
    words = ["match", points, points, "--features", features, features, "-o", pairs]
    assert main(list(map(str, words))) == 0 and pairs.exists()
    sys.stdout.flush()
    assert b"\\u03b2-actin" in shown.getvalue()


def test_the_suffix_chooses_between_a_saved_match_and_its_pairs(tmp_path):
    command = ["match", "$p^$.csv", "$p^$.csv"]
    assert main([*command, "-o", "m.NPZ"]) == 0 and len(os.listdir()) == 2
    assert gq.load("m.NPZ").to_frame()["target"].tolist() == NAMES
    assert main([*command, "-o", "pairs", "--pairs", "pairs.csv"]) == 0
    for name in ("pairs", "pairs.csv"):
        assert (tmp_path / name).read_text().startswith("name,target,share")


def test_pairwise_takes_files_of_one_space_or_of_many(tmp_path, capsys):
    (tmp_path / "cells.csv").write_text("cell_id,d_0_1,d_0_2,d_1_2\n=a,1.5,2,3\nb,3,4,6\n")
    assert main(["pairwise", "cells.csv", "-n", "3"]) == 0
    assert (tmp_path / "gwquant-pairwise.csv").read_text().startswith("name,'=a,b\n'=a,0.0,")
    assert main(["pairwise", "cells.csv", "$p^$.csv", "-n", "3", "-o", "all.npz"]) == 0
    result = gq.load("all.npz")
    assert result.names == ("cells.csv:=a", "cells.csv:b", "$p^$.csv")
    assert result.distances[0, 1] == gq.pairwise(gq.read("cells.csv"), 3).distances[0, 1]
    assert main(["pairwise", "$p^$.csv", "$p^$.csv", "-n", "3"]) == 1
    assert "two spaces are called" in capsys.readouterr().err


@pytest.mark.parametrize(
    "command", ["quantize -n 2", "match $p^$.csv", "pairwise -n 2 ./other.csv"]
)
def test_the_reading_is_shown_before_the_work_begins(monkeypatch, capsys, command):
    def stopped(*_, **__):
        raise KeyboardInterrupt

    os.link("$p^$.csv", "other.csv")
    monkeypatch.setattr(gq, command.split()[0], stopped)
    assert main([*command.split(), "$p^$.csv"]) == 130
    assert repr(gq.read("$p^$.csv")).splitlines()[1] in capsys.readouterr().out
