"""Internal: the default solver, `quantize`."""
