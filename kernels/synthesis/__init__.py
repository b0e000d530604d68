"""Depth-image-based rendering for a rectified row of cameras."""
