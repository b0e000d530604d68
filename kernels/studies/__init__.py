"""The kernels of the papers' methods that work outside a codec."""
