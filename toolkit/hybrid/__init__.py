"""The stages that `auto` and `exact` are made of: annealing, bounds, search guided by prices, and proof."""
