"""Turns an experiment into jobs, and completes each from the cache or by running it."""
