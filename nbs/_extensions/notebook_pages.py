"""Turns a notebook into a page: no directives, text for figures, and widgets without a kernel."""

import ast
import copy
import html
import logging
import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient

_WIDGET = "(run this cell for the controls)"
_DIRECTIVE = re.compile(r"(?m)^#\|.*\n?")
_DOWNLOADS = ("course/", "gallery/")
_STILL_PICTURE = 'alt="A still picture of the widget"'


def alternative_text(cell: nbformat.NotebookNode) -> str:
    """What the directive ``#| alt: ...`` says about a cell's figure; empty if there is none."""
    found = re.search(r"(?m)^#\| alt: (.*)", cell.source)
    return found[1] if found else ""


def _is_folded(cell: nbformat.NotebookNode) -> bool:
    return bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def _as_page(source: str) -> str:
    """The code of a cell that ends in a widget, changed to show the widget's page.

    A directive such as ``#| menus: ["rule"]`` gives the argument of ``to_html``.
    """
    *before, last = ast.parse(source).body
    menus = re.search(r"(?m)^#\| menus:(.*)", source)
    page = f"{ast.unparse(last)}.to_html({menus[1] if menus else ''})"
    shown = f"display({{'text/html': {page}}}, raw=True)"
    return "\n".join([*map(ast.unparse, before), shown])


def _with_working_widgets(notebook: nbformat.NotebookNode, folder: Path) -> None:
    """Run a notebook that has widgets, and put each one's page in place of its picture."""
    numbers = [k for k, cell in enumerate(notebook.cells) if _WIDGET in str(cell.get("outputs"))]
    if not numbers:
        return
    rerun = copy.deepcopy(notebook)
    del rerun.cells[numbers[-1] + 1 :]
    for cell in filter(_is_folded, rerun.cells):  # checks, which the tests run
        cell.source = ""
    for k in numbers:
        rerun.cells[k].source = _as_page(rerun.cells[k].source)
    logging.getLogger("traitlets").setLevel(logging.WARNING)
    place = {"metadata": {"path": folder}}
    NotebookClient(rerun, store_widget_state=False, resources=place).execute()
    for k in numbers:
        notebook.cells[k].outputs = rerun.cells[k].outputs
        page, text = notebook.cells[k].outputs[-1].data, alternative_text(notebook.cells[k])
        page["text/html"] = page["text/html"].replace(_STILL_PICTURE, f'alt="{html.escape(text)}"')


def _fold(cell: nbformat.NotebookNode, label: str) -> None:
    cell.metadata["tags"] = ["hide-input"]
    cell.metadata["mystnb"] = {"code_prompt_show": label, "code_prompt_hide": label}


def _dress(cell: nbformat.NotebookNode) -> None:
    """Take nbdev's directives off a code cell, and fold what a reader can do without."""
    if cell.source.startswith("#| hide"):
        cell.metadata["tags"] = ["remove-input"]
    elif _is_folded(cell):
        _fold(cell, "Self-check")
    elif cell.source.startswith("#| export") and all(
        isinstance(node, ast.Import | ast.ImportFrom) for node in ast.parse(cell.source).body
    ):
        _fold(cell, "Imports")
    if text := alternative_text(cell):
        cell.metadata.setdefault("mystnb", {})["image"] = {"alt": text}
    cell.source = _DIRECTIVE.sub("", cell.source)


def _write_download(notebook: nbformat.NotebookNode, path: Path) -> None:
    """Write a copy that stands alone: without checks of the text, or links to other pages."""
    alone = copy.deepcopy(notebook)
    alone.cells = [c for c in alone.cells if not (_is_folded(c) and c.source.startswith("#| hide"))]
    for cell in alone.cells:
        if cell.cell_type == "code":
            cell.source = _DIRECTIVE.sub("", cell.source)
        else:
            cell.source = re.sub(r"\[([^][]+)\]\([\w./]+\.(?:ipynb|md)[^)]*\)", r"\1", cell.source)
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(alone, path)


def _prepare(app, name: str, source: list[str]) -> None:
    path = Path(app.srcdir, f"{name}.ipynb")
    if not path.exists():
        return
    notebook = nbformat.reads(source[0], 4)
    if name.startswith(_DOWNLOADS):
        _write_download(notebook, Path(app.outdir, f"{name}.ipynb"))
        link = f'<p class="download"><a href="{path.name}" download>Download this notebook</a></p>'
        title, _, rest = notebook.cells[0].source.partition("\n")
        notebook.cells[0].source = f"{title}\n\n{link}\n{rest}"
    if app.config.working_widgets:
        _with_working_widgets(notebook, path.parent)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            _dress(cell)
    notebook.cells = [cell for cell in notebook.cells if cell.source.strip()]
    if name in app.config.notebook_contents:
        lines = ["```{toctree}", ":hidden:", *app.config.notebook_contents[name], "```"]
        notebook.cells.append(nbformat.v4.new_markdown_cell("\n".join(lines)))
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    source[0] = nbformat.writes(notebook)


def setup(app) -> dict[str, bool]:
    app.add_config_value("working_widgets", True, "env")
    app.add_config_value("notebook_contents", {}, "env")
    app.connect("source-read", _prepare)
    return {"parallel_read_safe": True}
