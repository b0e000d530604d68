"""Draws a decoded picture's blocks, modes and vectors over its samples."""
