"""Every encoder and decoder. Higher layers reach them through `registry` and `streams`."""
