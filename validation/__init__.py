"""The independent checker and oracle, quality indicators, and verification runs."""
