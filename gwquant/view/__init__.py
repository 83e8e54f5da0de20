"""Plots and widgets. Plot functions take ``ax=`` and return it."""

from .blocks import plot_blocks
from .bounds import plot_rates, plot_sandwich
from .charts import plot_error_curve, plot_history
from .matches import plot_match
from .plotting import plot
from .results import plot_coarse_graph, plot_pairwise, plot_pruning, plot_shapes
from .steps import plot_line_search, plot_step
from .widgets.explore import explore, shape_explorer
from .widgets.overlap import overlap_explorer
from .widgets.sandwich import sandwich_explorer
from .widgets.stepper import line_search_view, stepper
from .widgets.widget import Widget

__all__ = [
    "Widget",
    "explore",
    "line_search_view",
    "overlap_explorer",
    "plot",
    "plot_blocks",
    "plot_coarse_graph",
    "plot_error_curve",
    "plot_history",
    "plot_line_search",
    "plot_match",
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
