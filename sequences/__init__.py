"""Descriptors of the common test sequences and of the built-in scenes."""
