"""The pattern MILP: a binary for each way to fill one window of one machine."""
