"""Internal: the objective, the algorithms and their result."""
