"""Internal: the objective, the paper's algorithm and its result."""
