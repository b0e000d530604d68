"""Gathers the sums to which filters are fitted, from the 4x4 blocks of a CTU."""


cdef enum:
    # The parts of ALF, which are chosen one by one. The first three are also the components.
    LUMA_PART
    CB_PART
    CR_PART
    CB_CORRECTION
    CR_CORRECTION
    PART_COUNT


cdef enum:
    BATCH = 16 * 16  # samples, so that all their features stay in the first cache
    BATCH_STRIDE = BATCH + 16
    MOST_BLOCKS = CLASS_STRIDE * CLASS_STRIDE
    OCTAVES = 16  # of weights. Blocks within one count alike.
    NO_BLOCK = -1


cdef struct Batch:
    int16_t centres[BATCH_STRIDE]
    int16_t neighbours[MOST_TAPS][2][BATCH_STRIDE]
    int16_t rows[MOST_ROWS][BATCH_STRIDE]
    int64_t sums[MOST_ROWS * MOST_ROWS]
    int length


cdef struct CtuView:
    # One part of ALF in one CTU. The planes start at its corner.
    int part
    int component
    Bounds area  # in luma samples
    int width  # this and `height`: in the component's samples
    int height
    int boundary  # the row of `input` that no tap crosses
    Plane input  # what the taps read
    Plane before  # what the filter's output is added to
    Plane source
    const uint8_t* classes


cdef inline int component_of(int part) noexcept nogil:
    return part - 2 if part >= CB_CORRECTION else part


cdef inline Shape shape_of(int part, bint clips) noexcept nogil:
    if part >= CB_CORRECTION:
        return Shape(7, 1, True)
    return Shape(MOST_TAPS if part == LUMA_PART else 6, CLIP_LEVELS if clips else 1, False)


cdef inline uint8_t* classes_of(const Scene* scene, int address) noexcept nogil:
    return scene.classes + <size_t>address * (ctu_size(scene.context) >> 2) * CLASS_STRIDE


cdef CtuView view_of(const Scene* scene, int address, int part, Sample* spare) noexcept nogil:
    """`spare` has room for ALF_AREA samples. CC-ALF's view is of the picture after ALF."""
    cdef Patch patch = patch_of(scene, address)
    cdef Bounds area = patch.whole
    cdef int component = component_of(part), read = 0 if part >= CB_CORRECTION else part
    cdef CtuView view
    view.part, view.component, view.area = part, component, area
    view.width = (area.right - area.left) >> subsampling(component)
    view.height = (area.bottom - area.top) >> subsampling(component)
    view.boundary = (ctu_size(scene.context) - LINES_HELD_BACK) >> subsampling(read)
    view.input = view.before = alf_source(&patch, read, spare)
    if part >= CB_CORRECTION:
        view.before = component_at(patch.out, component, area.left, area.top)
    view.source = component_at(&scene.source, component, area.left, area.top)
    view.classes = classes_of(scene, address)
    return view


cdef inline void _copy_block(int16_t* out, const Sample* samples, ptrdiff_t stride) noexcept nogil:
    cdef int row
    for row in range(4):
        memcpy(out + 4 * row, samples + row * stride, 4 * sizeof(Sample))


cdef void _load_near_boundary(
    Batch* batch, const CtuView* view, int x, int y, const int8_t* place, int tap
) noexcept nogil:
    cdef const Sample* centre
    cdef ptrdiff_t step
    cdef int row, reach, at
    for row in range(4):
        centre, at = plane_at(view.input, x, y + row).samples, batch.length + 4 * row
        reach = alf_reach(y + row, view.boundary)
        # Next to the boundary a filter has an eighth of its strength, which counts as none.
        step = place[0] + min(place[1], reach) * view.input.stride if reach else 0
        memcpy(&batch.neighbours[tap][0][at], centre + step, 4 * sizeof(Sample))
        memcpy(&batch.neighbours[tap][1][at], centre - step, 4 * sizeof(Sample))


cdef inline void _load_own_taps(
    Batch* batch, const CtuView* view, int x, int y, const int8_t* places, int taps, int turn
) noexcept nogil:
    """Loads the samples round a block of luma or chroma, in the order of its class's filter."""
    cdef const Sample* corner = plane_at(view.input, x, y).samples
    cdef ptrdiff_t stride = view.input.stride, step
    cdef int at = batch.length, index, tap
    cdef bint is_near = y - 3 < view.boundary < y + 7
    _copy_block(&batch.centres[at], corner, stride)
    for index in range(taps):
        tap, step = TAP_ORDERS[turn][index], places[2 * index] + places[2 * index + 1] * stride
        if is_near:
            _load_near_boundary(batch, view, x, y, &places[2 * index], tap)
        else:
            _copy_block(&batch.neighbours[tap][0][at], corner + step, stride)
            _copy_block(&batch.neighbours[tap][1][at], corner - step, stride)


cdef inline void _load_luma_taps(Batch* batch, const CtuView* view, int x, int y) noexcept nogil:
    """Loads CC-ALF's features of a chroma block."""
    cdef const Sample* centre
    cdef ptrdiff_t step
    cdef int row, tap, reach, i, at
    for row in range(4):
        centre, at = plane_at(view.input, 2 * x, 2 * (y + row)).samples, batch.length + 4 * row
        reach = alf_reach(2 * (y + row), view.boundary)
        for tap in range(7):
            step = clip(ALF_ACROSS_PLACES[tap][1], -reach, reach) * view.input.stride
            step += ALF_ACROSS_PLACES[tap][0]
            for i in range(4):
                batch.rows[tap][at + i] = centre[2 * i + step] - centre[2 * i]


cdef void _load_block(Batch* batch, const CtuView* view, Shape shape, int block) noexcept nogil:
    cdef int x = 4 * (block % CLASS_STRIDE), y = 4 * (block // CLASS_STRIDE), row, i
    cdef int16_t* errors = &batch.rows[row_count(shape) - 1][batch.length]
    cdef Plane source = plane_at(view.source, x, y), before = plane_at(view.before, x, y)
    if view.part == LUMA_PART:
        _load_own_taps(batch, view, x, y, ALF_LUMA_PLACES[0], MOST_TAPS, view.classes[block] & 3)
    elif view.part < CB_CORRECTION:
        _load_own_taps(batch, view, x, y, ALF_CHROMA_PLACES[0], 6, 0)
    else:
        _load_luma_taps(batch, view, x, y)
    for row in range(4):
        for i in range(4):
            errors[4 * row + i] = (
                source.samples[row * source.stride + i] - before.samples[row * before.stride + i]
            )
    batch.length += 16


cdef void _clip_features(
    int16_t* out, const int16_t* centres, const int16_t* ahead, const int16_t* behind, int length,
    int16_t limit,
) noexcept nogil:
    # All values keep to 16 bits, so that the compiler makes vectors of them.
    cdef int16_t one, other, lowest = -limit
    cdef int i
    for i in range(length):
        one, other = ahead[i] - centres[i], behind[i] - centres[i]
        one, other = min(one, limit), min(other, limit)
        one, other = max(one, lowest), max(other, lowest)
        out[i] = one + other


cdef void _empty_batch(Batch* batch, Shape shape, int bit_depth) noexcept nogil:
    cdef int tap, level
    for tap in range(0 if shape.has_powers_of_two else shape.taps):
        for level in range(shape.levels):
            _clip_features(
                batch.rows[level * shape.taps + tap], batch.centres, batch.neighbours[tap][0],
                batch.neighbours[tap][1], batch.length, 1 << (bit_depth - LIMIT_SHIFTS[level]),
            )
    dsp.vvc.correlate(batch.sums, batch.rows[0], BATCH_STRIDE, row_count(shape), batch.length)
    batch.length = 0


cdef inline int _block_weight(const Scene* scene, const CtuView* view, int block) noexcept nogil:
    cdef int side = 4 << subsampling(view.component)
    return weight_at(
        scene, view.area.left + block % CLASS_STRIDE * side,
        view.area.top + block // CLASS_STRIDE * side,
    )


cdef void _gather_chain(
    const Scene* scene, const CtuView* view, Shape shape, const int16_t* links, int block,
    int sign, int64_t* sums,
) noexcept nogil:
    cdef Batch* batch = scene.batch
    cdef int rows = row_count(shape), weight = 0, count = 0, i, j
    while block != NO_BLOCK:
        _load_block(batch, view, shape, block)
        weight += _block_weight(scene, view, block)
        count += 1
        block = links[block]
        if batch.length == BATCH or block == NO_BLOCK:
            _empty_batch(batch, shape, scene.picture.data.bit_depth)
    weight //= count
    for i in range(rows):
        for j in range(i * rows + i, (i + 1) * rows):
            sums[j] += sign * (batch.sums[j] * weight >> WEIGHT_SHIFT)
            batch.sums[j] = 0


cdef void gather_sums(
    const Scene* scene, const CtuView* view, Shape shape, int sign, int64_t* sums
) noexcept nogil:
    """Adds a CTU's sums, or with -1 takes them away. Luma has sums for each class."""
    cdef int16_t[ALF_CLASSES * OCTAVES] firsts
    cdef int16_t[MOST_BLOCKS] links  # chain the blocks of one class and octave
    cdef int x, y, block, chain, chain_count = OCTAVES * (1 if view.part else ALF_CLASSES)
    for chain in range(chain_count):
        firsts[chain] = NO_BLOCK
    for y in range(view.height >> 2):
        for x in range(view.width >> 2):
            block = y * CLASS_STRIDE + x
            chain = floor_log2(_block_weight(scene, view, block) | 1)
            if view.part == LUMA_PART:
                chain += OCTAVES * (view.classes[block] >> 2)
            links[block], firsts[chain] = firsts[chain], block
    for chain in range(chain_count):
        if firsts[chain] != NO_BLOCK:
            _gather_chain(
                scene, view, shape, links, firsts[chain], sign,
                sums + chain // OCTAVES * sum_count(shape),
            )
