"""Measures of quality, and of rate against quality."""
