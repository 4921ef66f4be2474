"""NICA, the algorithm of Wang and Pan (2019), a file for each step."""
