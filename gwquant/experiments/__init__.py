"""The paper's experiments and the benchmark, as functions that return tables."""

from .benchmark import benchmark
from .pairwise import pairwise_speedup, pairwise_throughput
from .pruning import pruning_accuracy, pruning_sklearn
from .rates import rates
from .shapes import shape_measures
from .training import mnist

__all__ = [
    "benchmark",
    "mnist",
    "pairwise_speedup",
    "pairwise_throughput",
    "pruning_accuracy",
    "pruning_sklearn",
    "rates",
    "shape_measures",
]
