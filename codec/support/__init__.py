"""Errors, files, pipes and text formats, which every other package uses."""
