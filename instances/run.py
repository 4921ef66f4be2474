"""Where `Run` and `Outcome` were first released. They live in `upmsp.runtime.run`."""

from upmsp.runtime.run import Log, Outcome, Run

__all__ = ["Log", "Outcome", "Run"]
