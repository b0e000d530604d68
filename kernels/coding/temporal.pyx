"""Temporal motion vector prediction from the collocated picture (8.5.3.2.8 and 9)."""

from viewlab.kernels.coding.context cimport distance_to, is_inside
from viewlab.kernels.coding.motion cimport scale_vector
from viewlab.kernels.coding.picture cimport (
    LONG_TERM, NO_REFERENCE, ReferenceEntry, StoredMotion, stored_motion_at
)


cdef bint _collocated_vector(
    const SliceContext* context, int x, int y, int list_index, int reference, MotionVector* vector
) noexcept nogil:
    cdef const StoredMotion* stored = stored_motion_at(context.collocated, x & ~15, y & ~15)
    cdef const ReferenceEntry* target = &context.references[list_index][reference]
    cdef int stored_list = list_index
    if context.has_later_reference:
        stored_list = context.parameters.collocated_from_l0_flag
    if stored.markings[stored_list] == NO_REFERENCE:
        stored_list = 1 - stored_list
    if stored.markings[stored_list] == NO_REFERENCE:
        return False
    if (stored.markings[stored_list] == LONG_TERM) != target.is_long_term:
        return False
    vector[0] = stored.vectors[stored_list]
    if not target.is_long_term:
        vector[0] = scale_vector(
            vector[0],
            context.collocated.poc - stored.reference_pocs[stored_list],
            distance_to(context, target),
        )
    return True


cdef bint temporal_vector(
    const SliceContext* context, Block block, int list_index, int reference, MotionVector* vector
) noexcept nogil:
    """Tries the block below and to the right, then the centre. Leaves `vector` alone if none."""
    if context.collocated == NULL:
        return False
    cdef int x = block.x + block.width, y = block.y + block.height
    cdef bint in_same_ctu_row = (y ^ block.y) >> context.picture.parameters.log2_ctu_size == 0
    if in_same_ctu_row and is_inside(context.picture, x, y):
        if _collocated_vector(context, x, y, list_index, reference, vector):
            return True
    x, y = block.x + (block.width >> 1), block.y + (block.height >> 1)
    return _collocated_vector(context, x, y, list_index, reference, vector)
