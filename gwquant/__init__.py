"""Gromov-Wasserstein quantization: k-means for geometry itself."""

__version__ = "0.1.0"

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING, Any

# Each public name loads its module on first use, so that `import gwquant` is instant.
_HOMES = {
    "configure": "runtime.options",
    "Space": "spaces.space",
    "Quantizer": "solve.result",
    "evaluate": "solve.lloyd",
    "iterate": "solve.lloyd",
    "lloyd": "solve.lloyd",
    "kmeans": "solve.kmeans",
    "KMeansResult": "solve.kmeans",
    "read": "files.reading",
    "load": "runtime.saving",
    "GWQuantizer": "estimator",
    "coarse_graph": "apps.shapes",
    "CoarseGraph": "apps.shapes",
    "match": "matching.match",
    "Match": "matching.match",
    "barycenter": "compare.barycenter",
    "Barycenter": "compare.barycenter",
    "neighbors": "compare.neighbors",
    "Neighbors": "compare.neighbors",
    "pairwise": "compare.pairwise",
    "Pairwise": "compare.pairwise",
    "prune": "apps.pruning",
    "sandwich": "theory.any_space",
    "self_check": "exercises",
    "quantize": "search.quantize",
    "error_curve": "search.choosing",
    "smallest_quantizer": "search.choosing",
}
_SUBMODULES = ("datasets", "experiments", "theory", "view")

__all__ = [
    "Barycenter",
    "CoarseGraph",
    "GWQuantizer",
    "KMeansResult",
    "Match",
    "Neighbors",
    "Pairwise",
    "Quantizer",
    "Space",
    "barycenter",
    "coarse_graph",
    "configure",
    "datasets",
    "error_curve",
    "evaluate",
    "experiments",
    "iterate",
    "kmeans",
    "lloyd",
    "load",
    "match",
    "neighbors",
    "pairwise",
    "prune",
    "quantize",
    "read",
    "sandwich",
    "self_check",
    "smallest_quantizer",
    "theory",
    "view",
]

# A pickle names the module of each class. These are the modules that released pickles may name,
# and where their classes are now.
_MOVED = {
    "apps.matching": "matching",
    "apps.matching.result": "matching.match",
    "apps.neighbors": "compare.neighbors",
    "apps.pairwise": "compare.pairwise",
    "spaces.dense": "gauges.stored",
    "spaces.directed": "gauges.directed",
    "spaces.distances": "gauges.distances",
    "spaces.factored": "gauges.factored",
    "spaces.features": "gauges.features",
    "spaces.heat": "gauges.heat",
    "spaces.landmarks": "gauges.landmarks",
    "spaces.metrics": "gauges.distances",
    "spaces.paths": "gauges.paths",
    "spaces.sparse": "gauges.stored",
    "spaces.sparse_factors": "gauges.factored",
    "spaces.tiled": "gauges.on_demand",
    "theory.verdicts": "theory.checks",
}


class _MovedModules:
    """An import finder and loader that answers a module's old name with its new home."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        package, _dot, module = name.partition(".")
        is_moved = package == __name__ and module in _MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = _MOVED[module.__name__.partition(".")[2]]
        sys.modules[module.__name__] = import_module(f".{home}", __name__)


sys.meta_path.insert(0, _MovedModules())

if TYPE_CHECKING:
    from . import datasets, experiments, theory, view
    from .matching.match import match
    from .matching.match import Match
    from .compare.barycenter import Barycenter, barycenter
    from .compare.neighbors import Neighbors, neighbors
    from .compare.pairwise import Pairwise, pairwise
    from .apps.pruning import prune
    from .apps.shapes import CoarseGraph, coarse_graph
    from .estimator import GWQuantizer
    from .files.reading import read
    from .runtime.options import configure
    from .search.choosing import error_curve, smallest_quantizer
    from .solve.lloyd import evaluate
    from .solve.kmeans import KMeansResult, kmeans
    from .solve.lloyd import iterate, lloyd
    from .search.quantize import quantize
    from .solve.result import Quantizer
    from .runtime.saving import load
    from .spaces.space import Space
    from .theory.any_space import sandwich
    from .exercises import self_check
else:

    def __getattr__(name: str) -> Any:
        if name in _SUBMODULES:
            return import_module(f".{name}", __name__)
        if name in _HOMES:
            return getattr(import_module(f".{_HOMES[name]}", __name__), name)
        raise AttributeError(f"module 'gwquant' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
