"""Studies: running them, their statistics and their tables."""
