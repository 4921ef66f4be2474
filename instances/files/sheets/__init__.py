"""Instances as planners keep them: in the sheets of a workbook, or in a folder of CSV files."""
