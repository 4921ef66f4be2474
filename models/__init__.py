"""Exact fronts: the Pyomo models and the ε-constraint sweep."""
