"""The encoder-only tools that study the source. Each is a generator over `SourcePicture`s."""
