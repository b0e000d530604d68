"""What every run measures: the PSNR of each plane against the rate."""
