"""Sphinx settings. Build the site with: sphinx-build -W -j auto nbs _site"""

import configparser
import sys
from pathlib import Path

import gwquant

NBS = Path(__file__).parent
sys.path.insert(0, str(NBS / "_extensions"))
_settings = configparser.ConfigParser()
_settings.read(NBS.parent / "settings.ini", encoding="utf-8")
_options = _settings["docs"]

project = html_title = _options["title"]
author, release, html_theme = _options["author"], gwquant.__version__, _options["theme"]
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "api_pages",
    "gallery_cards",
    "notebook_pages",
    "search_terms",
]
exclude_patterns = ["**.ipynb_checkpoints"]
html_show_copyright = html_copy_source = False
html_static_path, html_css_files, html_js_files = ["_static"], ["site.css"], ["site.js"]
default_role = "code"
autodoc_typehints, autodoc_member_order = "none", "bysource"
napoleon_use_ivar, napoleon_use_rtype = True, False
strip_signature_backslash = True  # keeps the underscore of labels_
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 2
nb_execution_mode = "off"
autosummary_generate = False  # api_pages writes the pages
working_widgets = _options.getboolean("working_widgets")

# Notebooks must also read well in Jupyter, so their tables of contents are added here.
notebook_contents = {
    "index": [
        "course/index",
        "gallery/index",
        "method",
        "theory/index",
        "experiments/index",
        "benchmark/index",
        "reference/api",
        "reference/widgets",
        "reference/formats",
        "reference/saved",
        "reference/conventions",
        "reference/paper",
        "plumbing",
    ],
}

# What people search for, by the page or the section that answers it.
_HOW_TO = "course/08_your_own_data"
search_terms = {
    f"{_HOW_TO}#how-do-i-load-a-distance-matrix-points-a-mesh-or-a-graph": [
        "distance matrix",
        "similarity matrix",
        "point cloud",
    ],
    f"{_HOW_TO}#how-many-clusters-do-i-need": ["number of clusters", "elbow"],
    f"{_HOW_TO}#can-the-clusters-have-equal-sizes": ["equal sizes", "balanced clusters"],
    f"{_HOW_TO}#how-do-i-make-it-faster-or-more-accurate": ["effort", "slow", "faster"],
    f"{_HOW_TO}#what-if-my-data-is-too-large-for-a-matrix": ["out of memory", "MemoryError"],
    f"{_HOW_TO}#how-do-i-align-compare-or-average-data-sets": ["align", "average", "barycentre"],
    "reference/api/gwquant.quantize": ["effort", "masses"],
    "reference/paper#how-to-cite": ["citation", "bibtex", "arXiv"],
}


def setup(app) -> None:
    # It only copies files at the end, but does not declare that it can be built in parallel.
    app.extensions["sphinx-mathjax-offline"].parallel_read_safe = True
