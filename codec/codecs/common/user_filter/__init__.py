"""A loop filter that the user wrote in Python or trained as a model, in any codec."""
