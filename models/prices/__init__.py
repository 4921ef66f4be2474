"""Prices on the jobs, which let each window be filled by itself: bounds that can be checked, and a guided search."""
