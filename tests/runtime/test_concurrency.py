import multiprocessing
import os
import shutil
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import nbformat
import numpy as np
import pytest

import gwquant as gq
from gwquant.runtime import options, threads
from gwquant.runtime.threads import in_parallel


def solve(gauge="euclidean"):
    space = gq.Space.from_points(gq.datasets.cloud("uniform", 2500, 3), gauge=gauge)
    results = gq.lloyd(space, 150), gq.quantize(space, 150)
    return [(q.labels.tolist(), q.error, q.gauge.tolist()) for q in results]


@pytest.mark.parametrize(
    ("gauge", "memory"), [("euclidean", "4 GB"), ("euclidean", "50 MB"), ("dot", "4 GB")]
)
def test_one_thread_and_two_agree_to_the_last_bit(gauge, memory):
    with gq.configure(threads=1, memory=memory):
        alone = solve(gauge)
    with gq.configure(threads=2, memory=memory):
        assert solve(gauge) == alone


def test_several_threads_can_solve_at_once():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, ["euclidean"] * 4)) == [solve()] * 4


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system has no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_solving_works_after_a_fork():
    expected = solve()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve).get(timeout=200) == expected


def test_an_error_in_a_block_reaches_the_caller():
    with gq.configure(threads=2), pytest.raises(ZeroDivisionError):
        in_parallel(lambda start, _: 1 / (start - 57), 100, 1)


def test_a_task_that_waits_for_a_thread_does_not_hold_a_finished_jobs_arrays(monkeypatch):
    waiting, values = [], np.zeros(4)
    monkeypatch.setattr(threads._pool, "offer", lambda task, count: waiting.append(task))
    in_parallel(partial(lambda out, a, b: out[a:b].fill(1), values), 4, 1)
    assert values.all() and len(waiting) == 1
    values = weakref.ref(values)
    assert values() is None


def test_progress_shows_only_on_long_work_and_only_in_a_terminal(capsys, monkeypatch):
    space = gq.Space.from_points(np.arange(50.0))
    monkeypatch.setattr(options, "PATIENCE", 0)
    gq.lloyd(space, 3)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(options, "PATIENCE", np.inf)
    gq.lloyd(space, 3)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(options, "PATIENCE", 0)
    with gq.configure(progress=False):
        gq.lloyd(space, 3)
    assert capsys.readouterr() == ("", "")
    gq.lloyd(space, 3)
    assert "Algorithm 1" in capsys.readouterr().err


def test_a_progress_bar_leaves_nothing_in_a_saved_notebook(run_notebook, tmp_path):
    source = """
from gwquant.runtime import options
options.PATIENCE, shown = 0, []
get_ipython().display_pub.register_hook(lambda sent: shown.append(str(sent)) or sent)
with options.Progress("outer", 10) as outer:
    outer.advance()
    with options.Progress("inner") as inner:
        inner.advance()
assert "outer:  10%" in shown[0] and any("inner" in each for each in shown)
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    run_notebook(notebook, tmp_path)
    assert [output.get("data") for output in notebook.cells[0].outputs] == [{}, {}]
    assert "widgets" not in notebook.metadata


def test_the_number_of_threads_reaches_joblibs_workers():
    def threads_in_use(X, Y):
        from gwquant.runtime.options import thread_count

        return np.full((len(X), len(Y)), thread_count())

    with gq.configure(memory=1000):  # so that the function is called in the worker
        space = gq.Space.from_points(np.arange(20), gauge=threads_in_use)
    with gq.configure(threads=5):
        result = gq.pairwise([space, space], 2, n_jobs=2)
    assert np.allclose([q.gauge for q in result.quantizers], 5)


@pytest.mark.slow
def test_kernels_run_where_no_folder_can_hold_their_cache(tmp_path):
    package, blocked = tmp_path / "gwquant", tmp_path / "blocked"
    shutil.copytree(Path(gq.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for path in [blocked, *(folder / "__pycache__" for folder in package.glob("*/"))]:
        path.touch()  # a file in the folder's place stops even root
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], str(blocked))
    script = "import gwquant as gq; print(gq.__file__, gq.evaluate(gq.Space.from_points([0]), [0]))"
    environment = os.environ | homes | {"NUMBA_CACHE_DIR": ""}
    shown = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert str(package) in shown.decode() and b"1 points -> 1" in shown
