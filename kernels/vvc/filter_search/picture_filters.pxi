"""The steps of the search, for Python to take in turn."""


cdef inline const AlfData* _data_of(FilterSet filters) noexcept:
    return NULL if filters is None else &filters.data


cdef class FilterSearch:
    cdef PictureState state
    cdef SourcePicture source
    cdef bytes weights
    cdef Arena _arena
    cdef Scene scene

    def __init__(self, PictureState state not None, SourcePicture source not None, bytes weights):
        cdef Scene* scene = &self.scene
        cdef const PictureData* picture = state.context.data
        if (source.data.width, source.data.height, source.data.component_count) != (
            picture.width, picture.height, picture.component_count
        ):
            raise ValueError("the source is of another size than the picture")
        if weights is not None and len(weights) != 2 * (picture.width >> 3) * (picture.height >> 3):
            raise ValueError("there must be one weight for each 8x8 block")
        if state.context.ctus[0].slice == NULL:
            raise ValueError("the picture has not been coded")
        self.state, self.source, self.weights, self._arena = state, source, weights, Arena()
        scene.picture, scene.context = &state.context, <SliceContext*>state.context.ctus[0].slice
        scene.ctu_count = state.context.ctu_columns * state.context.ctu_rows
        reset_models(scene.first_models, scene.context)
        scene.source = source.data.samples
        scene.offset = take_planes(
            self._arena, picture.width, picture.height, picture.component_count
        )
        scene.classes = <uint8_t*>self._arena.take(
            <size_t>scene.ctu_count * (ctu_size(scene.context) >> 2) * CLASS_STRIDE
        )
        scene.fixed_sets = <uint8_t*>self._arena.take(scene.ctu_count)
        scene.batch = <Batch*>self._arena.take(sizeof(Batch))
        if weights is not None:
            scene.weights = <const uint16_t*><const char*>weights

    @property
    def ctu_count(self):
        return self.scene.ctu_count

    def set_lambdas(self, lambdas_q16):
        cdef int component
        for component in range(3):
            price = lambdas_q16[component] << 2 * (self.scene.picture.data.bit_depth - 8)
            self.scene.worths[component] = min(
                max((<object>ONE_BIT << WORTH_SHIFT + 16) // max(price, 1), 1), INT32_MAX
            )

    def deblock(self):
        with nogil:
            deblock_picture(self.scene.picture)

    def choose_offsets(self):
        cdef Arena arena = Arena()
        cdef SaoBlock* blocks = <SaoBlock*>arena.take((self.scene.ctu_count + 1) * sizeof(SaoBlock))
        with nogil:
            search_sao(&self.scene, blocks)
        return tuple([bool(self.scene.context.parameters.uses_sao[kind]) for kind in range(2)])

    def apply_offsets(self):
        cdef const Scene* scene = &self.scene
        cdef const PictureData* data = scene.picture.data
        with nogil:
            filter_lines(scene.picture, apply_sao, 0, data.height, &data.samples, &scene.offset)

    def classify(self):
        changes = np.zeros((1, self.scene.ctu_count), np.int64)
        cdef Cost[:, ::1] rows = changes
        with nogil:
            classify_luma(&self.scene, &rows[0, 0])
        return changes

    def measure(self, int part, FilterSet filters not None):
        changes = np.zeros((candidate_count(&filters.data, part), self.scene.ctu_count), np.int64)
        cdef Cost[:, ::1] rows = changes
        with nogil:
            measure_filters(&self.scene, part, &filters.data, &rows[0, 0])
        return changes

    def choose(self, int part, const Cost[:, ::1] changes not None):
        options = np.zeros(self.scene.ctu_count, np.uint8)
        cdef uint8_t[::1] chosen = options
        cdef Cost cost
        if changes.shape[1] != self.scene.ctu_count:
            raise ValueError("there must be one change for each CTU")
        with nogil:
            cost = choose_options(&self.scene, part, &changes[0, 0], changes.shape[0], &chosen[0])
        return cost, options

    def apply_alf(self, options, sets):
        cdef SliceContext* context = self.scene.context
        cdef const uint8_t[::1] chosen
        cdef int part, address, index
        self.state._kept.append(sets)
        context.luma_filter_count = len(sets.luma_filters)
        for index in range(context.luma_filter_count):
            context.luma_filters[index] = _data_of(sets.luma_filters[index])
        context.chroma_filters = _data_of(sets.chroma_filters)
        for index in range(2):
            context.corrections[index] = _data_of(sets.corrections[index])
        for part in range(PART_COUNT):
            chosen = options.get(part)
            if part < CB_CORRECTION:
                context.parameters.uses_alf[part] = chosen is not None
            for address in range(self.scene.ctu_count):
                set_option(&self.scene, address, part, 0 if chosen is None else chosen[address])
        with nogil:
            filter_picture(&self.scene)

    def tool_samples(self, int width, int height):
        cdef int64_t offset = 0, filtered = 0, corrected = 0, area
        cdef Patch patch
        cdef const Ctu* ctu
        cdef int address
        for address in range(self.scene.ctu_count):
            patch = patch_of(&self.scene, address)
            ctu = patch.ctu
            area = max(min(patch.whole.right, width) - patch.whole.left, 0)
            area *= max(min(patch.whole.bottom, height) - patch.whole.top, 0)
            offset += area * (ctu.sao[0].kind != SAO_OFF)
            filtered += area * ctu.alf.is_on[0]
            corrected += area * (ctu.alf.corrections[0] != 0 or ctu.alf.corrections[1] != 0)
        return {"sao": offset, "alf": filtered, "ccalf": corrected}
