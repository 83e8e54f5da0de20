"""Imports point one way, chapters read in order, and no solver knows how a gauge is made."""

import ast
import re
from pathlib import Path

import nbformat
import networkx as nx
import pytest

import gwquant as gq

PACKAGE = Path(gq.__file__).parent
NBS = Path(__file__).parents[1] / "nbs"
LEVELS = ["runtime", "inputs", "gauges", "spaces", "files datasets transport", "solve", "search"]
LEVELS += ["matching", "compare", "apps theory", "view", "experiments", "benchmark"]
LEVELS += ["cli estimator exercises"]
ROOMS = [path.parent for path in sorted(NBS.rglob("index.md"))]
ROOMS = [room for room in ROOMS if (PACKAGE / room.relative_to(NBS)).is_dir()]
LEVEL_OF = {room: k for k, rooms in enumerate(LEVELS) for room in rooms.split()}
TREES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in PACKAGE.rglob("*.py")
    if path.parent != PACKAGE or not path.name.startswith("_")
}


def imports_of(module):
    """The package's modules that one of them imports, inside functions too."""
    for node in ast.walk(TREES[module]):
        names = [alias.name for alias in getattr(node, "names", []) if isinstance(alias, ast.alias)]
        if isinstance(node, ast.ImportFrom):
            home = f"gwquant.{module}.{node.module}" if node.level else node.module
            names = [home, *(f"{home}.{name}" for name in names)]
        yield from (name[8:] for name in names if name[:8] == "gwquant." and name[8:] in TREES)


IMPORTS = nx.DiGraph((module, other) for module in TREES for other in imports_of(module))


def test_imports_point_down_and_never_round():
    def level(module):
        return LEVEL_OF[module.partition(".")[0]]

    assert IMPORTS.has_edge("search.quantize", "solve.plans")
    assert IMPORTS.has_edge("cli", "view.results") and IMPORTS.has_edge("view", "view.plotting")
    upward = [(a, b) for a, b in IMPORTS.edges if level(a) < level(b)]
    assert upward == [("experiments", "benchmark.running")]  # for the name experiments.benchmark
    assert list(nx.simple_cycles(IMPORTS)) == []


def code_of(path):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def test_a_notebook_imports_only_earlier_chapters_of_its_room():
    """This holds for the examples too."""
    code = {path: code_of(path) for path in sorted(NBS.glob("*/**/[0-9][0-9]_*.ipynb"))}
    homes = {}
    for path, cells in code.items():
        for module in re.findall(r"#\| default_exp (\S+)", "\n".join(cells)):
            homes[f"gwquant.{module}"] = path
    imported = [
        (path, homes[name])
        for path, cells in code.items()
        for name in re.findall(r"(?m)^\s*(?:from|import) (gwquant[\w.]+)", "\n".join(cells))
        if name in homes and homes[name].parent == path.parent
    ]
    assert len(imported) > 100
    assert [(path.stem, home.stem) for path, home in imported if home >= path] == []


@pytest.mark.parametrize("room", ROOMS, ids=lambda room: room.name)
def test_the_index_of_a_room_lists_its_chapters_in_order(room):
    chapters = sorted(path.name for path in room.glob("*.ipynb"))
    assert [int(name[:2]) for name in chapters] == list(range(1, len(chapters) + 1))
    index = (room / "index.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\d+\. \[[^]]+\]\((\w+\.ipynb)\)", index) == chapters


def test_no_solver_knows_the_inside_of_a_space_or_the_classes_of_gauges():
    private = {name for name in vars(gq.Space.from_points([0])) if name.startswith("_")}
    assert "_gauge" in private
    for module, tree in TREES.items():
        if not module.startswith(("gauges", "spaces")):
            used = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
            named = {node.name for node in ast.walk(tree) if isinstance(node, ast.alias)}
            assert not used & private, module
            assert not [name for name in named if re.fullmatch(r"[A-Z]\w+Gauge", name)], module


def test_a_source_notebook_that_uses_the_shared_symbols_links_to_them():
    symbol = re.compile(r"(?<![\\\w{])(R|G|P|B|S|v)(?![a-zA-Z])")
    unlinked = []
    for path in sorted(NBS.rglob("*.ipynb")):
        cells = nbformat.read(path, 4).cells
        prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        uses = any(map(symbol.search, re.findall(r"\$+([^$]+)\$", prose)))
        is_source = any("default_exp" in cell.source for cell in cells)
        if uses and is_source and "notation.md" not in prose:
            unlinked.append(path.name)
    assert unlinked == []
