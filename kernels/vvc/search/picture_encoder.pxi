"""Encodes one picture as one slice: the search by CTU rows, and then the bins.

Rows form a wavefront. Each starts from the models that the row above had after its second CTU,
and keeps two CTUs behind it. The choices are thus the same for any number of threads.
"""


cdef struct Row:
    Progress progress  # in CTUs
    Model models[MODEL_COUNT]  # that it starts from


cdef struct KeptTrail:
    uint8_t* start
    size_t size


cdef class Workspace:
    cdef Search* search
    cdef Arena _arena

    def __init__(self):
        self._arena = Arena()
        self.search = <Search*>self._arena.take(sizeof(Search))


cdef int list_roots(const SliceContext* context, Site site, Node* roots) noexcept nogil:
    """A CTU's trees in coding order. A dual tree's chroma root is made once its luma is coded."""
    cdef Node root = root_node(context, site)
    if has_dual_tree(context) and site.block.width > PIPELINE_SIZE:
        return split_node(context, &root, QUAD_SPLIT, ANY_MODE, roots)
    roots[0] = root
    return 1


cdef void _decide_tree(Search* search, const Node* root, int qp, Statistics* own) noexcept nogil:
    """Searches a tree, completes its CUs, and adapts the models to them."""
    cdef Walk walk = start_walk(search.context, own.models, &search.carried, search.trail_end)
    refresh_rates(&own.rates, own.models, search.picture.uses_rdoq)
    search.statistics, search.enclosing, walk.completer = own, NULL, search
    search_node(search, root, NULL, qp, NO_COST)
    walk_tree(&walk, root)
    search.carried = walk.carried


cdef void _code_ctu(
    const SliceContext* context, Site site, Search* search, Statistics* statistics, Walk* writer
) noexcept nogil:
    """Decides each tree of a CTU, or with a `writer` writes them."""
    cdef Node[4] roots
    cdef Node root = root_node(context, site)
    cdef int index, tree, qp = context.parameters.qp
    enter_node(&writer.carried.qp if writer else &search.carried.qp, context, &root)
    if search != NULL:
        qp = planned_qp(search.picture, &root, qp)
    for index in range(list_roots(context, site, roots)):
        for tree in range(has_dual_tree(context), 1 + 2 * has_dual_tree(context)):
            root = tree_root(context, &roots[index], tree) if tree != SINGLE_TREE else roots[index]
            if writer != NULL:
                walk_tree(writer, &root)
            else:
                _decide_tree(search, &root, qp, statistics)


cdef inline Site _site_of_ctu(const SliceContext* context, int column, int row) noexcept nogil:
    cdef const PictureData* data = context.picture.data
    cdef int size = ctu_size(context)
    return ctu_site(context, Bounds(0, 0, data.width, data.height), column * size, row * size)


cdef class PictureEncoder:
    cdef PictureSearch picture
    cdef PictureState state
    cdef Arena _arena
    cdef list _kept
    cdef Row* rows
    cdef KeptTrail* trails  # by CTU
    cdef int row_count
    cdef int ctu_count

    def __init__(
        self,
        PictureState state not None,
        SliceParameters parameters,
        references,
        sets,
        search_planes,
        SourcePicture source not None,
        *,
        int64_t lambda_q16,
        Effort effort,
        bint rdoq,
        bytes qp_offsets=None,
        bytes weights=None,
        Steering steering=None,
    ):
        cdef PictureContext* coded = &state.context
        cdef int index, count = coded.ctu_columns * coded.ctu_rows
        self.state, self._arena, self._kept = state, Arena(), [source, qp_offsets, weights]
        self.picture.context = state.begin_slice(parameters, references, sets)
        self.picture.effort, self.picture.uses_rdoq = effort, rdoq
        if coded.sequence.max_tb_size < min(ctu_size(self.picture.context), MAX_TB_SIZE):
            raise ValueError("the search needs the largest transform that the CTU allows")
        self.trails = <KeptTrail*>self._arena.take(count * sizeof(KeptTrail))
        self.rows = <Row*>self._arena.take((coded.ctu_rows + 1) * sizeof(Row))
        self.ctu_count, self.row_count = count, coded.ctu_rows
        for index in range(self.row_count):
            start_progress(&self.rows[index].progress)
        for index in range(count):
            coded.ctus[index].slice = self.picture.context
        reset_models(self.rows[0].models, self.picture.context)
        set_worths(&self.picture, lambda_q16)
        self._take_search_planes(search_planes)
        self._take_weights(qp_offsets, weights)
        self._take_source(source)
        if steering is not None:
            self._kept.append(steering)
            self.picture.course = steering.begin(
                self.picture.source_bytes, coded.data.width, coded.data.height, self.row_count,
                ONE_BIT, <double>(ONE_BIT << WORTH_SHIFT) / self.picture.worths[0],
            )

    def __dealloc__(self):
        cdef int index
        for index in range(self.ctu_count):
            free(self.trails[index].start)
        for index in range(self.row_count):
            end_progress(&self.rows[index].progress)

    cdef int _take_search_planes(self, search_planes) except -1:
        cdef SearchPlanes planes
        cdef int side, index
        for side in range(list_count(self.picture.context)):
            if self.picture.context.reference_counts[side] > SEARCHED_REFERENCES:
                raise ValueError(f"a list may have at most {SEARCHED_REFERENCES} references")
            for index in range(self.picture.context.reference_counts[side]):
                planes = search_planes[side][index]
                self._kept.append(planes)
                self.picture.references[side][index] = &planes.phases
        return 0

    cdef int _take_weights(self, bytes qp_offsets, bytes weights) except -1:
        cdef const PictureContext* coded = &self.state.context
        cdef int width = coded.data.width, height = coded.data.height
        cdef int shift = group_shift(self.picture.context), size = 2 * (width >> 3) * (height >> 3)
        cdef uint16_t* derived
        if coded.parameters.pps_cu_qp_delta_enabled_flag:
            groups = (((width - 1) >> shift) + 1) * (((height - 1) >> shift) + 1)
            offsets = bytes(groups) if qp_offsets is None else qp_offsets
            if len(offsets) != groups:
                raise ValueError("the QP offsets need one value for each group")
            self._kept.append(offsets)
            self.picture.qp_offsets = <const int8_t*><const char*>offsets
        elif qp_offsets is not None:
            raise ValueError("QP offsets need delta QP")
        if weights is not None:
            if len(weights) != size:
                raise ValueError("the weights need one value for each 8x8 block")
            self.picture.weights = <const uint16_t*><const char*>weights
        elif qp_offsets is not None:
            derived = <uint16_t*>self._arena.take(size)
            weigh_by_qp(&self.picture, derived)
            self.picture.weights = derived
        return 0

    cdef int _take_source(self, SourcePicture source) except -1:
        cdef const PictureData* own = self.state.context.data
        if (source.data.width, source.data.height) != (own.width, own.height):
            raise ValueError("the source has another size than the picture")
        cdef Plane luma = source.data.samples.planes[0]
        cdef uint8_t* narrowed = <uint8_t*>self._arena.take(<size_t>own.width * own.height + 32)
        dsp.narrow(
            narrowed, own.width, luma.samples, luma.stride, own.width, own.height, own.bit_depth
        )
        self.picture.source = source.data.samples
        self.picture.source_bytes = make_bytes(narrowed, own.width)
        if self.picture.context.mapping != NULL:
            map_source(&self.picture, take_planes(self._arena, own.width, own.height, 1).planes[0])
        return 0

    def search_row(self, int row, Workspace workspace not None):
        cdef bint is_whole
        if not 0 <= row < self.row_count:
            raise IndexError(row)
        with nogil:
            is_whole = self._search_row(row, workspace.search)
            publish_lines(&self.rows[row].progress, self.state.context.ctu_columns)
        if not is_whole:
            raise MemoryError()

    cdef bint _search_row(self, int row, Search* search) noexcept nogil:
        cdef const SliceContext* context = self.picture.context
        cdef int column, columns = context.picture.ctu_columns
        # With this tool a row starts from the end of the one above, so rows cannot overlap.
        cdef bint is_serial = list_count(context) and is_on(context, TOOL_WRAPAROUND_MVP)
        cdef int lead = columns if is_serial else 2
        cdef Statistics* statistics = &search.stages[MAX_TREE_DEPTH - 1].statistics
        cdef KeptTrail* kept
        cdef Site site
        search.picture, search.context, search.effort = &self.picture, context, &self.picture.effort
        search.prices.worths[0], search.journal = 0, journal_of(self.picture.course, row)
        memset(&search.carried, 0, sizeof(CarriedState))
        restart_qp(&search.carried.qp, context)
        for column in range(columns):
            if row:
                await_lines(&self.rows[row - 1].progress, min(column + lead, columns))
            if column == 0:
                memcpy(statistics.models, self.rows[row].models, sizeof(statistics.models))
            site, search.trail_end = _site_of_ctu(context, column, row), search.trail
            forget_visits(search)
            measure_texture(search, site.block)
            if context.sequence.sps_ibc_enabled_flag:
                index_repeats(search, site.block)
            _code_ctu(context, site, search, statistics, NULL)
            kept = &self.trails[row * columns + column]
            kept.start = <uint8_t*>realloc(kept.start, search.trail_end - search.trail)
            if kept.start == NULL:
                return False
            kept.size = search.trail_end - search.trail
            memcpy(kept.start, search.trail, kept.size)
            if column == min(1, columns - 1):
                memcpy(self.rows[row + 1].models, statistics.models, sizeof(statistics.models))
            publish_lines(&self.rows[row].progress, column + 1)
        return True

    def write(self, bint cabac_init_flag):
        cdef SliceContext* context = self.picture.context
        cdef int address, columns = context.picture.ctu_columns
        cdef Model[MODEL_COUNT] models
        cdef ArithmeticEncoder encoder
        cdef CarriedState carried
        cdef Ctu* ctu
        cdef Site site
        cdef Walk walk
        if any([self.trails[address].start == NULL for address in range(self.ctu_count)]):
            raise ValueError("not every row has been searched")
        with nogil:
            context.parameters.sh_cabac_init_flag = cabac_init_flag
            reset_models(models, context)
            memset(&carried, 0, sizeof(CarriedState))
            restart_qp(&carried.qp, context)
            walk = start_walk(context, models, &carried, NULL)
            start_encoder(&encoder)
            walk.coder.encoder = &encoder
            for address in range(self.ctu_count):
                ctu = &context.picture.ctus[address]
                site = _site_of_ctu(context, address % columns, address // columns)
                code_sao(&walk.coder, context, &site, ctu)
                code_alf(&walk.coder, context, &site, &ctu.alf)
                walk.step = <Step*>self.trails[address].start
                _code_ctu(context, site, NULL, NULL, &walk)
            emit_terminate(&encoder, True)
        return finish_encoder(&encoder)

    cdef Usage _usage(self, int width, int height) noexcept nogil:
        cdef Usage usage
        cdef int address
        memset(&usage, 0, sizeof(Usage))
        for address in range(self.ctu_count):
            count_usage(
                &usage, self.trails[address].start, self.trails[address].size, width, height
            )
        return usage

    def tool_samples(self, int width, int height):
        cdef Usage usage = self._usage(width, height)
        counts = {name: usage.tools[index] for index, name in enumerate(TOOL_NAMES)}
        return counts | {"transform_skip": usage.skipped_transforms}

    def predicted_samples(self, int width, int height):
        cdef Usage usage = self._usage(width, height)
        return {"intra": usage.intra, "temporal": usage.inter, "inter_view": 0, "averaged": 0}
