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
    FILTER_MODELS = SAO_TYPE_IDX + 1  # those of ALF and SAO come first
    RAREST = 384  # in 32768ths: the arithmetic coder gives no value a smaller chance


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
    Model first_models[MODEL_COUNT]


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
    # Follows the filters' probability models through the CTUs, to price their syntax.
    Model models[FILTER_MODELS]
    BinRates rates


cdef void update_rates(Meter* meter) noexcept nogil:
    cdef int index, chance
    for index in range(FILTER_MODELS):
        chance = clip(chance_of_one(&meter.models[index]), RAREST, 32768 - RAREST)
        meter.rates.bins[index][0] = rate_of_chance(32768 - chance)
        meter.rates.bins[index][1] = rate_of_chance(chance)


cdef void start_meter(Meter* meter, const Scene* scene) noexcept nogil:
    memcpy(meter.models, scene.first_models, sizeof(meter.models))
    update_rates(meter)


cdef inline BinCoder adapting_coder(Meter* meter) noexcept nogil:
    return BinCoder(NULL, 0, &meter.models[0], NULL)
