"""The normative block-level processes, shared by the encoder and the decoder."""
