"""Synthetic sequences. All their arithmetic is exact, so every machine renders the same bytes."""
