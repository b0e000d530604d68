"""Encodes one picture as one slice: the search by CTU rows, the loop filters, and the bins.

Rows form a wavefront. Each starts from the models that the row above had after its second CTU,
and keeps two CTUs behind it. The choices are thus the same for any number of threads.
"""


cdef enum:
    VECTOR_OVERREAD = 32  # bytes past the last row; see dsp/table.h


cdef class Workspace:
    cdef Search* search
    cdef Arena _arena

    def __init__(self):
        self._arena = Arena()
        self.search = <Search*>self._arena.take(sizeof(Search))


cdef class PictureEncoder:
    cdef PictureSearch picture
    cdef PictureState state
    cdef Arena _arena
    cdef list _kept
    cdef Models* row_models
    cdef History history
    cdef PyThread_type_lock* ctu_locks  # each is held until its CTU is decided
    cdef int lock_count
    cdef int row_count

    def __init__(
        self,
        PictureState state not None,
        SliceParameters parameters,
        references,
        search_planes,
        Picture source not None,
        *,
        int64_t lambda_q16,
        Effort effort,
        bint rdoq,
        bint keeps_views_apart=False,
        bytes qp_offsets=None,
        bytes weights=None,
        wanted_tools=(),
        RenderedError rendering=None,
        Steering steering=None,
    ):
        cdef PictureContext* coded = &state.context
        cdef int address
        self.state, self._arena, self._kept = state, Arena(), [source, qp_offsets, weights]
        self.row_count = coded.ctu_count // coded.ctu_columns
        self.picture.context = state.begin_slice(parameters, references)
        self.picture.effort, self.picture.uses_rdoq = effort, rdoq
        self.picture.keeps_views_apart = keeps_views_apart
        add_named_tools(&self.picture.wanted_tools, wanted_tools)
        self.picture.rate_weight = (
            lambda_q16 << (2 * (coded.parameters.bit_depth_luma - 8)) >> (16 - LAMBDA_SHIFT)
        )
        self.picture.decisions = <Decisions*>self._arena.take(
            sizeof(Decisions) * ((coded.data.width + 63) >> 6) * ((coded.data.height + 63) >> 6),
            False,
        )
        self.row_models = <Models*>self._arena.take(sizeof(Models) * (self.row_count + 1))
        reset_models(&self.row_models[0], self.picture.context)
        for address in range(coded.ctu_count):
            coded.ctus[address].slice = self.picture.context
        self._take_source(&source.data)
        self._take_search_planes(search_planes)
        if qp_offsets is not None:
            self._take_qp_offsets(qp_offsets)
        if weights is not None:
            if len(weights) != 2 * (coded.data.width >> 3) * (coded.data.height >> 3):
                raise ValueError("the weights need one value for each 8x8 block")
            self.picture.weights = <const uint16_t*><const char*>weights
        if rendering is not None:
            self._take_rendering(rendering)
        if steering is not None:
            self._kept.append(steering)
            self.picture.course = steering.begin(
                self.picture.source_bytes, coded.data.width, coded.data.height, self.row_count,
                self.picture.rate_weight << (BIT_SHIFT - LAMBDA_SHIFT),
                <double>self.picture.rate_weight / (1 << LAMBDA_SHIFT),
            )
        self._hold_ctus()
        if self.picture.context.tools.disparity.is_derived:
            if coded.parameters.disparity_source == DISPARITY_GLOBAL:
                with nogil:
                    choose_global_disparity(&self.picture)

    def __dealloc__(self):
        cdef int address
        for address in range(self.lock_count):
            PyThread_free_lock(self.ctu_locks[address])
        free(self.ctu_locks)

    cdef int _take_source(self, const PictureData* source) except -1:
        cdef const PictureData* own = self.state.context.data
        if (source.width, source.height) != (own.width, own.height):
            raise ValueError("the source has another size than the picture")
        cdef Plane luma = source.samples.planes[0]
        cdef uint8_t* narrowed = <uint8_t*>self._arena.take(
            <size_t>own.width * own.height + VECTOR_OVERREAD
        )
        dsp.narrow(
            narrowed, own.width, luma.samples, luma.stride, own.width, own.height,
            self.state.context.parameters.bit_depth_luma,
        )
        self.picture.source = source.samples
        self.picture.source_bytes = make_bytes(narrowed, own.width)
        return 0

    cdef int _take_search_planes(self, search_planes) except -1:
        cdef SearchPlanes planes
        cdef int list_index, index
        for list_index in range(list_count(self.picture.context)):
            for index in range(self.picture.context.reference_counts[list_index]):
                planes = search_planes[list_index][index]
                self._kept.append(planes)
                self.picture.references[list_index][index] = &planes.phases
        return 0

    cdef int _take_qp_offsets(self, bytes offsets) except -1:
        cdef const PictureContext* coded = &self.state.context
        cdef int shift = coded.parameters.log2_quantization_group_size
        cdef int columns = ((coded.data.width - 1) >> shift) + 1
        cdef int rows = ((coded.data.height - 1) >> shift) + 1
        if not coded.parameters.cu_qp_delta_enabled_flag or len(offsets) != columns * rows:
            raise ValueError("QP offsets need delta QP, and one value for each group")
        self.picture.qp_offsets = <const int8_t*><const char*>offsets
        return 0

    cdef int _take_rendering(self, RenderedError rendering) except -1:
        cdef const PictureData* own = self.state.context.data
        if (rendering.model.width, rendering.model.height) != (own.width, own.height):
            raise ValueError("the rendered views have another size than the picture")
        if not self.state.context.annex.is_depth:
            raise ValueError("only 3D-HEVC's depth is judged by rendering")
        self._kept.append(rendering)
        self.picture.rendering = &rendering.model
        self.picture.rate_weight *= RENDERED_WEIGHT
        return 0

    cdef int _hold_ctus(self) except -1:
        cdef PyThread_type_lock lock
        self.ctu_locks = <PyThread_type_lock*>malloc(
            sizeof(PyThread_type_lock) * self.state.context.ctu_count
        )
        while self.lock_count < self.state.context.ctu_count:
            lock = PyThread_allocate_lock() if self.ctu_locks != NULL else NULL
            if lock == NULL:
                raise MemoryError()
            PyThread_acquire_lock(lock, WAIT_LOCK)
            self.ctu_locks[self.lock_count] = lock
            self.lock_count += 1
        return 0

    def search_row(self, int row, Workspace workspace not None):
        if not 0 <= row < self.row_count:
            raise IndexError(row)
        with nogil:
            self._search_row(row, workspace.search)

    cdef void _search_row(self, int row, Search* search) noexcept nogil:
        cdef const PictureContext* coded = &self.state.context
        cdef int column, columns = coded.ctu_columns, first = row * columns, awaited = 0
        # With these tools a row starts from the end of the one above, so rows cannot overlap.
        cdef const SliceContext* context = self.picture.context
        cdef bint is_serial = context.parameters.slice_type != SLICE_I and (
            is_on(context, TOOL_DDV) or is_on(context, TOOL_WRAPAROUND_MVP)
        )
        cdef int lead = columns if is_serial else 2
        cdef Models models
        search.picture, search.context = &self.picture, self.picture.context
        search.effort, search.previous_qp = &self.picture.effort, search.context.parameters.slice_qp
        search.prices.rate_weight, search.prices.weight = self.picture.rate_weight, 0
        search.journal = journal_of(self.picture.course, row)
        for column in range(columns):
            while row and awaited < min(column + lead, columns):
                PyThread_acquire_lock(self.ctu_locks[first - columns + awaited], WAIT_LOCK)
                awaited += 1
            if column == 0:
                models, search.history = self.row_models[row], self.history
                restart_history(&search.history)
            search_ctu(search, &coded.ctus[first + column], &models)
            if column == min(1, columns - 1):
                self.row_models[row + 1] = models
            if is_serial:
                self.history = search.history
            PyThread_release_lock(self.ctu_locks[first + column])

    def filter(self):
        cdef PictureContext* coded = &self.state.context
        with nogil:
            settle_decisions(&self.picture)
            deblock_picture(coded)
            store_motion(coded)
            if self.picture.context.parameters.slice_sao_luma_flag:
                search_sao(&self.picture)
        apply_sao(coded)
        with nogil:
            extend_borders(coded.data)

    def write(self):
        cdef SliceParameters* parameters = &self.picture.context.parameters
        if parameters.slice_ic_enabled_flag:
            settle_illumination(&self.picture)
        parameters.cabac_init_flag = False
        data = write_slice_data(&self.picture)
        if parameters.slice_type != SLICE_I:
            parameters.cabac_init_flag = True
            swapped = write_slice_data(&self.picture)
            parameters.cabac_init_flag = len(swapped) < len(data)
            if parameters.cabac_init_flag:
                data = swapped
        return data, {
            "has_luma_sao": parameters.slice_sao_luma_flag,
            "has_chroma_sao": parameters.slice_sao_chroma_flag,
            "swaps_init_values": parameters.cabac_init_flag,
            "compensates_illumination": parameters.slice_ic_enabled_flag,
            "spares_first_candidate": parameters.slice_ic_disabled_merge_zero_idx_flag,
            "global_disparity": (parameters.global_disparity_x, parameters.global_disparity_y),
        }

    def tool_samples(self, int width, int height):
        cdef const PictureData* own = self.state.context.data
        return count_tool_samples(&self.picture, min(width, own.width), min(height, own.height))

    def predicted_samples(self, int width, int height):
        cdef const PictureData* own = self.state.context.data
        return count_predicted_samples(
            self.picture.context, min(width, own.width), min(height, own.height)
        )

    def disparities(self):
        if not self.picture.context.tools.disparity.is_derived:
            return None
        values = np.frombuffer(list_disparities(&self.picture), np.int16)
        return values.reshape(-1, self.state.context.data.width >> 3, 3)
