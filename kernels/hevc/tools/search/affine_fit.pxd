cdef struct Fit:
    # The squared error as a quadratic function of a change to the model.
    int points
    int64_t error  # with no change
    int64_t matrix[6][6]
    int64_t right[6]
