"""Decodes a picture's slices, with their tiles and wavefronts (7.3.11.1, 9.3.1)."""


cdef class PictureDecoder:
    cdef PictureState state
    cdef Arena _arena
    cdef CtuDecoder* decoder
    cdef Model models[MODEL_COUNT]
    cdef Model wavefront_models[MODEL_COUNT]
    cdef int* decoded_ctus  # of each row
    cdef int whole_rows
    cdef FilterProgress filters
    cdef int64_t counted_bits
    cdef readonly BlockLog log
    cdef readonly SampleLog samples

    def __init__(
        self, PictureState state not None, *, bint keeps_log=False, bint keeps_samples=False
    ):
        cdef PictureContext* picture = &state.context
        self.state, self._arena = state, Arena()
        self.decoder = <CtuDecoder*>self._arena.take(sizeof(CtuDecoder), False)
        self.decoded_ctus = <int*>self._arena.take((picture.ctu_rows + 1) * sizeof(int))
        self.filters.band = state.maps.band
        prepare_decoder(self.decoder)
        self.decoder.coder.source.models, self.decoder.coder.log = self.models, NULL
        if keeps_log:
            self.log = BlockLog(picture.data.width, picture.data.height, 1)
            self.decoder.coder.log = &self.log.log
        if keeps_samples:
            self.samples = SampleLog(
                picture.data.width, picture.data.height, picture.data.component_count,
                picture.data.bit_depth,
            )
            picture.kept = &self.samples.kept
        if picture.sequence.sps_ibc_enabled_flag:
            # A damaged stream may copy samples that have not been decoded yet.
            with nogil:
                fill_with_grey(picture.data, 0)

    def decode_slice(self, SliceParameters parameters, regions, references, sets, bytes data):
        cdef BinSource* source = &self.decoder.coder.source
        cdef const PictureData* picture = self.state.context.data
        cdef int shift = self.state.context.sequence.log2_ctu_size, left, top, right, bottom
        cdef Bounds region
        self.decoder.context = self.state.begin_slice(parameters, references, sets)
        source.data, source.size, source.fault = data, len(data), NULL
        source.position = source.spare = self.counted_bits = 0
        memset(&self.decoder.qp, 0, sizeof(QpState))
        for left, top, right, bottom in regions:
            region = Bounds(
                left << shift, top << shift, min(right << shift, picture.width),
                min(bottom << shift, picture.height),
            )
            with nogil:
                self._decode_region(region)
            if source.fault != NULL:
                raise ValueError(source.fault.decode())
        if self.log is not None:
            log_slice_end(&self.log.log, source.size)

    def finish(self):
        if self.whole_rows < self.state.context.ctu_rows:
            raise ValueError("a slice is missing")
        if self.samples is not None:
            filter_by_stages(&self.state.context, self.samples)

    def ctu_bits(self):
        cdef const PictureContext* picture = &self.state.context
        bits = [picture.ctus[index].bits for index in range(picture.ctu_rows * picture.ctu_columns)]
        return np.array(bits, np.int64).reshape(-1, picture.ctu_columns)

    def ctu_filters(self):
        cdef const PictureContext* picture = &self.state.context
        cdef const Ctu* ctu
        cdef int index
        filters = []
        for index in range(picture.ctu_rows * picture.ctu_columns):
            ctu = &picture.ctus[index]
            is_corrected = ctu.alf.corrections[0] + ctu.alf.corrections[1] > 0
            is_mapped = ctu.slice != NULL and ctu.slice.mapping != NULL
            filters.append((ctu.sao[0].kind, ctu.alf.is_on[0], is_corrected, is_mapped))
        return tuple(np.array(filters, np.uint8).T.reshape(4, -1, picture.ctu_columns))

    cdef void _decode_region(self, Bounds region) noexcept nogil:
        """Decodes a slice's part of one tile."""
        cdef CtuDecoder* decoder = self.decoder
        cdef BinSource* source = &decoder.coder.source
        cdef bint has_wavefronts = decoder.context.sequence.sps_entropy_coding_sync_enabled_flag
        cdef int y = region.top, size = ctu_size(decoder.context)
        while y < region.bottom and source.fault == NULL:
            if y == region.top:
                reset_models(self.models, decoder.context)
            elif has_wavefronts:
                memcpy(self.models, self.wavefront_models, sizeof(self.models))
            if y == region.top or has_wavefronts:
                start_source(source, next_whole_byte(source))
                restart_qp(&decoder.qp, decoder.context)
            self._decode_row(region, y)
            y += size
            if (y >= region.bottom or has_wavefronts) and not get_terminate(source):
                report_fault(source, "a slice, tile or wavefront lacks its end mark")
            self._filter_whole_rows()

    cdef void _decode_row(self, Bounds region, int y) noexcept nogil:
        cdef const SliceContext* context = self.decoder.context
        cdef BinSource* source = &self.decoder.coder.source
        cdef int x = region.left
        cdef Ctu* ctu
        restart_histories(&self.decoder.histories)
        while x < region.right and source.fault == NULL:
            ctu = ctu_at(context.picture, x, y)
            decode_ctu(self.decoder, ctu, ctu_site(context, region, x, y))
            if x == region.left and context.sequence.sps_entropy_coding_sync_enabled_flag:
                memcpy(self.wavefront_models, self.models, sizeof(self.models))
            ctu.bits, self.counted_bits = bits_read(source) - self.counted_bits, bits_read(source)
            if next_whole_byte(source) > source.size:
                report_fault(source, "the slice data ends early")
            self.decoded_ctus[y >> context.sequence.log2_ctu_size] += source.fault == NULL
            x += ctu_size(context)

    cdef void _filter_whole_rows(self) noexcept nogil:
        cdef const PictureContext* picture = &self.state.context
        while self.decoded_ctus[self.whole_rows] == picture.ctu_columns:
            self.whole_rows += 1
            if picture.kept == NULL:
                filter_up_to(
                    picture, &self.filters,
                    min(self.whole_rows << picture.sequence.log2_ctu_size, picture.data.height),
                )
