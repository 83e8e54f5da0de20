import subprocess
import sys

import gwquant as gq


def loaded_by(code):
    script = f"import sys, gwquant as gq; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


def test_import_loads_nothing_heavy():
    assert not loaded_by("pass") & {"numpy", "numba", "scipy", "matplotlib", "ot"}


def test_solving_loads_no_plotting_and_no_pot():
    loaded = loaded_by("gq.quantize(gq.Space.from_points([0, 1, 5]), 2)")
    assert not loaded & {"matplotlib", "ipywidgets", "ot", "sklearn", "pandas", "trimesh", "nbdev"}


def test_every_public_name_is_documented():
    for name in gq.__all__:
        assert getattr(gq, name).__doc__, name
