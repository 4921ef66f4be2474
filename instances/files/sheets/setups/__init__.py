"""Setups in sheets: lists or matrices, by job or by family, for one machine or for all."""
