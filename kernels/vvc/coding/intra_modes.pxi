"""The most probable luma modes (8.4.2), the chroma modes (8.4.3), and wide angles (8.4.5.2.7)."""


cdef enum:
    PROBABLE_MODES = 5  # beside planar
    DERIVED_CHROMA = 4  # the intra_chroma_pred_mode that takes luma's


cdef inline int _turned(int mode, int steps) noexcept nogil:
    return 2 + ((mode - 2 + steps) & 63)


cdef inline int _neighbouring_mode(const Cell* cell) noexcept nogil:
    return cell.intra_mode if has_mode(cell, MODE_INTRA) else PLANAR


cdef inline void _set_modes(int* modes, int a, int b, int c, int d, int e) noexcept nogil:
    modes[0], modes[1], modes[2], modes[3], modes[4] = a, b, c, d, e


cdef void list_probable_modes(
    const SliceContext* context, const Site* site, int* modes
) noexcept nogil:
    cdef int left = _neighbouring_mode(neighbour(context, site, LEFT, False)), above = PLANAR
    if not starts_ctu(context, site.block.y):
        above = _neighbouring_mode(neighbour(context, site, ABOVE, False))
    cdef int low = min(left, above), high = max(left, above)
    if high <= DC:
        _set_modes(modes, DC, VERTICAL, HORIZONTAL, VERTICAL - 4, VERTICAL + 4)
    elif low <= DC or low == high:
        _set_modes(
            modes, high, _turned(high, -1), _turned(high, 1), _turned(high, -2), _turned(high, 2)
        )
    elif high - low == 1:
        _set_modes(modes, left, above, _turned(low, -1), _turned(high, 1), _turned(low, -2))
    elif high - low >= 62:
        _set_modes(modes, left, above, _turned(low, 1), _turned(high, -1), _turned(low, 2))
    elif high - low == 2:
        _set_modes(modes, left, above, _turned(low, 1), _turned(low, -1), _turned(high, 1))
    else:
        _set_modes(modes, left, above, _turned(low, -1), _turned(low, 1), _turned(high, -1))


cdef inline int luma_direction(const CodingUnit* cu) noexcept nogil:
    """The luma mode as other processes see it, for which a matrix counts as planar."""
    return PLANAR if cu.intra.uses_matrix else cu.intra.luma


cdef int mode_from_luma(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """The luma mode that a CU's chroma derives its own from."""
    if has_luma(cu):
        return luma_direction(cu)
    cdef const Cell* luma = central_luma(context.picture, cu.site.block)
    return luma.intra_mode if luma.mode == MODE_INTRA else DC


cdef inline int chroma_mode(int index, int luma_mode) noexcept nogil:
    """The mode that an intra_chroma_pred_mode stands for."""
    if index == DERIVED_CHROMA:
        return luma_mode
    cdef int mode = PLANAR if index == 0 else VERTICAL if index == 1 else (
        HORIZONTAL if index == 2 else DC
    )
    return LAST_DIRECTION if mode == luma_mode else mode


cdef inline int widened(int mode, int width, int height) noexcept nogil:
    """Swaps a direction that an oblong block has little use for with a wide one, from -14 to 80."""
    cdef int ratio = floor_log2(width) - floor_log2(height)
    if ratio > 0 and DC < mode < 6 + 2 * ratio + 2 * (ratio > 1):
        return mode + 65
    if ratio < 0 and mode > 62 + 2 * ratio - 2 * (ratio < -1):
        return mode - 67
    return mode


cdef inline int matrix_size_class(int width, int height) noexcept nogil:
    """mipSizeId"""
    if width * height == 16:
        return 0
    return 1 if min(width, height) == 4 or width * height == 64 else 2


cdef inline int matrix_count(int width, int height) noexcept nogil:
    cdef int size_class = matrix_size_class(width, height)
    return 16 >> size_class if size_class < 2 else 6
