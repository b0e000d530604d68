"""Measures of quality, rate against quality, and time."""
