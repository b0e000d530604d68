"""BD-rates between the variants of a run, and between two runs."""
