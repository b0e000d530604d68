"""Conditional replenishment for hybrid 3DTV: its search, its syntax and its receiver."""
