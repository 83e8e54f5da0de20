"""The paper's experiments and the benchmark, as functions that return tables."""

from .benchmark import benchmark

__all__ = ["benchmark"]
