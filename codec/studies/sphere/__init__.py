"""360-degree video, coded in a projection and measured on the sphere."""
