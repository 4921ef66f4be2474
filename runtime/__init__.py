"""What every solver runs on: the jit helper, `Run` and `Outcome`, the clock and parameter checks."""
