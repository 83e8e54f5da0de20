"""The paper's experiments and the benchmark, as functions that return tables."""

from .benchmark import benchmark
from .rates import rates

__all__ = ["benchmark", "rates"]
