"""Writes a page for each public name, with links to its source and to the examples that use it."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import nbformat

import gwquant

# The other classes are only returned to the user, so their pages show no arguments.
_CLASS_OPTIONS = {
    "configure": "",
    "GWQuantizer": "\n   :members: fit, predict, transform, score",
}


def _public(module: ModuleType) -> Iterator[tuple[str, object]]:
    for key in module.__all__:
        if inspect.ismodule(thing := getattr(module, key)):
            yield from _public(thing)
        else:
            yield f"{module.__name__}.{key}", thing


def _code_by_page(root: Path) -> dict[str, str]:
    """The code of each notebook, without the cells that are folded away."""
    return {
        path.relative_to(root).with_suffix("").as_posix(): "\n".join(
            cell.source
            for cell in nbformat.read(path, 4).cells
            if cell.cell_type == "code" and "jupyter" not in cell.metadata
        )
        for path in sorted(root.rglob("*.ipynb"))
        if ".ipynb_checkpoints" not in path.parts
    }


def _page(name: str, thing: object, code: dict[str, str]) -> str:
    short, module = name.removeprefix("gwquant."), thing.__module__.removeprefix("gwquant.")
    directive = f".. autofunction:: {name}"
    if inspect.isclass(thing):
        directive = f".. autoclass:: {name}" + _CLASS_OPTIONS.get(short, "()\n   :members:")
    (home,) = (page for page in code if f"#| default_exp {module}" in code[page].splitlines())
    calls = rf"\bgq\.{re.escape(short)}\b"
    examples = [page for page in code if page.startswith(("gallery/", "course/"))]
    users = ", ".join(f":doc:`/{page}`" for page in examples if re.search(calls, code[page]))
    parts = [f"{short}\n{'=' * len(short)}", directive, f"**Source:** :doc:`/{home}`"]
    return "\n\n".join([*parts, f"**Used in:** {users}" if users else ""]) + "\n"


def _write_pages(app) -> None:
    (folder := Path(app.srcdir, "reference", "api")).mkdir(exist_ok=True)
    code, stale = _code_by_page(Path(app.srcdir)), set(folder.glob("*.rst"))
    for name, thing in _public(gwquant):
        # Some systems would take match and Match for the same file.
        path = folder / f"{name}{'-class' * inspect.isclass(thing)}.rst"
        if (text := _page(name, thing, code)) != (path in stale and path.read_text("utf-8")):
            path.write_text(text, "utf-8")
        stale.discard(path)
    for path in stale:
        path.unlink()


def _link_names(app, name: str, source: list[str]) -> None:
    """On the page of the paper, every name in backticks is public, and becomes a link."""
    if name == "reference/paper":
        source[0] = re.sub(r"(?<!`)`([\w.]+)`", r"{py:obj}`\1 <gwquant.\1>`", source[0])


def setup(app) -> dict[str, bool]:
    app.connect("builder-inited", _write_pages)
    app.connect("source-read", _link_names)
    return {"parallel_read_safe": True}
