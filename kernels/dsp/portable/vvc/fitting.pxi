"""The sums of products behind the encoder's least-squares fits."""


cdef void correlate(
    int64_t* sums, const int16_t* rows, ptrdiff_t stride, int count, int length
) noexcept nogil:
    cdef int i, j, start, at, part
    for i in range(count):
        for j in range(i, count):
            for start in range(0, length, 16):
                part = 0
                for at in range(16):
                    part += rows[i * stride + start + at] * rows[j * stride + start + at]
                sums[i * count + j] += part


cdef void install_vvc_fitting(VvcDsp* table) noexcept:
    table.correlate = correlate
