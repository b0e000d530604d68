"""H.266, Versatile Video Coding."""
