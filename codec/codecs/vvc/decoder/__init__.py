"""The decoder above the picture: assembly, references, and the order of output."""
