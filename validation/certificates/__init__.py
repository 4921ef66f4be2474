"""Confirms certified bounds in whole numbers. It shares no arithmetic with the solvers, on purpose."""
