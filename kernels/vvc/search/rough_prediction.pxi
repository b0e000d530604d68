"""Rough inter prediction: blocks of 8-bit planes that hold every quarter-sample phase.

It only draws up short lists. It knows nothing of refinement, weights or finer vectors.
"""


ctypedef uint32_t (*ByteMeasure)(
    const uint8_t* a, ptrdiff_t a_stride, const uint8_t* b, ptrdiff_t b_stride, int width,
    int height,
) noexcept nogil
ctypedef void (*ByteBlend)(
    uint8_t* out, ptrdiff_t out_stride, const uint8_t* a, ptrdiff_t a_stride, const uint8_t* b,
    ptrdiff_t b_stride, int width, int height,
) noexcept nogil


cdef enum:
    # The uses of `search.byte_blocks`.
    BLENDED_BYTES
    TARGET_BYTES
    AFFINE_BYTES  # one for each list


cdef inline Bytes bytes_at(Bytes whole, int x, int y) noexcept nogil:
    return make_bytes(whole.samples + y * whole.stride + x, whole.stride)


cdef inline Bytes source_bytes(const Search* search) noexcept nogil:
    cdef Block block = search.blank.site.block
    return bytes_at(search.picture.source_bytes, block.x, block.y)


cdef inline const Phases* phases_of(
    const Search* search, const Motion* motion, int side
) noexcept nogil:
    return search.picture.references[side][motion.references[side]]


cdef inline Block _tile_of(Block block, int x, int y) noexcept nogil:
    """The kernels, and the planes' margins, take at most 64x64 samples."""
    return make_block(block.x + x, block.y + y, min(block.width, 64), min(block.height, 64))


cdef uint32_t measure_blocks(ByteMeasure measure, Bytes a, Bytes b, Block block) noexcept nogil:
    cdef Block tile = _tile_of(block, 0, 0)
    cdef uint32_t total = 0
    cdef int x, y
    for y in range(0, block.height, 64):
        for x in range(0, block.width, 64):
            total += measure(
                bytes_at(a, x, y).samples, a.stride, bytes_at(b, x, y).samples, b.stride,
                tile.width, tile.height,
            )
    return total


cdef uint32_t _measure_tiles(
    ByteMeasure measure, Bytes target, const Phases* phases, Block block, MotionVector vector
) noexcept nogil:
    cdef uint32_t total = 0
    cdef int x, y
    for y in range(0, block.height, 64):
        for x in range(0, block.width, 64):
            total += measure_displaced(
                measure, bytes_at(target, x, y), phases, _tile_of(block, x, y), vector
            )
    return total


cdef inline uint32_t measure_displaced(
    ByteMeasure measure, Bytes target, const Phases* phases, Block block, MotionVector vector
) noexcept nogil:
    if (block.width | block.height) & MAX_CTU_SIZE:
        return _measure_tiles(measure, target, phases, block, vector)
    cdef Bytes found = displaced_bytes(phases, block, vector)
    return measure(
        target.samples, target.stride, found.samples, found.stride, block.width, block.height
    )


cdef uint32_t measure_motion(
    Search* search, ByteMeasure measure, const Motion* motion
) noexcept nogil:
    cdef Block block = search.blank.site.block, tile
    cdef Bytes source = source_bytes(search), first, second
    cdef uint8_t* mean = search.byte_blocks[BLENDED_BYTES]
    cdef int side = first_list(motion), x, y
    cdef uint32_t total = 0
    if not is_bi(motion):
        return measure_displaced(
            measure, source, phases_of(search, motion, side), block, motion.vectors[side]
        )
    for y in range(0, block.height, 64):
        for x in range(0, block.width, 64):
            tile = _tile_of(block, x, y)
            first = displaced_bytes(phases_of(search, motion, 0), tile, motion.vectors[0])
            second = displaced_bytes(phases_of(search, motion, 1), tile, motion.vectors[1])
            dsp.byte_average(
                mean, tile.width, first.samples, first.stride, second.samples, second.stride,
                tile.width, tile.height,
            )
            total += measure(
                bytes_at(source, x, y).samples, source.stride, mean, tile.width, tile.width,
                tile.height,
            )
    return total


cdef Bytes mirrored_target(
    Search* search, const Motion* motion, int side, const uint8_t* packed
) noexcept nogil:
    """What the other list must predict, given this list's vector, or else its packed prediction."""
    cdef Block block = search.blank.site.block, tile
    cdef Bytes source = source_bytes(search), own
    cdef uint8_t* out = search.byte_blocks[TARGET_BYTES]
    cdef int x, y
    for y in range(0, block.height, 64):
        for x in range(0, block.width, 64):
            tile = _tile_of(block, x, y)
            if packed == NULL:
                own = displaced_bytes(phases_of(search, motion, side), tile, motion.vectors[side])
            else:
                own = bytes_at(make_bytes(packed, block.width), x, y)
            dsp.byte_mirror(
                out + y * block.width + x, block.width, bytes_at(source, x, y).samples,
                source.stride, own.samples, own.stride, tile.width, tile.height,
            )
    return make_bytes(out, block.width)


cdef inline Cost rough_cost(const Search* search, uint32_t difference) noexcept nogil:
    return difference * search.prices.byte_worth >> 8


cdef inline Cost rough_estimate(Search* search, CodingUnit* cu) noexcept nogil:
    """The rough SATD of a CU with uniform motion, and its bits."""
    cdef Cost estimate = prediction_bits(search, cu) + rough_cost(
        search, measure_motion(search, dsp.byte_satd, &cu.motion)
    )
    search.least_rough = min(search.least_rough, estimate)
    return estimate
