"""Presents results: on a terminal, as one HTML page, and as CSV files, tables and plots."""
