"""What the encoder learns from source pictures before it codes them."""
