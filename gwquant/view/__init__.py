"""Plots and widgets. Plot functions take ``ax=`` and return it."""

from .clusters import plot
from .curves import plot_error_curve, plot_history

__all__ = ["plot", "plot_error_curve", "plot_history"]
