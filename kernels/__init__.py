"""Everything inside a picture, compiled and run without the GIL."""
