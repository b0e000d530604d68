"""What the warp and the composite agree on."""

cdef enum:
    POSITION_SHIFT = 8  # positions, displacements and parallax count 256ths of a sample
    ONE_SAMPLE = 1 << POSITION_SHIFT
    HOLE = -1  # the parallax of a place where nothing lands
    EDGE = ONE_SAMPLE  # a greater step in displacement or parallax separates two surfaces
