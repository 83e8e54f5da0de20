"""The public names are a promise. public_api.txt records them, so that none changes by accident."""

import dataclasses
import inspect
from pathlib import Path

import gwquant as gq

BUILT_BY_USERS = (gq.configure, gq.GWQuantizer)


def call(name, function):
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return f"{name}{inspect.Signature(parameters)}"


def members(name, kind):
    yield call(name, kind) if kind in BUILT_BY_USERS else name
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for key in sorted({*fields, *inspect.get_annotations(kind), *vars(kind)}):
        member = getattr(kind, key, None)
        if not key.startswith("_") and not key.endswith("_request"):  # scikit-learn adds those
            yield call(f"{name}.{key}", member) if callable(member) else f"{name}.{key}"


def surface(prefix, module):
    for key in sorted(module.__all__):
        name, thing = f"{prefix}.{key}", getattr(module, key)
        if inspect.ismodule(thing):
            yield from surface(name, thing)
        elif inspect.isclass(thing):
            yield from members(name, thing)
        else:
            yield call(name, thing)


def test_the_public_names_are_those_on_record():
    recorded = Path(__file__).with_name("public_api.txt").read_text(encoding="utf-8")
    assert list(surface("gq", gq)) == recorded.splitlines()
