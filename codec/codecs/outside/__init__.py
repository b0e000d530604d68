"""Other encoders and their decoders: x265 through PyAV, and any program."""
