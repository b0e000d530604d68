"""Okabe and Ito's colours, with a darker blue, which stay apart under common colour blindness."""

WHITE, BLACK = (255, 255, 255), (0, 0, 0)
YELLOW, ORANGE, VERMILION = (240, 228, 66), (230, 159, 0), (213, 94, 0)
SKY, NAVY, GREEN = (86, 180, 233), (0, 60, 130), (0, 158, 115)
PINK = (255, 140, 215)  # their purple, made light enough for a thin line on grey
