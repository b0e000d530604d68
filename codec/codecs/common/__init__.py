"""The interfaces of a codec, and the parts that do not depend on one standard."""
