"""360-degree video: projections, their metrics, and viewports."""
