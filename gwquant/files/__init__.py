"""Internal: from the bytes of a file to a space."""
