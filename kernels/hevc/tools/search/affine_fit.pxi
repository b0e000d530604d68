"""Foretells from gradients how a change to an affine model would change the prediction's error.

Positions run from -UNIT to UNIT across the CU, which keeps the normal equations nearly diagonal,
so that a few Gauss-Seidel sweeps in integers solve them.
"""


cdef enum:
    UNIT = 32
    PRECISION = 256  # parameters count 256ths of a sample
    LONGEST_STEP = 8 * PRECISION
    SWEEPS = 8


cdef struct Moments:
    # Sums over a cell of the products of the gradient (x, y), doubled, and the error e.
    int xx
    int xy
    int yy
    int xe
    int ye
    int ee


cdef inline void _basis(int points, int u, int v, int* x, int* y) noexcept nogil:
    """How each parameter moves the place (u, v)."""
    x[0], y[0], x[1], y[1] = UNIT, 0, 0, UNIT
    if points == 2:
        x[2], y[2], x[3], y[3] = u, v, -v, u
    else:
        x[2], y[2], x[3], y[3] = u, 0, v, 0
        x[4], y[4], x[5], y[5] = 0, u, 0, v


cdef inline Moments _moments(
    const int16_t* prediction, const int16_t* errors, int size, int left, int top, int side
) noexcept nogil:
    """Sums the gradients' moments, but for the CU's outermost samples, which have none."""
    cdef Moments sums = Moments(0, 0, 0, 0, 0, 0)
    cdef int16_t x, y
    cdef int row, at, first = max(left, 1), end = min(left + side, size - 1)
    for row in range(max(top, 1), min(top + side, size - 1)):
        for at in range(row * size + first, row * size + end):
            x = prediction[at + 1] - prediction[at - 1]
            y = prediction[at + size] - prediction[at - size]
            sums.xx += x * x
            sums.xy += x * y
            sums.yy += y * y
            sums.xe += x * errors[at]
            sums.ye += y * errors[at]
            sums.ee += errors[at] * errors[at]
    return sums


cdef inline void _add_cell(Fit* fit, Moments sums, int u, int v) noexcept nogil:
    cdef int[6] x, y
    cdef int64_t along_x, along_y
    cdef int i, j
    _basis(fit.points, u, v, x, y)
    fit.error += sums.ee
    for i in range(2 * fit.points):
        along_x = <int64_t>x[i] * sums.xx + <int64_t>y[i] * sums.xy
        along_y = <int64_t>x[i] * sums.xy + <int64_t>y[i] * sums.yy
        fit.right[i] += <int64_t>x[i] * sums.xe + <int64_t>y[i] * sums.ye
        for j in range(i + 1):
            fit.matrix[i][j] += along_x * x[j] + along_y * y[j]


cdef void fit_errors(
    const int16_t* prediction, const int16_t* errors, int log2_size, int points, Fit* fit
) noexcept nogil:
    """Fits the error between two packed blocks as a function of the model."""
    cdef int size = 1 << log2_size, side = max(size >> 2, 4), row, column
    memset(fit, 0, sizeof(Fit))
    fit.points = points
    for row in range(size // side):
        for column in range(size // side):
            _add_cell(
                fit, _moments(prediction, errors, size, column * side, row * side, side),
                UNIT * ((2 * column + 1) * side - size) // size,
                UNIT * ((2 * row + 1) * side - size) // size,
            )


cdef void _solve(const Fit* fit, int64_t* parameters) noexcept nogil:
    cdef int64_t rest
    cdef int i, j, _, count = 2 * fit.points
    memset(parameters, 0, count * sizeof(int64_t))
    for _ in range(SWEEPS):
        for i in range(count):
            rest = fit.right[i] * (2 * UNIT * PRECISION)
            for j in range(count):
                if j != i:
                    rest -= fit.matrix[max(i, j)][min(i, j)] * parameters[j]
            rest //= fit.matrix[i][i] + 1
            parameters[i] = max(-LONGEST_STEP, min(rest, LONGEST_STEP))


cdef void best_steps(const Fit* fit, MotionVector* steps) noexcept nogil:
    """The Gauss-Newton step of each corner, in whole quarter samples."""
    cdef int64_t[6] parameters
    cdef int[6] x, y
    cdef int i, corner
    cdef int64_t across, down
    _solve(fit, parameters)
    for corner in range(fit.points):
        _basis(fit.points, UNIT if corner == 1 else -UNIT, UNIT if corner == 2 else -UNIT, x, y)
        across = down = 0
        for i in range(2 * fit.points):
            across += x[i] * parameters[i]
            down += y[i] * parameters[i]
        steps[corner] = to_quarters(
            make_vector(16 * across // (UNIT * PRECISION), 16 * down // (UNIT * PRECISION))
        )


cdef int64_t error_change(const Fit* fit, const MotionVector* steps) noexcept nogil:
    """The change in error that the fit foretells, for steps of up to some tens of samples."""
    cdef MotionVector across = subtract_vectors(steps[1], steps[0])
    cdef MotionVector down = make_vector(-across.y, across.x)
    cdef int64_t[6] parameters  # in 32nds of a sample
    cdef int64_t row, total = 0
    cdef int i, j
    parameters[2], parameters[3] = across.x, across.y
    if fit.points == 3:
        down = subtract_vectors(steps[2], steps[0])
        parameters[3], parameters[4], parameters[5] = down.x, across.y, down.y
    parameters[0] = 2 * steps[0].x + across.x + down.x
    parameters[1] = 2 * steps[0].y + across.y + down.y
    for i in range(2 * fit.points):
        row = fit.matrix[i][i] * parameters[i] - fit.right[i] * (4 * UNIT * 32)
        for j in range(i):
            row += 2 * fit.matrix[i][j] * parameters[j]
        total += row // (4 * UNIT * UNIT) * parameters[i]
    return total // (32 * 32)
