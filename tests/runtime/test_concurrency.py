import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import gwquant as gq
from gwquant.runtime import progress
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


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_stops_a_job_that_would_take_many_minutes():
    script = (
        "import signal, gwquant as gq; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "s = gq.Space.from_points(gq.datasets.cloud('uniform', 1_500_000)); print(flush=True);"
        "gq.lloyd(s, 2)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            child.stdout.readline()
            time.sleep(4)
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_progress_shows_only_on_long_work(capsys, monkeypatch):
    space = gq.Space.from_points(np.arange(50.0))
    monkeypatch.setattr(progress, "PATIENCE", np.inf)
    gq.lloyd(space, 3)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with gq.configure(progress=False):
        gq.lloyd(space, 3)
    assert capsys.readouterr() == ("", "")
    gq.lloyd(space, 3)
    assert "Algorithm 1" in capsys.readouterr().err
