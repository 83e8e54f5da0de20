from pathlib import Path

import nbformat
import pytest

NBS = Path(__file__).parents[1] / "nbs"
NOTEBOOKS = sorted(path for path in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)
each_notebook = pytest.mark.parametrize(
    "path", NOTEBOOKS, ids=lambda p: p.relative_to(NBS).as_posix()
)


def figures_in(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return sum("image/png" in output.get("data", {}) for output in outputs)


@each_notebook
def test_notebook_runs(path, run_notebook):
    notebook = nbformat.read(path, 4)
    stored = figures_in(notebook)
    run_notebook(notebook, path.parent)
    assert figures_in(notebook) == stored
    # An error in a widget's callback is printed, not raised.
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [o for o in outputs if o.output_type == "error" or "Traceback" in o.get("text", "")]


@each_notebook
def test_notebook_is_clean_and_small(path):
    notebook = nbformat.read(path, 4)
    assert "widgets" not in notebook.metadata
    assert all(cell.get("execution_count") is None for cell in notebook.cells)
    assert path.stat().st_size < 700_000
