"""Matching the two pictures of a stereo pair, outside the codec."""
