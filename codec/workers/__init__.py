"""Runs tasks of any kind in worker processes."""
