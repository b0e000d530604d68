"""What is known about a picture while it is coded: its CTUs, tiles, slices and block maps."""


cdef enum:
    SCALING_FACTOR_COUNT = 6 * (16 + 64 + 256 + 1024)


cdef int add_named_tools(ToolSet* tools, names) except -1:
    for name in names:
        add_if(tools, True, TOOL_NAMES.index(name))
    return 0


cdef class PictureState:
    def __init__(
        self,
        Picture picture not None,
        PictureParameters parameters,
        tile_widths=(),
        tile_heights=(),
        bytes scaling_factors=None,
        *,
        tools=(),
    ):
        cdef PictureContext* context = &self.context
        cdef int width = picture.data.width, height = picture.data.height
        cdef int shift = parameters.log2_ctu_size
        cdef int ctu_rows = ((height - 1) >> shift) + 1
        cdef size_t block_count = <size_t>(width >> 2) * (height >> 2)
        self.picture = picture
        self._arena = Arena()
        self._kept = [scaling_factors]
        context.parameters = parameters
        add_named_tools(&context.tools, tools)
        context.data = &picture.data
        context.ctu_columns = ((width - 1) >> shift) + 1
        context.ctu_count = context.ctu_columns * ctu_rows
        context.ctus = <Ctu*>self._arena.take(context.ctu_count * sizeof(Ctu))
        context.raster_addresses = <int*>self._arena.take(context.ctu_count * sizeof(int))
        context.blocks_per_row = width >> 2
        context.blocks = <BlockInfo*>self._arena.take(block_count * sizeof(BlockInfo))
        context.motion = <Motion*>self._arena.take(block_count * sizeof(Motion))
        if has_tool(&context.tools, TOOL_AFFINE):
            context.affine_models = <AffineModel*>self._arena.take(
                (block_count >> 2) * sizeof(AffineModel)
            )
        if has_tool(&context.tools, TOOL_WRAPAROUND_MC):
            picture.data.wraparound_offset = parameters.wraparound_offset
        if not 0 <= parameters.wraparound_offset <= width:
            raise ValueError("the wrap-around offset does not fit the picture")
        if scaling_factors is not None:
            if len(scaling_factors) != SCALING_FACTOR_COUNT:
                raise ValueError("the scaling factors are incomplete")
            context.scaling_factors = scaling_factors
        tile_widths = tile_widths or [context.ctu_columns]
        tile_heights = tile_heights or [ctu_rows]
        for sizes, total in ((tile_widths, context.ctu_columns), (tile_heights, ctu_rows)):
            if sum(sizes) != total or min(sizes) < 1:
                raise ValueError("the tiles do not cover the picture")
        self._lay_out_tiles(tile_widths, tile_heights)

    def link_layers(
        self, *, Picture base_depth=None, Picture own_depth=None, Picture own_texture=None
    ):
        self._kept += [base_depth, own_depth, own_texture]
        self.context.base_depth = _linked(base_depth, self.context.data)
        self.context.own_depth = _linked(own_depth, self.context.data)
        self.context.own_texture = _linked(own_texture, self.context.data)

    def use_annex_i(
        self, *, bint is_depth, bint scales_disparities, int sub_block_size, views, depth_values
    ):
        cdef AnnexPicture* annex = &self.context.annex
        self._kept.append(views)
        self.context.is_annex_i = True
        annex.is_depth, annex.scales_disparities = is_depth, scales_disparities
        annex.sub_block_size = sub_block_size
        prepare_annex_picture(&self.context, self._arena, views, depth_values)

    cdef int _lay_out_tiles(self, tile_widths, tile_heights) except -1:
        """Gives each CTU its place, its tile and its order in tile scan (6.5.1)."""
        cdef int shift = self.context.parameters.log2_ctu_size
        cdef int top = 0, tile = 0, order = 0, left, width, height, row, column, address
        cdef Ctu* ctu
        for height in tile_heights:
            left = 0
            for width in tile_widths:
                for row in range(top, top + height):
                    for column in range(left, left + width):
                        address = row * self.context.ctu_columns + column
                        ctu = &self.context.ctus[address]
                        ctu.x, ctu.y = column << shift, row << shift
                        ctu.order, ctu.tile = order, tile
                        self.context.raster_addresses[order] = address
                        order += 1
                left += width
                tile += 1
            top += height
        return 0

    cdef SliceContext* begin_slice(self, SliceParameters parameters, references) except NULL:
        cdef SliceContext* context = <SliceContext*>self._arena.take(sizeof(SliceContext))
        cdef int list_index
        if not 0 <= parameters.slice_segment_address < self.context.ctu_count:
            raise ValueError("a slice starts outside the picture")
        context.picture = &self.context
        context.parameters = parameters
        context.first_order = self.context.ctus[parameters.slice_segment_address].order
        for list_index in range(list_count(context)):
            entries = tuple(references[list_index])
            self._kept.append(entries)
            _fill_list(context, list_index, entries)
        context.acting = self.context.tools
        context.merge_count, context.collocated_grid = parameters.max_num_merge_cand, 16
        context.difference_shift = context.scaling_shift = 2
        if parameters.slice_type != SLICE_I:
            _check_inter_slice(context)
        if self.context.is_annex_i:
            prepare_annex_slice(context)
        else:
            prepare_tools(context)
        return context


cdef int _check_inter_slice(SliceContext* context) except -1:
    """Checks the header of a P or B slice, and finds its collocated picture."""
    cdef const SliceParameters* parameters = &context.parameters
    cdef int list_index, index = parameters.collocated_ref_idx
    if not 1 <= parameters.max_num_merge_cand <= 5 + context.picture.is_annex_i:
        raise ValueError("the number of merge candidates is out of range")
    if parameters.slice_temporal_mvp_enabled_flag:
        list_index = parameters.slice_type == SLICE_B and not parameters.collocated_from_l0_flag
        if not 0 <= index < context.reference_counts[list_index]:
            raise ValueError("the collocated picture is not in its reference list")
        context.collocated = context.references[list_index][index].picture
    return 0


cdef const PictureData* _linked(Picture other, const PictureData* own) except? NULL:
    if other is None:
        return NULL
    if not same_size(&other.data, own):
        raise ValueError("a layer that it depends on has another size")
    return &other.data


cdef inline bint _can_predict(const PictureData* other, const PictureData* own) noexcept:
    return other == NULL or (same_size(other, own) and other.component_count == own.component_count)


cdef int _fill_list(SliceContext* context, int list_index, tuple entries) except -1:
    cdef const PictureData* own = context.picture.data
    cdef Reference reference
    cdef int index
    if not 1 <= len(entries) <= MAX_REFERENCES:
        raise ValueError("a reference list is empty or too long")
    for index, reference in enumerate(entries):
        if not (
            _can_predict(reference.entry.picture, own)
            and _can_predict(reference.entry.base_view, own)
        ):
            raise ValueError("a reference picture has another size or format")
        context.references[list_index][index] = reference.entry
        context.has_later_reference |= reference.entry.picture.poc > own.poc
    context.reference_counts[list_index] = len(entries)
    return 0
