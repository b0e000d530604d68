"""Completes an experiment's jobs: from the cache, in worker processes, or on a cluster."""
