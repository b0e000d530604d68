"""What is known about a picture while it is coded: its block maps, CTUs and slices."""


cdef class BlockMaps:
    def __init__(self, int width, int height):
        cdef PictureContext* maps = &self.blank
        cdef size_t cell_count = <size_t>(width >> 2) * (height >> 2)
        cdef int kind
        self._arena, self.width, self.height = Arena(), width, height
        maps.cells_per_row, maps.areas_per_row = width >> 2, (width + 15) >> 4
        maps.motion = <Motion*>self._arena.take(cell_count * sizeof(Motion))
        maps.affine_models = <AffineModel*>self._arena.take((cell_count >> 2) * sizeof(AffineModel))
        for kind in range(2):
            maps.cells[kind] = <Cell*>self._arena.take(cell_count * sizeof(Cell))
            maps.edges[kind] = <EdgeArea*>self._arena.take(
                <size_t>maps.areas_per_row * ((height + 15) >> 4) * sizeof(EdgeArea)
            )
        self.band = take_planes(self._arena, width, BAND_LINES, 3)


cdef class MatrixSet:
    cdef ScalingMatrices matrices

    def __init__(self, matrices, dc_values):
        cdef int index, place
        for index in range(28):
            for place, value in enumerate(matrices[index][:64]):
                self.matrices.values[index][place] = value
        self.matrices.dc = dc_values


cdef inline int _scale_between(int other_size, int own_size) noexcept:
    return ((<int64_t>other_size << 14) + (own_size >> 1)) // own_size


cdef int _set_reference(
    Reference* reference, const SliceContext* context, Picture picture, int distance,
    bint is_long_term, weighting,
) except -1:
    cdef const PictureData* own = context.picture.data
    cdef const Bounds* window = &picture.data.scaling_window
    cdef const Bounds* own_window = &own.scaling_window
    cdef bint has_own_size = picture.data.width == own.width and picture.data.height == own.height
    reference.picture, reference.is_long_term = &picture.data, is_long_term
    reference.distance = distance
    reference.bounds = context.parameters.subpicture_bounds
    if not has_own_size:
        reference.bounds = Bounds(0, 0, picture.data.width, picture.data.height)
    reference.is_resampled = not has_own_size or memcmp(window, own_window, sizeof(Bounds)) != 0
    reference.scales[0] = _scale_between(
        window.right - window.left, own_window.right - own_window.left
    )
    reference.scales[1] = _scale_between(
        window.bottom - window.top, own_window.bottom - own_window.top
    )
    if max(reference.scales[0], reference.scales[1]) > 2 * UNSCALED:
        raise ValueError("a reference is more than twice as large as the picture")
    if weighting is not None:
        reference.is_weighted = weighting[0]
        reference.weights = weighting[1]
        reference.offsets = weighting[2]
    return 0


cdef int _nearest_reference(const SliceContext* context, int side, int direction) noexcept:
    """The nearest short-term reference that lies before the picture, or with -1 after it."""
    cdef const Reference* references = context.references[side]
    cdef int nearest = UNUSED, index, distance
    for index in range(context.reference_counts[side]):
        distance = direction * references[index].distance
        if distance > 0 and not references[index].is_long_term and (
            nearest == UNUSED or distance < direction * references[nearest].distance
        ):
            nearest = index
    return nearest


cdef void _survey_references(SliceContext* context) noexcept:
    """Finds what follows from a slice's lists (8.3.5, 8.3.6)."""
    cdef const SliceParameters* parameters = &context.parameters
    cdef int side, index, direction, first, second
    context.is_low_delay = True
    for side in range(2):
        for index in range(context.reference_counts[side]):
            context.is_low_delay &= context.references[side][index].distance >= 0
    context.symmetric_references[0] = context.symmetric_references[1] = UNUSED
    for direction in range(-1, 2 if context.sequence.sps_smvd_enabled_flag else -1, 2):
        first = _nearest_reference(context, 0, direction)
        second = _nearest_reference(context, 1, -direction)
        if first != UNUSED and second != UNUSED:
            context.symmetric_references[0], context.symmetric_references[1] = first, second
    if context.picture.parameters.ph_temporal_mvp_enabled_flag and parameters.slice_type != I_SLICE:
        context.collocated = context.references[not parameters.sh_collocated_from_l0_flag][
            parameters.sh_collocated_ref_idx
        ].picture


cdef inline const AlfData* _filters_of(FilterSet filters) noexcept:
    return NULL if filters is None else &filters.data


cdef class PictureState:
    def __init__(
        self, Picture picture not None, BlockMaps maps not None, SequenceParameters sequence,
        PictureParameters parameters, column_bounds, row_bounds, tools=(),
    ):
        cdef PictureContext* context = &self.context
        cdef int tile = 0, left, top, right, bottom, row, column
        if (maps.width, maps.height) != (picture.data.width, picture.data.height):
            raise ValueError("the block maps are of another size than the picture")
        self.picture, self.maps, self._arena, self._kept = picture, maps, Arena(), []
        context[0] = maps.blank
        context.sequence, context.parameters, context.data = sequence, parameters, &picture.data
        for name in tools:
            context.tools |= 1 << RESEARCH_TOOL_NAMES.index(name)
        context.ctu_columns = ((picture.data.width - 1) >> sequence.log2_ctu_size) + 1
        context.ctu_rows = ((picture.data.height - 1) >> sequence.log2_ctu_size) + 1
        context.ctus = <Ctu*>self._arena.take(context.ctu_columns * context.ctu_rows * sizeof(Ctu))
        for top, bottom in zip(row_bounds, row_bounds[1:]):
            for left, right in zip(column_bounds, column_bounds[1:]):
                for row in range(top, min(bottom, context.ctu_rows)):
                    for column in range(left, min(right, context.ctu_columns)):
                        context.ctus[row * context.ctu_columns + column].tile = tile
                tile += 1

    cdef SliceContext* begin_slice(self, SliceParameters parameters, references, sets) except NULL:
        cdef SliceContext* context = <SliceContext*>self._arena.take(sizeof(SliceContext))
        cdef MappingSet mapping = sets.mapping
        cdef MatrixSet matrices = sets.matrices
        cdef int side, index
        self._kept += [references, sets]
        context.picture, context.sequence = &self.context, &self.context.sequence
        context.parameters = parameters
        for side in range(list_count(context)):
            context.reference_counts[side] = min(len(references[side]), MAX_REFERENCES)
            for index in range(context.reference_counts[side]):
                picture, distance, is_long_term, weighting = references[side][index]
                _set_reference(
                    &context.references[side][index], context, picture, distance, is_long_term,
                    weighting,
                )
        _survey_references(context)
        prepare_tools(context)
        context.mapping = NULL if mapping is None else &mapping.mapping
        context.matrices = NULL if matrices is None else &matrices.matrices
        context.luma_filter_count = min(len(sets.luma_filters), 8)
        for index in range(context.luma_filter_count):
            context.luma_filters[index] = _filters_of(sets.luma_filters[index])
        context.chroma_filters = _filters_of(sets.chroma_filters)
        for index in range(2):
            context.corrections[index] = _filters_of(sets.corrections[index])
        return context
