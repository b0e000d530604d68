"""Variants that were coded beforehand: folders of bitstreams, or of encoders' logs."""
