import gc
import os
import sys
from pathlib import Path

import kernels
import matplotlib
import pytest
from hypothesis import HealthCheck, settings
from nbclient import NotebookClient

matplotlib.use("Agg")
# The workers fill the cores already, and idle BLAS threads spin. This reaches their children.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # or the collector would visit all the libraries and tests, again and again


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("GWQUANT_DATA", "")
    if not folder or not Path(folder, "meshes").is_dir():
        pytest.skip("needs the published data sets; set GWQUANT_DATA to their folder")
    return Path(folder)


@pytest.fixture(scope="session")
def kernel_server():
    server = kernels.Server()
    yield server
    server.close()


def figures_in(cells):
    return [sum("image/png" in o.get("data", {}) for o in c.get("outputs", [])) for c in cells]


@pytest.fixture
def run_notebook(request, monkeypatch):
    """A function that runs a notebook in a kernel of its own, at the quick size and offline.

    No cell may show a traceback, and all but those `added` must draw the figures that they store.
    """
    for name in ("GWQUANT_DATA", "GWQUANT_SIZE", "MPLBACKEND"):
        monkeypatch.delenv(name, raising=False)
    if sys.platform == "linux":  # elsewhere forking is missing or unsafe, and kernels start afresh
        launch = request.getfixturevalue("kernel_server").launch_kernel
        monkeypatch.setattr("jupyter_client.provisioning.local_provisioner.launch_kernel", launch)

    def run(notebook, folder, added=()):
        own = [cell for cell in notebook.cells if cell not in added]
        stored = figures_in(own)
        options = {"timeout": 600, "shutdown_kernel": "immediate"}
        NotebookClient(notebook, resources={"metadata": {"path": folder}}, **options).execute()
        assert figures_in(own) == stored
        # An error in a widget's callback is printed, not raised.
        for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
            assert output.output_type != "error" and "Traceback" not in output.get("text", "")

    return run


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")


@pytest.fixture(scope="session")
def word_tables():
    """The word vectors of two small language models, if those can be downloaded."""
    import gwquant as gq

    models = "distilbert/distilgpt2", "sentence-transformers/all-MiniLM-L6-v2"
    try:
        return [gq.experiments.word_vectors(model) for model in models]
    except OSError as error:
        pytest.skip(f"the language models could not be downloaded: {error}")
