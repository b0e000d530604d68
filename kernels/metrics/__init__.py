"""The sample loops of quality measures."""
