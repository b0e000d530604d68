"""Matches each pixel of one picture with the most similar one nearby in another, for IV-PSNR.

A candidate's rank is its error, with its place in the window as the lowest digits. One minimum then
finds the winner and settles ties, which compilers turn into vector code for any CPU if the ranks
are floating-point numbers. They are exact: a band whose ranks outgrow a float is done in doubles.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint16_t

ctypedef fused Rank:
    float
    double

cdef enum:
    REACH = 2
    SIDE = 2 * REACH + 1
    PLACES = 32  # the power of two that holds a window's SIDE * SIDE
    LUMA_WEIGHT = 4
    RANK_STEPS = PLACES * LUMA_WEIGHT  # to one unit of squared luma error
    FLOAT_STEPS = 1 << 24

# A band is the two rows of luma that share a row of chroma. These are the lines of its scratch.
cdef enum:
    CHROMA_ROWS = 3
    SEARCHED_Y = 0
    SEARCHED_U = SEARCHED_Y + SIDE + 1
    SEARCHED_V = SEARCHED_U + CHROMA_ROWS
    PROBE_Y = SEARCHED_V + CHROMA_ROWS
    PROBE_U = PROBE_Y + 1
    PROBE_V = PROBE_U + 1
    CHROMA_RANKS = PROBE_V + 1
    BEST = CHROMA_RANKS + CHROMA_ROWS * SIDE
    LINES = BEST + 1

cdef struct Picture:
    const uint16_t* planes[3]
    int offsets[3]
    Py_ssize_t width
    Py_ssize_t height

cdef struct Errors:
    int64_t y
    int64_t u
    int64_t v


def best_match_errors(probe, searched, offsets):
    height, width = probe[0].shape
    cdef Picture first = as_picture(probe, offsets, width, height)
    cdef Picture second = as_picture(searched, (0, 0, 0), width, height)
    cdef float[:, ::1] narrow = np.empty((LINES, width + 2 * REACH), np.float32)
    cdef double[:, ::1] wide = np.empty((LINES, width + 2 * REACH), np.float64)
    cdef Errors total = Errors(0, 0, 0), band
    cdef Py_ssize_t chroma_row
    with nogil:
        for chroma_row in range((first.height + 1) // 2):
            if not match_band(&first, &second, chroma_row, &narrow[0, 0], &band):
                match_band(&first, &second, chroma_row, &wide[0, 0], &band)
            total = Errors(total.y + band.y, total.u + band.u, total.v + band.v)
    return total.y, total.u, total.v


cdef Picture as_picture(planes, offsets, Py_ssize_t width, Py_ssize_t height):
    cdef Picture picture
    cdef const uint16_t[:, ::1] samples
    chroma = (height + 1) // 2, (width + 1) // 2
    if [plane.shape for plane in planes] != [(height, width), chroma, chroma] or 0 in chroma:
        raise ValueError("expected two 4:2:0 pictures of one size")
    picture.width, picture.height = width, height
    for index in range(3):
        samples = planes[index]
        picture.planes[index], picture.offsets[index] = &samples[0, 0], offsets[index]
    return picture


cdef bint match_band(
    const Picture* probe, const Picture* searched, Py_ssize_t chroma_row, Rank* lines, Errors* sums
) noexcept nogil:
    """Sums the errors of a band, and returns whether a float holds all its winners' ranks."""
    cdef Py_ssize_t width = probe.width, stride = width + 2 * REACH, top = 2 * chroma_row
    cdef int row, plane
    cdef bint fits_float = True
    for row in range(SIDE + 1):
        load_line(searched, 0, top - REACH + row, lines + (SEARCHED_Y + row) * stride)
    for plane in range(2):
        load_line(probe, 1 + plane, top, lines + (PROBE_U + plane) * stride)
        for row in range(CHROMA_ROWS):
            load_line(
                searched,
                1 + plane,
                top - REACH + 2 * row,
                lines + (SEARCHED_U + plane * CHROMA_ROWS + row) * stride,
            )
    rank_chroma(lines, width)
    sums[0] = Errors(0, 0, 0)
    for row in range(min(2, probe.height - top)):
        load_line(probe, 0, top + row, lines + PROBE_Y * stride)
        find_best(lines, width, row)
        fits_float &= add_errors(lines, width, row, sums)
    return fits_float


cdef void load_line(const Picture* picture, int plane, Py_ssize_t y, Rank* line) noexcept nogil:
    """A plane's samples on luma row `y`, one for each pixel, between margins of REACH."""
    cdef Py_ssize_t x, width = picture.width, chroma_width = (width + 1) // 2
    cdef int offset = picture.offsets[plane]
    cdef const uint16_t* samples
    y = min(max(y, 0), picture.height - 1)
    line += REACH
    if plane == 0:
        samples = picture.planes[0] + y * width
        for x in range(width):
            line[x] = samples[x] + offset
    else:
        samples = picture.planes[plane] + y // 2 * chroma_width
        for x in range(chroma_width):
            line[2 * x] = line[2 * x + 1] = samples[x] + offset
    for x in range(REACH):
        line[-1 - x], line[width + x] = line[0], line[width - 1]


cdef void rank_chroma(Rank* lines, Py_ssize_t width) noexcept nogil:
    """The part of each candidate's rank that both rows of the band share."""
    cdef Py_ssize_t x, stride = width + 2 * REACH
    cdef const Rank* probe_u = lines + PROBE_U * stride + REACH
    cdef const Rank* probe_v = lines + PROBE_V * stride + REACH
    cdef const Rank* searched_u
    cdef const Rank* searched_v
    cdef Rank* ranks
    cdef Rank u, v, place, weight = 1.0 / <double>LUMA_WEIGHT
    cdef int row, column
    for row in range(CHROMA_ROWS):
        for column in range(SIDE):
            searched_u = lines + (SEARCHED_U + row) * stride + column
            searched_v = lines + (SEARCHED_V + row) * stride + column
            ranks = lines + (CHROMA_RANKS + row * SIDE + column) * stride
            place = column / <double>RANK_STEPS
            for x in range(width):
                u, v = probe_u[x] - searched_u[x], probe_v[x] - searched_v[x]
                ranks[x] = (u * u + v * v) * weight + place


cdef void find_best(Rank* lines, Py_ssize_t width, int band_row) noexcept nogil:
    cdef Py_ssize_t x, stride = width + 2 * REACH
    cdef const Rank* probe = lines + PROBE_Y * stride + REACH
    cdef Rank* best = lines + BEST * stride
    cdef const Rank* searched
    cdef const Rank* chroma
    cdef Rank least, place
    cdef int row, column
    for x in range(width):
        best[x] = INFINITY
    for row in range(SIDE):
        searched = lines + (SEARCHED_Y + band_row + row) * stride
        chroma = lines + (CHROMA_RANKS + (band_row + row) // 2 * SIDE) * stride
        place = row * SIDE / <double>RANK_STEPS
        for x in range(width):
            least = squared(probe[x] - searched[x]) + chroma[x]
            for column in range(1, SIDE):
                least = min(
                    least, squared(probe[x] - searched[x + column]) + chroma[column * stride + x]
                )
            best[x] = min(best[x], least + place)


cdef bint add_errors(
    const Rank* lines, Py_ssize_t width, int band_row, Errors* sums
) noexcept nogil:
    """Adds the errors of a row's winners, and returns whether a float holds their ranks."""
    cdef Py_ssize_t x, stride = width + 2 * REACH
    cdef Py_ssize_t luma_at[PLACES]
    cdef Py_ssize_t chroma_at[PLACES]
    cdef int64_t rank, luma, u, all_ranks = 0, weighted_sum = 0, luma_sum = 0, u_sum = 0
    cdef int place, row, column
    for place in range(PLACES):
        # A rank that was rounded may name a place beyond the window.
        row, column = band_row + min(place // SIDE, SIDE - 1), place % SIDE
        luma_at[place] = (SEARCHED_Y + row) * stride + column
        chroma_at[place] = (SEARCHED_U + row // 2) * stride + column
    for x in range(width):
        rank = <int64_t>(lines[BEST * stride + x] * <Rank>RANK_STEPS)
        place = rank & (PLACES - 1)
        luma = <int64_t>(lines[PROBE_Y * stride + REACH + x] - lines[luma_at[place] + x])
        u = <int64_t>(lines[PROBE_U * stride + REACH + x] - lines[chroma_at[place] + x])
        all_ranks |= rank
        weighted_sum += rank - place
        luma_sum += luma * luma
        u_sum += u * u
    sums.y += luma_sum
    sums.u += u_sum
    sums.v += weighted_sum // PLACES - LUMA_WEIGHT * luma_sum - u_sum
    return all_ranks < FLOAT_STEPS


cdef inline Rank squared(Rank value) noexcept nogil:
    return value * value
