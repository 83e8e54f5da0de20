"""Internal: spaces, gauges and the checks on all input."""
