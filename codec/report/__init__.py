"""Presents results: the table for a terminal, and one self-contained HTML page."""
