"""The compact MILP: a binary for each machine, window and arc."""
