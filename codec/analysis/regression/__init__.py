"""Records regression sets, and checks the codec against them."""
