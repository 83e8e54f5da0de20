"""Internal: the paper's applications: coarse shapes, pairwise distances and pruning."""
