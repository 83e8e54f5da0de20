import re
from importlib.util import find_spec
from pathlib import Path

import nbformat
import pytest
import reach

NBS = Path(__file__).parents[1] / "nbs"
NOTEBOOKS = sorted(path for path in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)
# test_course.py runs the tutorials that have exercises, with answers filled in.
WITHOUT_EXERCISES = [path for path in NOTEBOOKS if "# Your turn" not in path.read_text("utf-8")]
MACHINE_PATH = re.compile(r"(?<![\w.>])/(tmp|home|root|work|Users|usr|opt|var)/|\b[A-Z]:\\\\")

# PyTorch is optional. Without it, no example can run the functions that take its models apart.
NEED_TORCH = {
    "apps/04_models.ipynb": ["_as_activation", "_check_hooks", "_from_torch", "_leaves", "_walk"]
}
NEED_ANNDATA = ("inputs.cells", "spaces.space", "files.sheets")


def name_of(path):
    return path.relative_to(NBS).as_posix()


@pytest.mark.parametrize("path", WITHOUT_EXERCISES, ids=name_of)
@pytest.mark.slow
def test_notebook_runs_and_its_examples_reach_its_definitions(path, run_notebook, request):
    if name_of(path) == "gallery/09_two_models.ipynb":
        request.getfixturevalue("word_tables")
    if name_of(path) == "gallery/10_stacking_slices.ipynb":
        pytest.importorskip("anndata", reason="needs the anndata extra")
    notebook = nbformat.read(path, 4)
    first, last = reach.watch(notebook)
    run_notebook(notebook, path.parent, added=(first, last))
    exported = re.findall(r"#\| default_exp ([\w.]+)", path.read_text("utf-8"))
    if any(name in NEED_ANNDATA for name in exported) and not find_spec("anndata"):
        pytest.skip("the notebook runs, but some of its examples need anndata")
    if path.parent.name != "benchmark":  # its measurements take minutes, and need published data
        excused = [] if find_spec("torch") else NEED_TORCH.get(name_of(path), [])
        assert last.outputs[0].text.split() == excused


def test_a_definition_that_only_the_package_runs_is_noticed(run_notebook, tmp_path):
    source = "#| export\ndef used(): return 1\ndef kmeans(): return 2"
    example = "import gwquant as gq\nused(), gq.kmeans([0, 1], 1)"
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, (source, example))])
    first, last = reach.watch(notebook)
    run_notebook(notebook, tmp_path, added=(first, last))
    assert last.outputs[0].text.split() == ["kmeans"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name_of)
@pytest.mark.slow
def test_notebook_is_clean_and_small(path):
    notebook = nbformat.read(path, 4)
    assert "widgets" not in notebook.metadata
    assert all(cell.get("execution_count") is None for cell in notebook.cells)
    assert path.stat().st_size < 700_000
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not MACHINE_PATH.search(str(outputs))
    drawing = [cell.source for cell in notebook.cells if "image/png" in str(cell.get("outputs"))]
    assert [source for source in drawing if "#| alt: " not in source] == []
