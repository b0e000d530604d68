"""Encodes one sequence, decodes the stream, checks that both agree, and measures it."""
