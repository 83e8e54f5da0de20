"""The paper's experiments and the benchmark, as functions that return tables."""

from typing import TYPE_CHECKING, Any

from .data import mnist
from .pairwise import pairwise_speedup
from .pruning import pruning_accuracy
from .rates import rates
from .shapes import shape_measures
from .words import word_vectors

__all__ = [
    "benchmark",
    "mnist",
    "pairwise_speedup",
    "pruning_accuracy",
    "rates",
    "shape_measures",
    "word_vectors",
]

if TYPE_CHECKING:
    from gwquant.benchmark.running import benchmark
else:

    def __getattr__(name: str) -> Any:
        if name != "benchmark":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        # The benchmark imports this package, so it is loaded on first use.
        from gwquant.benchmark.running import benchmark

        return benchmark

    def __dir__() -> list[str]:
        return __all__
