"""HEVC inside a picture: `coding` is normative, and `search` makes the encoder's decisions."""
