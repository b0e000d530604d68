"""The matrices of the forward transforms.

The standard's matrices are orthogonal only to some tenths of a percent. These are the nearest that
are orthonormal, so that a squared error of coefficients is that of the residual, and the energy
that a transform zeroes out is a plain difference.
"""


cdef enum:
    _PRECISION = 24
    SHORT_SIDE = 16  # of the corner that DST-7 and DCT-8 keep


cdef struct _Matrix:
    int count  # of rows, which are frequencies
    int size
    int64_t rows[MAX_CODED_SIZE][MAX_TB_SIZE]


# As `forward_transform` takes them: by transform and the log2 of its size.
cdef int16_t[3][7][BASIS_SIZE] FORWARD_BASES
# By set, lfnst_idx - 1, whether it is transposed, and whether it keeps all 16 coefficients. Their
# inputs are the first one or three groups in scan order.
cdef int16_t[4][2][2][2][16 * 16] SMALL_SECONDARY_BASES
cdef int16_t[4][2][2][2][16 * 48] LARGE_SECONDARY_BASES


cdef inline int64_t _rounded(int64_t value, int shift) noexcept:
    """Treats both signs alike, which keeps the symmetries of DCT-2 exact."""
    cdef int64_t half = <int64_t>1 << (shift - 1)
    return (value + half - (value < 0)) >> shift


cdef void _orthonormalise(_Matrix* matrix) noexcept:
    """Two Newton-Schulz steps: each takes from a row half of its overlap with the others."""
    cdef _Matrix before
    cdef int64_t overlap
    cdef int row, other, at
    for _ in range(2):
        before = matrix[0]
        for row in range(matrix.count):
            for other in range(matrix.count):
                overlap = -(<int64_t>(row == other) << 2 * _PRECISION)
                for at in range(matrix.size):
                    overlap += before.rows[row][at] * before.rows[other][at]
                overlap = _rounded(overlap, _PRECISION + 1)
                for at in range(matrix.size):
                    matrix.rows[row][at] -= _rounded(overlap * before.rows[other][at], _PRECISION)


cdef inline int16_t _basis_value(int64_t value) noexcept:
    return _saturated(_rounded(value, _PRECISION - ANALYSIS_SHIFT))


cdef inline int kept_side(int transform, int side) noexcept nogil:
    return min(side, MAX_CODED_SIZE if transform == DCT_2 else SHORT_SIDE)


cdef void _build_primary(int transform, int log2_size) noexcept:
    cdef int size = 1 << log2_size, frequency, position, at
    cdef int64_t scale = square_root(<uint64_t>1 << (2 * _PRECISION - 12 - log2_size))
    cdef _Matrix matrix
    matrix.count, matrix.size = kept_side(transform, size), size
    for frequency in range(matrix.count):
        for position in range(size):
            at = (frequency & -2) * size + 2 * position + (frequency & 1)
            matrix.rows[frequency][position] = BASES[transform][log2_size][at] * scale
    _orthonormalise(&matrix)
    for frequency in range(matrix.count):
        for position in range(size):
            at = (position & -2) * matrix.count + 2 * frequency + (position & 1)
            FORWARD_BASES[transform][log2_size][at] = _basis_value(matrix.rows[frequency][position])


cdef void _arrange_secondary(
    int16_t* basis, const _Matrix* matrix, bint is_transposed, int count
) noexcept:
    cdef int side = 8 if matrix.size == 48 else 4, rank, x, y, frequency
    for rank in range(matrix.size):
        x, y = ORDERS[3][3].places[rank] & 31, ORDERS[3][3].places[rank] >> 5
        if is_transposed:
            x, y = y, x
        for frequency in range(count):
            basis[(rank & -2) * 16 + 2 * frequency + (rank & 1)] = _basis_value(
                matrix.rows[frequency][y * side + x if y < 4 else 16 + 4 * y + x]
            )


cdef void _build_secondary(int kind, int choice, bint is_large) noexcept:
    cdef const int8_t* rows = SECONDARY_16[kind][choice][0]
    if is_large:
        rows = SECONDARY_48[kind][choice][0]
    cdef _Matrix matrix
    cdef int at, is_transposed, is_full
    matrix.count, matrix.size = 16, 48 if is_large else 16
    for at in range(16 * matrix.size):
        matrix.rows[at // matrix.size][at % matrix.size] = rows[at] * (1 << (_PRECISION - 7))
    _orthonormalise(&matrix)
    for is_transposed in range(2):
        for is_full in range(2):
            _arrange_secondary(
                secondary_basis(kind, choice, is_large, is_transposed, is_full), &matrix,
                is_transposed, 8 << is_full,
            )


cdef inline int16_t* secondary_basis(
    int kind, int choice, bint is_large, bint is_transposed, bint is_full
) noexcept nogil:
    if is_large:
        return LARGE_SECONDARY_BASES[kind][choice][is_transposed][is_full]
    return SMALL_SECONDARY_BASES[kind][choice][is_transposed][is_full]


cdef void _build_forward_bases() noexcept:
    cdef int log2_size, kind, choice
    for log2_size in range(1, 7):
        _build_primary(DCT_2, log2_size)
    for log2_size in range(2, 6):
        _build_primary(DST_7, log2_size)
        _build_primary(DCT_8, log2_size)
    for kind in range(4):
        for choice in range(2):
            _build_secondary(kind, choice, False)
            _build_secondary(kind, choice, True)


_build_forward_bases()
