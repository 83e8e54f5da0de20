"""Internal: pruning neural networks."""
