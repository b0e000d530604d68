"""Compensation of brightness differences between cameras, before coding."""
