"""Turns the configuration files of HM, HTM and VTM into a condition and descriptors."""
