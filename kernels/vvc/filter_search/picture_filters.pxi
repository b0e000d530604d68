"""The steps of the search, for Python to take in turn."""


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
        scene.source = source.data.samples
        scene.offset = take_planes(
            self._arena, picture.width, picture.height, picture.component_count
        )
        if weights is not None:
            scene.weights = <const uint16_t*><const char*>weights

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
            filter_lines(scene.picture, apply_alf, 0, data.height, &scene.offset, &data.samples)

    def publish(self):
        publish_lines(&self.scene.picture.data.progress, self.scene.picture.data.height)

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
            offset += area * (ctu.sao[0].kind != SAO_OFF or ctu.sao[1].kind != SAO_OFF)
            filtered += area * (ctu.alf.is_on[0] or ctu.alf.is_on[1] or ctu.alf.is_on[2])
            corrected += area * (ctu.alf.corrections[0] != 0 or ctu.alf.corrections[1] != 0)
        return {"sao": offset, "alf": filtered, "ccalf": corrected}
