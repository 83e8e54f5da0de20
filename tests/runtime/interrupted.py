"""Run as a program by test_interrupts.py: repeats a job until Ctrl-C, and then runs it once more.

It reads the name of a job from a line of input. It prints "running", and after Ctrl-C a verdict.
"""

import signal
import sys
from pathlib import Path

import networkx as nx
import numpy as np

import gwquant as gq

FOLDER = Path(sys.argv[2])
RNG = np.random.default_rng(0)
CLOUD = RNG.random((2100, 3))
SPACE, GRAPH = gq.Space.from_points(CLOUD), nx.connected_watts_strogatz_graph(300, 4, 0.1, seed=0)
SMALL = [gq.Space.from_points(RNG.random((size, 3))) for size in (30, 35, 40, 45)]
LARGE = [gq.Space.from_points(RNG.random((size, 2)) * [3, 1]) for size in (270, 290)]
(FOLDER / "edges.csv").write_text("".join(f"n{a},n{b}\n" for a, b in GRAPH.edges))
np.savetxt(FOLDER / "points.csv", CLOUD, delimiter=",")


def moved(widget, name, *values):
    for value in values:
        widget.controls[name].value = value
    return widget.partitions.popitem()[1].error


STEPPER = gq.view.stepper(LARGE[0], 4)
JOBS = {
    "from_points": lambda: gq.Space.from_points(CLOUD).matrix()[5].sum(),
    "from_graph": lambda: gq.Space.from_graph(GRAPH, gauge="shortest_path").matrix().sum(),
    "read": lambda: sum(len(gq.read(FOLDER / name)) for name in ("edges.csv", "points.csv")),
    "kmeans": lambda: gq.kmeans(CLOUD, 20).error,
    "lloyd": lambda: gq.lloyd(SPACE, 20, max_iter=10).error,
    "iterate": lambda: [q.error for q in gq.iterate(SPACE, 5, step=0.5, max_iter=5)],
    "quantize": lambda: gq.quantize(SPACE, 10, effort=0.1).error,
    "quantize a graph": lambda: gq.quantize(gq.Space.from_graph(GRAPH), 9, effort=0.1).error,
    "error_curve": lambda: gq.error_curve(SMALL[0], [2, 3], effort=0.1)["error"].tolist(),
    "smallest_quantizer": lambda: gq.smallest_quantizer(SMALL[0], 0.9, effort=0.1).error,
    "sandwich": lambda: gq.sandwich(CLOUD[:60], 3).gw,
    "match": lambda: gq.match(*SMALL[:2]).distance,
    "match by levels": lambda: gq.match(*LARGE, effort=0.1).distance,
    "pairwise": lambda: gq.pairwise(SMALL, 50).upper.tolist(),
    "pairwise, refined": lambda: gq.pairwise(SMALL[:2], 50, refine=True).upper.tolist(),
    "neighbors": lambda: gq.neighbors(SMALL, 2, 50).distances.tolist(),
    "given masses": lambda: gq.lloyd(SPACE, 10, masses="equal", max_iter=3).error,
    "barycenter": lambda: gq.barycenter(SMALL, 5, effort=0.1).error,
    "widget": lambda: moved(STEPPER, "n", 3, 5),
}

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    gq.configure(threads=int(sys.argv[1]))
    expected = {name: job() for name, job in JOBS.items()}
    print(*JOBS, sep=";", flush=True)
    for line in sys.stdin:
        job = JOBS[line.strip()]
        try:
            print("running", flush=True)
            while True:
                job()
        except KeyboardInterrupt:
            print("works" if job() == expected[line.strip()] else "differs", flush=True)
