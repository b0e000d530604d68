"""Tools that users write in plain Python, over NumPy frames."""
