"""The VVC encoder above the picture: plans, headers, filters and the pipeline."""
