"""The annealer behind nica-plus. Its windows are explicit, so it reaches every schedule."""
