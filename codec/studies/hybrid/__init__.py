"""Hybrid 3DTV with conditional replenishment, after Kwon et al."""
