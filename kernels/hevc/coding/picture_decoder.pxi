"""Decodes a picture's slice segments, with their tiles and wavefronts (7.3.8.1 and 9.3.1)."""


cdef inline Ctu* _ctu_in_order(const PictureContext* picture, int order) noexcept nogil:
    return &picture.ctus[picture.raster_addresses[order]]


cdef inline bint _starts_tile(const PictureContext* picture, const Ctu* ctu) noexcept nogil:
    return ctu.order == 0 or _ctu_in_order(picture, ctu.order - 1).tile != ctu.tile


cdef inline bint _starts_row(const Ctu* ctu) noexcept nogil:
    return ctu.x == 0 or (ctu - 1).tile != ctu.tile


cdef inline bint _is_rightmost(const PictureContext* picture, const Ctu* ctu) noexcept nogil:
    return (ctu.x >> picture.parameters.log2_ctu_size) == picture.ctu_columns - 1


cdef inline bint _starts_wavefront(const PictureContext* picture, const Ctu* ctu) noexcept nogil:
    return picture.parameters.entropy_coding_sync_enabled_flag and _starts_row(ctu)


cdef class PictureDecoder:
    cdef PictureState state
    cdef CtuDecoder decoder
    cdef Models wavefront_models
    cdef int next_order
    cdef RowProgress progress  # None unless it goes by rows
    cdef RowFilters filters
    cdef tuple awaited
    cdef readonly BlockLog log
    cdef readonly SampleLog samples

    def __init__(
        self, PictureState state not None, *, bint keeps_log=False, bint keeps_samples=False
    ):
        cdef const PictureContext* picture = &state.context
        self.state = state
        if keeps_samples:
            count = picture.data.component_count
            bit_depth = max(bit_depth_of(picture, 0), bit_depth_of(picture, count - 1))
            self.samples = SampleLog(picture.data.width, picture.data.height, count, bit_depth)
            self.decoder.kept = &self.samples.kept
        if keeps_log:
            self.log = BlockLog(state.context.data.width, state.context.data.height, TOOL_WORDS)
            self.decoder.log = &self.log.log

    def go_by_rows(self, RowProgress progress not None, awaited):
        cdef PictureContext* picture = &self.state.context
        cdef AwaitedRows* rows = &self.decoder.awaited
        cdef RowProgress other
        cdef int component
        self.progress, self.awaited = progress, tuple(awaited)
        rows.pictures = <Rows**>self.state._arena.take(len(self.awaited) * sizeof(Rows*))
        rows.count = rows.ready_lines = 0
        for other in self.awaited:
            rows.pictures[rows.count] = &other.rows
            rows.count += 1
        for component in range(picture.data.component_count):
            self.filters.strips[component] = new_strip(picture, component, self.state._arena)
        self.filters.rows = &progress.rows

    def decode_slice_segment(self, SliceParameters parameters, references, bytes data not None):
        cdef PictureContext* picture = &self.state.context
        cdef BinSource* source = &self.decoder.source
        if (
            self.next_order == picture.ctu_count
            or parameters.slice_segment_address != picture.raster_addresses[self.next_order]
        ):
            raise ValueError("a slice segment is missing or out of order")
        if not parameters.dependent_slice_segment_flag:
            self.decoder.context = self.state.begin_slice(parameters, references)
            reset_models(&source.models, self.decoder.context)
            restart_qp(&self.decoder.qp, parameters.slice_qp)
        elif self.decoder.context == NULL:
            raise ValueError("the picture starts with a dependent slice segment")
        source.data, source.size, source.fault = data, len(data), NULL
        with nogil:
            self._decode_ctus()
        if source.fault != NULL:
            raise ValueError(source.fault.decode())
        if self.log is not None:
            log_slice_end(self.decoder.log, source.size)

    def finish(self):
        cdef PictureContext* picture = &self.state.context
        if self.next_order < picture.ctu_count:
            raise ValueError("a slice segment is missing")
        if self.filters.rows != NULL:
            # Rows are left over only for a caller that carries on after a fault, as a fuzzer does.
            filter_rows(picture, &self.filters, picture.ctu_count // picture.ctu_columns)
            return
        if self.samples is not None:
            self.samples.end_prediction(&picture.data.samples)
            self.samples.keep_stage("before_deblocking", &picture.data.samples)
        with nogil:
            deblock_picture(picture)
            store_motion(picture)
        if self.samples is not None:
            self.samples.keep_stage("before_sao", &picture.data.samples)
        apply_sao(picture)
        with nogil:
            extend_borders(picture.data)

    def ctu_bits(self):
        cdef const PictureContext* picture = &self.state.context
        bits = np.empty((picture.ctu_count // picture.ctu_columns, picture.ctu_columns), np.int64)
        cdef int64_t[:, ::1] cells = bits
        cdef int address
        for address in range(picture.ctu_count):
            (&cells[0, 0])[address] = picture.ctus[address].bits
        return bits

    def ctu_filters(self):
        cdef const PictureContext* picture = &self.state.context
        kinds = [
            picture.ctus[address].sao.components[0].kind for address in range(picture.ctu_count)
        ]
        return (np.array(kinds, np.uint8).reshape(-1, picture.ctu_columns),)

    cdef void _start_substream(self, const Ctu* ctu) noexcept nogil:
        cdef int size = 1 << self.state.context.parameters.log2_ctu_size
        restart_qp(&self.decoder.qp, self.decoder.context.parameters.slice_qp)
        if is_available(self.decoder.context, ctu.x, ctu.y, ctu.x + size, ctu.y - size):
            self.decoder.source.models = self.wavefront_models
        else:
            reset_models(&self.decoder.source.models, self.decoder.context)

    cdef void _decode_ctus(self) noexcept nogil:
        cdef PictureContext* picture = &self.state.context
        cdef BinSource* source = &self.decoder.source
        cdef int first_order = self.next_order, shift = picture.parameters.log2_ctu_size
        cdef bint is_last = False
        cdef Ctu* ctu
        cdef int64_t counted = 0
        start_source(source, 0)
        while not is_last and source.fault == NULL:
            if self.next_order == picture.ctu_count:
                report_fault(source, "the slice data runs on past the picture's end")
                return
            ctu = _ctu_in_order(picture, self.next_order)
            # For the collocated motion. The last row thus also outlasts every awaited picture.
            if not await_line(&self.decoder, ctu.y + (1 << shift) - 1):
                return
            if _starts_tile(picture, ctu) or _starts_wavefront(picture, ctu):
                if ctu.order != first_order:
                    if not get_terminate(source):
                        report_fault(source, "a tile or wavefront lacks its end mark")
                    start_source(source, next_whole_byte(source))
                self._start_substream(ctu)
            if ctu.order == self.decoder.context.first_order or _starts_row(ctu):
                restart_history(&self.decoder.history)
            ctu.slice = self.decoder.context
            charge(self.decoder.log, source, ENDING_SYNTAX)
            read_sao(source, ctu.slice, ctu)
            charge(self.decoder.log, source, SAO_SYNTAX)
            decode_quadtree(&self.decoder, ctu.x, ctu.y, shift)
            if ctu.x and _starts_wavefront(picture, ctu - 1):
                self.wavefront_models = source.models
            self.next_order += 1
            is_last = get_terminate(source)
            ctu.bits, counted = bits_read(source) - counted, bits_read(source)
            if next_whole_byte(source) > source.size:
                report_fault(source, "the slice data ends early")
            if self.filters.rows != NULL and source.fault == NULL and _is_rightmost(picture, ctu):
                filter_rows(picture, &self.filters, (ctu.y >> shift) + 1)
