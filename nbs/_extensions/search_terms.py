"""Puts a page first in the search for given terms, and for the paper's numbered results.

Sphinx's full-text search drops numbers, and ranks all pages that have a word alike. But it puts
the main entries of the index before them.
"""

import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

from sphinx import addnodes

_PAPER = "reference/paper"
_RESULTS = re.compile(r"(Theorem|Proposition|Lemma|Remark|Corollar)\w* ((?:\w\.\d+(?: and )?)+)")


def _numbered_results(source: Path) -> Iterator[tuple[str, str]]:
    """Each result in the table of the paper, such as "Theorem 4.5", with a page that treats it."""
    for row in (source / f"{_PAPER}.md").read_text(encoding="utf-8").splitlines():
        link = re.search(r"\]\((.+?)\.ipynb\)", row)
        for kind, numbers in _RESULTS.findall(row) if link else ():
            kind = kind.replace("Corollar", "Corollary")
            for number in re.findall(r"\w\.\d+", numbers):
                yield f"{kind} {number}", posixpath.normpath(f"reference/{link[1]}")
                yield f"{kind} {number}", _PAPER


def _add_entries(app, doctree) -> None:
    places = [*_numbered_results(Path(app.srcdir))]
    places += [(term, place) for place, terms in app.config.search_terms.items() for term in terms]
    entries = [
        ("single", term, place.partition("#")[2], "main", None)
        for term, place in dict.fromkeys(places)
        if place.partition("#")[0] == app.env.docname
    ]
    if entries:
        doctree.append(addnodes.index(entries=entries))


def setup(app) -> dict[str, bool]:
    app.add_config_value("search_terms", {}, "env")
    app.connect("doctree-read", _add_entries)
    return {"parallel_read_safe": True}
