"""What 3D-HEVC (H.265 Annex I) adds to the headers."""
