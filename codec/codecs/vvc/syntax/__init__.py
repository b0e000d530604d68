"""The headers of H.266. Each has one description, which both reads and writes it."""
