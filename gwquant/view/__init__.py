"""Plots and widgets. Plot functions take ``ax=`` and return it."""

from .clusters import plot

__all__ = ["plot"]
