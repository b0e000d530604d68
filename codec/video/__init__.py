"""Frames, the files that hold them, sequence descriptors and the built-in scenes."""
