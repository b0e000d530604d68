"""What every filter's search knows of the picture, and how it prices errors and bits."""


cdef extern from * nogil:
    """
    static inline int64_t scaled(int64_t value, int64_t factor, int shift) {
        return (int64_t)((__int128)value * factor >> shift);
    }
    static inline int bit_length(int64_t value) { return 64 - __builtin_clzll(value); }
    """
    int bit_length(int64_t value) noexcept  # of a positive value
    int64_t scaled(int64_t value, int64_t factor, int shift) noexcept


cdef enum:
    WEIGHT_SHIFT = 8
    UNIT_WEIGHT = 1 << WEIGHT_SHIFT


cdef struct Scene:
    PictureContext* picture
    SliceContext* context
    int ctu_count
    Window source
    Window offset  # the picture after SAO
    const uint16_t* weights  # of each 8x8 block, or NULL
    int64_t worths[3]  # by component
    uint8_t* classes  # ALF's, of each CTU's 4x4 blocks
    uint8_t* fixed_sets  # the best one for each CTU
    Batch* batch


cdef Patch patch_of(const Scene* scene, int address) noexcept nogil:
    """A whole CTU, as ALF sees it."""
    cdef const PictureContext* picture = scene.picture
    cdef int size = ctu_size(scene.context)
    cdef int x = address % picture.ctu_columns * size, y = address // picture.ctu_columns * size
    cdef Bounds whole = Bounds(
        x, y, min(x + size, picture.data.width), min(y + size, picture.data.height)
    )
    return Patch(
        picture, &picture.ctus[address], whole, whole, &scene.offset, &picture.data.samples
    )


cdef Site site_of(const Scene* scene, int address) noexcept nogil:
    """A CTU's site, as far as the filters' syntax looks: to the left and above."""
    cdef Patch patch = patch_of(scene, address)
    cdef Bounds region = patch.whole
    if region.left and (patch.ctu - 1).tile == patch.ctu.tile:
        region.left -= 1
    if region.top and (patch.ctu - scene.picture.ctu_columns).tile == patch.ctu.tile:
        region.top -= 1
    return ctu_site(scene.context, region, patch.whole.left, patch.whole.top)


cdef inline int weight_at(const Scene* scene, int x, int y) noexcept nogil:
    if scene.weights == NULL:
        return UNIT_WEIGHT
    return scene.weights[(y >> 3) * (scene.picture.data.width >> 3) + (x >> 3)]


cdef int mean_weight(const Scene* scene, Bounds area) noexcept nogil:
    cdef int total = 0, count = 0, x, y
    for y in range(area.top, area.bottom, 8):
        for x in range(area.left, area.right, 8):
            total += weight_at(scene, x, y)
            count += 1
    return total // count


cdef struct Meter:
    # Follows the probability models through the CTUs, to price the filters' syntax.
    Model models[MODEL_COUNT]
    BinRates rates
    int coded_ctus


cdef void start_meter(Meter* meter, const SliceContext* context) noexcept nogil:
    reset_models(meter.models, context)
    set_bin_rates(&meter.rates, meter.models)
    meter.coded_ctus = 0


cdef inline BinCoder adapting_coder(Meter* meter) noexcept nogil:
    return BinCoder(NULL, 0, &meter.models[0], NULL)


cdef void pass_ctu(Meter* meter) noexcept nogil:
    """Brings the rates up to date: after each of the first CTUs, and seldom once they settle."""
    meter.coded_ctus += 1
    if meter.coded_ctus < 16 or meter.coded_ctus % 8 == 0:
        set_bin_rates(&meter.rates, meter.models)
