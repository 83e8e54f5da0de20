"""Internal: couplings between two spaces."""
