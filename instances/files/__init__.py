"""Instances and results on disk."""
