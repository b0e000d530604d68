"""Encoding with measurement, experiments over many encodes, and regression sets."""
