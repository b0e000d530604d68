"""Reads an experiment file into its sequences, variants, rate points and comparisons."""
