"""A seeded fuzzer for everything that viewlab parses from a binary file. See docs/limits.md."""
