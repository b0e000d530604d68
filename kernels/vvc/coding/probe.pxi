"""Lets Python lay out a motion field by hand, and ask what the candidate derivations make of it.

A block is x, y and the side of a square CU. Motion is in list 0, to its first reference, and its
vectors are in sixteenths of a sample. Each candidate comes with the research tools that gave it.
"""


cdef inline tuple _described_vector(MotionVector vector):
    return vector.x, vector.y


cdef set _credited_tools(int origin):
    return {name for tool, name in enumerate(RESEARCH_TOOL_NAMES) if origin & credit_of(tool)}


cdef class MotionProbe:
    cdef PictureState state
    cdef SliceContext* context
    cdef Histories histories  # stays empty
    cdef TransformUnit units[MAX_UNITS]
    cdef MotionField field

    def __init__(self, PictureState state not None, SliceParameters parameters, references, sets):
        cdef int address
        self.state, self.context = state, state.begin_slice(parameters, references, sets)
        for address in range(state.context.ctu_columns * state.context.ctu_rows):
            state.context.ctus[address].slice = self.context
        fill_with_grey(state.context.data, 0)
        publish_lines(&state.context.data.progress, state.context.data.height)  # none is to wait

    cdef CodingUnit _unit(self, block) except *:
        cdef const PictureData* data = self.context.picture.data
        cdef int side = ctu_size(self.context)
        cdef int x, y, size
        x, y, size = block
        if size not in (8, 16, 32, 64) or size > side or x % size or y % size:
            raise ValueError("no CU has this place and size")
        if not (0 <= x <= data.width - size and 0 <= y <= data.height - size):
            raise ValueError("the CU leaves the picture")
        cdef Bounds whole = Bounds(0, 0, data.width, data.height)
        cdef Site site = ctu_site(self.context, whole, x & -side, y & -side)
        while side > size:
            side >>= 1
            site = part_of(&site, 0, y & side, 2 * side, side)
            site = part_of(&site, x & side, 0, side, side)
        cdef Node node = root_node(self.context, site)
        cdef CodingUnit cu
        start_cu(&cu, &node, self.units)
        cu.mode = MODE_INTER
        lay_out_units(self.context, &cu)
        return cu

    def code(self, block, *vectors):
        cdef CodingUnit cu = self._unit(block)
        cdef int corner
        if not 1 <= len(vectors) <= 3:
            raise ValueError("a CU has one vector, or two or three corners")
        cu.motion.references[0] = 0
        cu.motion.vectors[0] = make_vector(vectors[0][0], vectors[0][1])
        if len(vectors) > 1:
            cu.model.points = len(vectors)
            for corner, (x, y) in enumerate(vectors):
                cu.model.corners[0][corner] = make_vector(x, y)
        spread_motion(self.context, &cu, &self.field)
        record_cu(self.context, &cu, &self.field)
        store_motion(self.context, cu.site.block, &self.field)

    def merge_candidates(self, block):
        cdef CodingUnit cu = self._unit(block)
        cdef MergeList merge
        build_merge_list(
            &merge, self.context, &cu.site, &self.histories,
            self.context.sequence.max_num_merge_cand,
        )
        return [
            (_described_vector(merge.candidates[i].vectors[0]), _credited_tools(merge.origins[i]))
            for i in range(merge.count)
        ]

    def predictors(self, block):
        cdef CodingUnit cu = self._unit(block)
        cdef PredictorList found
        build_predictor_list(&found, self.context, &cu.site, &self.histories.inter, 0, 0, 2)
        return [
            (_described_vector(found.vectors[i]), _credited_tools(found.origins[i]))
            for i in range(2)
        ]

    def affine_predictors(self, block):
        cdef CodingUnit cu = self._unit(block)
        cdef AffinePredictors found
        build_affine_predictors(&found, self.context, &cu.site, 0, 0, 2, 2)
        return [
            (
                [_described_vector(found.corners[i][corner]) for corner in range(2)],
                _credited_tools(found.origins[i]),
            )
            for i in range(2)
        ]

    def sub_block_candidates(self, block):
        cdef CodingUnit cu = self._unit(block)
        cdef SubBlockList merge
        build_sub_block_list(&merge, self.context, &cu.site, 5)
        candidates = []
        for index in range(merge.count):
            cu.syntax.candidates[0] = index
            take_sub_block_candidate(&cu, &merge)
            candidates.append((self._sub_block_vectors(&cu), _credited_tools(cu.origins)))
        return candidates

    cdef list _sub_block_vectors(self, const CodingUnit* cu):
        if cu.model.points:
            return [_described_vector(cu.model.corners[0][i]) for i in range(cu.model.points)]
        fill_collocated_field(self.context, cu, &self.field)
        cdef const Motion* cells = self.field.cells
        return [_described_vector(cells[i].vectors[0]) for i in range(self.field.columns)]
