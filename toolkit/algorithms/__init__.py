"""The algorithms that join several layers: heuristics feeding the exact models, and the choice between them."""
