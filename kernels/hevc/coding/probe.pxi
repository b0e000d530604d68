"""Lets Python lay out a motion field by hand, and ask what the candidate derivations make of it.

Motion is a pair, by list, of None or (reference index, x, y), in quarter samples.
"""


cdef tuple _describe(const Motion* motion):
    cdef int i
    return tuple([
        (motion.references[i], motion.vectors[i].x >> 2, motion.vectors[i].y >> 2)
        if uses_list(motion, i) else None
        for i in range(2)
    ])


cdef class MotionProbe:
    cdef PictureState state
    cdef SliceContext* context
    cdef History history

    def __init__(self, PictureState state not None, SliceParameters parameters, references):
        cdef CodingUnit cu
        cdef int address, x, y
        self.state, self.context = state, state.begin_slice(parameters, references)
        for address in range(state.context.ctu_count):
            state.context.ctus[address].slice = self.context
        for y in range(0, state.context.data.height, 8):
            for x in range(0, state.context.data.width, 8):
                cu = self._unit(x, y, 8)
                cu.mode = MODE_INTRA
                record_coding_unit(&state.context, &cu)

    cdef CodingUnit _unit(self, int x, int y, size) except *:
        cdef CodingUnit cu
        if size not in (8, 16, 32, 64) or x % size or y % size or min(x, y) < 0:
            raise ValueError("no CU has this place and size")
        if not is_inside(self.context.picture, x + size - 1, y + size - 1):
            raise ValueError("the CU leaves the picture")
        memset(&cu, 0, sizeof(CodingUnit))
        cu.x, cu.y, cu.log2_size, cu.mode = x, y, size.bit_length() - 1, MODE_INTER
        cu.history = &self.history
        derive_disparity(self.context, &cu)
        return cu

    def is_on(self, name):
        return is_on(self.context, TOOL_NAMES.index(name))

    cdef _check_reference(self, int index, int reference):
        if index not in (0, 1) or not 0 <= reference < self.context.reference_counts[index]:
            raise ValueError("the list has no such reference")

    def code(self, int x, int y, size, motion, corners=()):
        cdef CodingUnit cu = self._unit(x, y, size)
        cdef Motion* own = &cu.parts[0].motion
        cdef int i
        own[0] = no_motion()
        for i in range(2):
            if motion[i] is not None:
                self._check_reference(i, motion[i][0])
                own.references[i] = motion[i][0]
                own.vectors[i] = make_vector(QUARTER * motion[i][1], QUARTER * motion[i][2])
        if corners:
            if len(corners) not in (2, 3) or not is_on(self.context, TOOL_AFFINE):
                raise ValueError("affine motion needs its tool, and two or three corners")
            own.layout, cu.tools.affine.model.points = AFFINE, len(corners)
            for i, (across, down) in enumerate(corners):
                cu.tools.affine.model.corners[0][i] = make_vector(QUARTER * across, QUARTER * down)
        record_coding_unit(self.context.picture, &cu)
        record_part_motion(self.context, &cu, 0)
        update_history(self.context, &cu, &self.history)

    def finish(self):
        store_motion(self.context.picture)

    def disparity(self, int x, int y, size):
        cdef CodingUnit cu = self._unit(x, y, size)
        cdef MotionVector vector = cu.tools.disparity.vector
        return vector.x >> 2, vector.y >> 2, cu.tools.disparity.source

    cdef _expanded(self, const CodingUnit* cu, const Motion* motion):
        cdef SubBlocks field
        cdef int i
        expand_motion(self.context, cu, cu_block(cu), motion, &field)
        pieces = {}
        for i in range(field.count):
            block = field.blocks[i]
            pieces[block.x, block.y, block.width, block.height] = _describe(&field.motions[i])
        return pieces if field.count > 1 else _describe(&field.motions[0])

    def merge_candidates(self, int x, int y, size):
        cdef CodingUnit cu = self._unit(x, y, size)
        cdef MergeList merge
        cdef int index
        build_merge_list(self.context, &cu, 0, self.context.merge_count, &merge)
        return [self._expanded(&cu, &merge.candidates[index]) for index in range(merge.count)]

    def sub_block_candidates(self, int x, int y, size):
        cdef CodingUnit cu = self._unit(x, y, size)
        cdef SubBlockList merge
        cdef int index
        build_sub_block_list(self.context, &cu, &merge)
        candidates = []
        for index in range(merge.count):
            take_sub_block_candidate(&cu, &merge, index)
            candidates.append(self._expanded(&cu, &cu.parts[0].motion))
        return candidates

    def corner_predictors(self, int x, int y, size, int list_index, int reference):
        cdef CodingUnit cu = self._unit(x, y, size)
        cdef CornerPredictors found
        cdef int i, j
        if not is_on(self.context, TOOL_AFFINE):
            raise ValueError("affine motion is off")
        self._check_reference(list_index, reference)
        cu.tools.affine.model.points = 2
        build_corner_predictors(self.context, &cu, list_index, reference, &found)
        return [
            [(found.corners[i][j].x >> 2, found.corners[i][j].y >> 2) for j in range(3)]
            for i in range(2)
        ]

    def predictors(self, int x, int y, size, int list_index, int reference):
        cdef CodingUnit cu = self._unit(x, y, size)
        cdef Surroundings around
        cdef PredictorList found
        cdef int i
        self._check_reference(list_index, reference)
        find_surroundings(self.context, &cu, 0, &around)
        build_predictor_list(self.context, &around, list_index, reference, &found)
        return [(found.vectors[i].x >> 2, found.vectors[i].y >> 2) for i in range(2)]
