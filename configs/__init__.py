"""Shipped conditions, presets and experiments, as YAML."""
