"""Plots and widgets. Plot functions take ``ax=`` and return it."""

from .bounds import plot_rates, plot_sandwich
from .clusters import plot
from .curves import plot_error_curve, plot_history
from .explorer import sandwich_explorer
from .line_search import plot_line_search
from .results import plot_pairwise, plot_pruning
from .shapes import plot_coarse_graph, plot_shapes
from .stepping import line_search_view, stepper
from .steps import plot_blocks, plot_step
from .turntable import shape_explorer
from .widget import Widget

__all__ = [
    "Widget",
    "line_search_view",
    "plot",
    "plot_blocks",
    "plot_coarse_graph",
    "plot_error_curve",
    "plot_history",
    "plot_line_search",
    "plot_pairwise",
    "plot_pruning",
    "plot_rates",
    "plot_sandwich",
    "plot_shapes",
    "plot_step",
    "sandwich_explorer",
    "shape_explorer",
    "stepper",
]
