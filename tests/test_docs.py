import doctest
import inspect
import pydoc
import re
from functools import reduce
from pathlib import Path

import nbformat
import numpy as np
import pytest

import gwquant as gq
from gwquant.files.reading import FORMATS

ROOT = Path(__file__).parents[1]
LESSONS = sorted([*ROOT.glob("nbs/course/*.ipynb"), *ROOT.glob("nbs/gallery/*.ipynb")])
PYTHON = re.compile(r"```python\n(.*?)```", re.DOTALL)


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def is_public(dotted):
    first, *rest = dotted.split(".")
    module = getattr(gq, first)
    return first in gq.__all__ and (not rest or rest[0] in getattr(module, "__all__", dir(module)))


@pytest.mark.slow
def test_the_examples_of_the_widgets_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in PYTHON.findall(text_of("nbs/reference/widgets.md")):
        exec(example, names)
    assert len(names["points"]) == np.sum(names["q"].labels == 0)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["step.pdf", "stepper.html"]


@pytest.mark.slow
def test_the_readmes_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in PYTHON.findall(text_of("README.md")):
        exec(example, names)
    assert gq.load("result.npz").error == names["q"].error


@pytest.mark.parametrize(
    "thing",
    [gq.Space, gq.configure, gq.GWQuantizer]
    + [f for m in (gq, gq.view) for key in m.__all__ if inspect.isfunction(f := getattr(m, key))],
    ids=lambda thing: thing.__name__,
)
@pytest.mark.slow
def test_each_function_has_an_example_that_runs(thing):
    example = doctest.DocTestParser().get_doctest(thing.__doc__, {}, thing.__name__, None, None)
    assert any(thing.__name__ in line.source for line in example.examples)
    assert doctest.DocTestRunner().run(example).failed == 0


def public_things(module=gq):
    for thing in (getattr(module, key) for key in module.__all__):
        yield from public_things(thing) if inspect.ismodule(thing) else [thing]


def public_functions():
    for thing in public_things():
        if inspect.isclass(thing):
            members = (getattr(thing, key) for key in vars(thing) if not key.startswith("_"))
            ours = (each for each in members if inspect.isroutine(each) and callable(each))
            yield from (each for each in ours if each.__module__.startswith("gwquant"))
        else:
            yield thing


def where(thing):
    return f"{thing.__module__.removeprefix('gwquant.')}.{thing.__qualname__}"


@pytest.mark.parametrize("function", public_functions(), ids=where)
def test_a_docstring_lists_the_parameters_and_the_result(function):
    _, *parts = re.split(r"(?m)^(\w[\w ]+)\n-{3,}\n", inspect.getdoc(function))
    sections, signature = (
        dict(zip(parts[::2], parts[1::2], strict=True)),
        inspect.signature(function),
    )
    lines = re.findall(r"(?m)^([*\w][^:\n]*)", sections.get("Parameters", ""))
    assert set(re.findall(r"\w+", " ".join(lines))) == set(signature.parameters) - {"self"}
    returns_nothing = signature.return_annotation in (None, "None")
    assert returns_nothing or "Returns" in sections or "Yields" in sections
    assert "." in function.__qualname__ or "See Also" in sections


@pytest.mark.parametrize("thing", public_things(), ids=where)
def test_help_shows_no_internals_of_numpys_typing(thing):
    assert not re.findall(r"numpy\._typing|_SupportsArray|numpy\.dtype\[", pydoc.render_doc(thing))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_the_course_and_the_gallery_use_only_public_names(path):
    source = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    assert "from gwquant" not in source and not re.search(r"\w\._[a-z]", source)
    assert all(is_public(name) for name in re.findall(r"\bgq\.(\w+(?:\.\w+)?)", source))


def test_the_reference_lists_every_public_name():
    names = set(gq.__all__)
    for module in [name for name in names if inspect.ismodule(getattr(gq, name))]:
        names ^= {module, *(f"{module}.{name}" for name in getattr(gq, module).__all__)}
    assert set(re.findall(r"~gwquant\.([\w.]+)", text_of("nbs/reference/api.md"))) == names


def test_the_table_of_the_paper_names_real_functions():
    names = re.findall(r"`([\w.]+)`", text_of("nbs/reference/paper.md"))
    assert len(names) > 30 and all(callable(reduce(getattr, name.split("."), gq)) for name in names)


def test_the_reference_lists_every_format():
    page = text_of("nbs/reference/formats.md")
    assert [
        suffix for each in FORMATS for suffix in each.suffixes if f"`{suffix}`" not in page
    ] == []
