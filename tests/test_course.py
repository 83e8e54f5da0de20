"""The tutorials run, and each self-check accepts the printed solution and explains a mistake."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell

import gwquant as gq

COURSE = Path(__file__).parents[1] / "nbs/course"
# For each exercise: a part of the solution, what a student might write instead, and the reply.
MISTAKES = {
    "01_from_kmeans": [
        ("[[1, 11], [11, 2]]", "[[2, 11], [11, 4]]", "two of them are zero"),
        ("gq.evaluate(along, gq.kmeans(spiral, 4).labels)", "gq.kmeans(spiral, 4)", "on `along`"),
        ("=0.2", "=0.4", "More"),
        ("v @ (G - H) ** 2 @ v", "np.mean((G - H) ** 2)", "differ in size"),
    ],
    "02_moving_mass": [
        ("0.1, 0, 0.2", "0, 0.1, 0.2", "columns sum"),
        ("np.sqrt", "", "take the root"),
        ("np.sqrt", "", "Take the root"),
    ],
    "03_the_algorithm": [
        ("@ start.weights", "@ np.ones(4)", "weight the sum"),
        ("**2", "", "error squared"),
        ("[0, 0, 1, 1, 2, 2]", "[0, 0, 0, 1, 1, 2]", "below 1"),
        (" * w[:, None]", "", "equal weights"),
    ],
    "04_how_good": [
        ("4**3", "4**2", "three dimensions"),
        ("np.sqrt", "", "Too small"),
        ("-1 / ", "", "may be the slope"),
        ("[3, 9, 27, 81]", "[2, 3]", "powers of 3"),
    ],
    "05_shapes": [
        ("geodesic[straight", "straight[geodesic", "measure by `geodesic`"),
        ("== 1", "== 2", "exactly once"),
        ("np.linalg.norm", "sum", "Add the squares"),
        (" / a.weights", "", "Divide by the weights"),
    ],
    "06_matching": [
        (") == (", ") & (", "outer labels"),
        ("5", "2", "mirror line"),
        ("(1, 0.25)", "(0.25, 0.25)", "has a partner"),
        (
            "            return targets\n        targets = better",
            "            pass\n        return better",
            "another step",
        ),
    ],
    "07_beyond_distances": [
        ("0.25 * 0.4 * 0.6 + 0.75", "0.5 * 0.4 * 0.6 + 0.5", "shares of pairs"),
        (", groups=is_leader", "", "mixes leaders"),
        ("3 - 1", "(3 - 1) / 2", "add up"),
        (
            "        break",
            "        cycling = half @ half.T, [0, 0, 1, 1]\n        break",
            "one sign",
        ),
    ],
    "08_many_spaces": [
        ("0.75 * 1 + 0.25", "3 * 1 + 1", "sum to one"),
        ("2", "3", "Count the borders"),
        ("argmin", "argmax", "is nearer"),
        (" / np.outer(v, v)", "", "block sums"),
    ],
}


# These run after the solution. The first fails if either rounding is refused.
ROUNDED = """
import contextlib, io
right = ANSWER
roundings = [round(right, 3), float(f"{right:.3g}")] if isinstance(right, float) else []
for ANSWER in roundings:
    with contextlib.redirect_stdout(io.StringIO()) as said:
        CHECK
    assert said.getvalue() == "Correct\\n", (ANSWER, said.getvalue())
print("Correct")
"""
ODD = """
whole = gq.quantize(gq.Space.from_points([0, 1, 5]), 2)
functions = [lambda *given: None, lambda: 1, lambda *given: "text", lambda *given: [[1], [2, 3]]]
for ANSWER in [whole, whole.labels, {0: 1}, "text", (1, 2, 3), [], float("nan"), -99.5, *functions]:
    CHECK
"""


def test_a_self_check_says_what_it_wants_and_what_went_wrong(capsys):
    for answer, like, reply in [
        (7, range(7), "Give this. You gave 7"),
        (gq.kmeans([0, 1, 5], 2), 0, "Give this. You gave a KMeansResult"),
        (np.ones(3), np.zeros((2, 2)), "You gave an array of shape (3,)"),
        (2.5, 0, "You gave 2.5"),
        (lambda: None, callable, "returns nothing"),
        (lambda: [][3], callable, "IndexError"),
        ([4.0], 0, "took 4\n"),
    ]:
        gq.self_check(answer, lambda x: f"took {x() if callable(x) else x!r}", "this", like)
        assert reply in capsys.readouterr().out


def test_every_tutorial_is_listed():
    with_exercises = [
        p for p in COURSE.parent.rglob("*.ipynb") if "# Your turn" in p.read_text("utf-8")
    ]
    assert {path.stem for path in with_exercises} == set(MISTAKES)


@pytest.mark.parametrize("name", MISTAKES)
@pytest.mark.slow
def test_self_checks_tell_right_from_wrong(name, run_notebook):
    notebook = nbformat.read(COURSE / f"{name}.ipynb", 4)
    cells = notebook.cells
    turns = [k for k, cell in enumerate(cells) if cell.source.startswith("# Your turn")]
    replies = []
    for k, (right, wrong, reply) in reversed(list(zip(turns, MISTAKES[name], strict=True))):
        check = cells[k + 1]
        assert check.metadata.jupyter.source_hidden and check.outputs[0].text == "Not tried yet\n"
        solution = re.search(r"```python\n(.*?)```", cells[k + 2].source, re.DOTALL)[1]
        assert right in solution
        answers = solution.replace(right, wrong), solution
        tried = [new_code_cell(f"{code}\n{check.source}") for code in answers]
        replies += zip(tried, [reply, "Correct\n"], strict=True)
        variable, call = cells[k].source.split()[3], check.source[check.source.index("gq.self_") :]
        for template, said in [(ROUNDED, "Correct\n"), (ODD, "Give")]:
            tried.append(
                new_code_cell(
                    template.replace("CHECK", " ".join(call.split())).replace("ANSWER", variable)
                )
            )
            replies.append((tried[-1], said))
        cells[k : k + 2] = tried
    run_notebook(notebook, COURSE, added=[cell for cell, _ in replies])
    for cell, reply in replies:
        said = "".join(output.get("text", "") for output in cell.outputs)
        assert reply in said and ("Correct" in said) == (reply == "Correct\n"), (said, cell.source)
