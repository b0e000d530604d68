"""Resampling between projections of the sphere."""
