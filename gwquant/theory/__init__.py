"""The paper's results as checks that run on your own space, and the textbook algorithm."""

from ..solve.textbook import textbook
from .averaging import check_barycenter, check_cells
from .beyond import check_row_sandwich, check_spectral_bound
from .checks import Check, enumerate_best
from .descent import check_derivative, check_descent, check_overshoot, check_unit_steps
from .dot import check_concavity, check_dot_reduction, check_line, check_monge
from .parts import check_merge, check_parts, check_profiles
from .sandwich import (
    Sandwich,
    check_lipschitz,
    check_sandwich,
    check_vanishing_ratio,
    sandwich_constants,
    twin_cloud,
)
from .structure import (
    check_block_means,
    check_constant_gauge,
    check_splitting,
    check_value,
    check_voronoi,
)

__all__ = [
    "Check",
    "Sandwich",
    "check_barycenter",
    "check_block_means",
    "check_cells",
    "check_concavity",
    "check_constant_gauge",
    "check_derivative",
    "check_descent",
    "check_dot_reduction",
    "check_line",
    "check_lipschitz",
    "check_merge",
    "check_monge",
    "check_overshoot",
    "check_parts",
    "check_profiles",
    "check_row_sandwich",
    "check_sandwich",
    "check_spectral_bound",
    "check_splitting",
    "check_unit_steps",
    "check_value",
    "check_vanishing_ratio",
    "check_voronoi",
    "enumerate_best",
    "sandwich_constants",
    "textbook",
    "twin_cloud",
]
