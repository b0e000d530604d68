"""Subjective tests by the double-stimulus continuous quality scale (DSCQS) of ITU-R BT.500."""
