"""A reference codec simulator for multiview, stereo and 360-degree video."""
