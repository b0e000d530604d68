"""The projections of 360-degree video, conversion between them, and viewports."""
