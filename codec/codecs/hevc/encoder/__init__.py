"""The HEVC encoder's picture pipeline: layers, headers, and the calls of the search."""
