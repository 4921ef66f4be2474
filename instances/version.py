"""The package's version, kept in the lowest layer because result files record it."""

VERSION = "0.1.0"
