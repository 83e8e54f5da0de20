"""Internal: memory budget, threads and progress bars."""
