"""Stateless sample arithmetic, each kernel in a portable and a vector version."""
