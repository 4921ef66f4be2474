"""Bounds at any size, from a price on each machine's time. docs/bounds.md has the argument."""
