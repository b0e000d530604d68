"""VVC inside a picture: `coding` has the normative processes and the decoder."""
