"""One Gauss-Newton step of an affine model: the change that best explains a prediction's errors.

Positions run from -UNIT to UNIT across the CU, which keeps the normal equations nearly diagonal,
so that a few Gauss-Seidel sweeps in integers solve them.
"""

from libc.stdint cimport int64_t
from libc.string cimport memset

from viewlab.kernels.coding.motion cimport make_vector, to_quarters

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


cdef struct Equations:
    int64_t matrix[6][6]
    int64_t right[6]


cdef inline void _basis(int points, int u, int v, int* x, int* y) noexcept nogil:
    """How each parameter moves the place (u, v)."""
    x[0], y[0], x[1], y[1] = UNIT, 0, 0, UNIT
    if points == 2:
        x[2], y[2], x[3], y[3] = u, v, -v, u
    else:
        x[2], y[2], x[3], y[3] = u, 0, v, 0
        x[4], y[4], x[5], y[5] = 0, u, 0, v


cdef inline Moments _moments(
    const Sample* prediction, const int16_t* errors, int size, int left, int top, int side
) noexcept nogil:
    """The CU's outermost samples have no gradient, and are left out."""
    cdef Moments sums = Moments(0, 0, 0, 0, 0)
    cdef int row, at, x, y, first = max(left, 1), end = min(left + side, size - 1)
    for row in range(max(top, 1), min(top + side, size - 1)):
        for at in range(row * size + first, row * size + end):
            x = prediction[at + 1] - prediction[at - 1]
            y = prediction[at + size] - prediction[at - size]
            sums.xx += x * x
            sums.xy += x * y
            sums.yy += y * y
            sums.xe += x * errors[at]
            sums.ye += y * errors[at]
    return sums


cdef inline void _add_cell(
    Equations* equations, Moments sums, int points, int u, int v
) noexcept nogil:
    cdef int[6] x, y
    cdef int64_t along_x, along_y
    cdef int i, j
    _basis(points, u, v, x, y)
    for i in range(2 * points):
        along_x = <int64_t>x[i] * sums.xx + <int64_t>y[i] * sums.xy
        along_y = <int64_t>x[i] * sums.xy + <int64_t>y[i] * sums.yy
        equations.right[i] += <int64_t>x[i] * sums.xe + <int64_t>y[i] * sums.ye
        for j in range(i + 1):
            equations.matrix[i][j] += along_x * x[j] + along_y * y[j]


cdef void _solve(const Equations* equations, int count, int64_t* parameters) noexcept nogil:
    cdef int64_t rest
    cdef int i, j, _
    memset(parameters, 0, count * sizeof(int64_t))
    for _ in range(SWEEPS):
        for i in range(count):
            rest = equations.right[i] * (2 * UNIT * PRECISION)
            for j in range(count):
                if j != i:
                    rest -= equations.matrix[max(i, j)][min(i, j)] * parameters[j]
            rest //= equations.matrix[i][i] + 1
            parameters[i] = max(-LONGEST_STEP, min(rest, LONGEST_STEP))


cdef void fit_corner_steps(
    const Sample* prediction, const int16_t* errors, int log2_size, int points, MotionVector* steps
) noexcept nogil:
    """Both blocks are packed. The steps are whole quarter samples."""
    cdef Equations equations
    cdef int64_t[6] parameters
    cdef int[6] x, y
    cdef int size = 1 << log2_size, side = max(size >> 2, 4), row, column, i, corner
    cdef int64_t across, down
    memset(&equations, 0, sizeof(Equations))
    for row in range(size // side):
        for column in range(size // side):
            _add_cell(
                &equations, _moments(prediction, errors, size, column * side, row * side, side),
                points, UNIT * ((2 * column + 1) * side - size) // size,
                UNIT * ((2 * row + 1) * side - size) // size,
            )
    _solve(&equations, 2 * points, parameters)
    for corner in range(points):
        _basis(points, UNIT if corner == 1 else -UNIT, UNIT if corner == 2 else -UNIT, x, y)
        across = down = 0
        for i in range(2 * points):
            across += x[i] * parameters[i]
            down += y[i] * parameters[i]
        steps[corner] = to_quarters(
            make_vector(16 * across // (UNIT * PRECISION), 16 * down // (UNIT * PRECISION))
        )
