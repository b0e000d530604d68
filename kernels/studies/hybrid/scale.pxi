"""The two passes of a separable scaler. Each output row is a weighted sum of input rows."""


cdef enum:
    GAIN_BITS = 14
    EXTRA_BITS = 6  # kept between the passes

GAIN = 1 << GAIN_BITS


def first_pass(plane, const int32_t[::1] starts, const int16_t[:, ::1] taps):
    cdef const int16_t[:, ::1] rows = _extended(plane, starts, taps)
    result = np.empty((starts.shape[0], plane.shape[1]), np.int16)
    cdef int16_t[:, ::1] out = result
    cdef int y, width = out.shape[1], count = taps.shape[1]
    with nogil:
        for y in range(out.shape[0]):
            dsp.weigh_rows(
                &out[y, 0], &rows[count + starts[y], 0], width, width, &taps[y, 0], count,
                GAIN_BITS - EXTRA_BITS,
            )
    return result


def second_pass(plane, const int32_t[::1] starts, const int16_t[:, ::1] taps):
    cdef const int16_t[:, ::1] rows = _extended(plane, starts, taps)
    cdef int16_t[::1] sums = np.empty(plane.shape[1], np.int16)
    result = np.empty((starts.shape[0], plane.shape[1]), np.uint8)
    cdef uint8_t[:, ::1] out = result
    cdef int y, width = out.shape[1], count = taps.shape[1]
    with nogil:
        for y in range(out.shape[0]):
            dsp.weigh_rows(
                &sums[0], &rows[count + starts[y], 0], width, width, &taps[y, 0], count,
                GAIN_BITS + EXTRA_BITS,
            )
            _clip_row(&out[y, 0], &sums[0], width)
    return result


def _extended(plane, starts, taps):
    """A plane with a filter's length of repeated rows at either end, and room for overreads."""
    (height, width), (rows, count) = plane.shape, np.shape(taps)
    if rows != len(starts) or count % 2 or np.min(starts) < -count or np.max(starts) > height:
        raise ValueError("the filter does not fit the plane")
    extended = np.empty((height + 2 * count + 16, width), np.int16)
    extended[:count], extended[count + height:] = plane[0], plane[height - 1]
    extended[count:count + height] = plane
    return extended


cdef inline void _clip_row(uint8_t* out, const int16_t* row, int width) noexcept nogil:
    cdef int x
    for x in range(width):
        out[x] = to_byte(row[x])
