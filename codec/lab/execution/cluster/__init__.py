"""Runs an experiment's tasks on Dask, which is imported only when there is work for it."""
