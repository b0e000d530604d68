"""Motion-compensated prediction (8.5.3.3)."""

from libc.stdint cimport int16_t

from viewlab.kernels.coding.arithmetic cimport clip
from viewlab.kernels.coding.blocks cimport MAX_CU_SIZE, Plane, plane_at, subsampling, window_at
from viewlab.kernels.coding.motion cimport MotionVector, is_bi, same_vector, uses_list
from viewlab.kernels.coding.picture cimport PictureData, ReferenceEntry
from viewlab.kernels.coding.state cimport bit_depth_of, reference_of
from viewlab.kernels.coding.units cimport part_block, part_count
from viewlab.kernels.dsp.constants cimport LUMA_TAPS
from viewlab.kernels.dsp.table cimport INTERPOLATION_BIAS, dsp

# Table 8-9, from the first fractional position on.
cdef int16_t[7][4] CHROMA_TAPS = [
    [-2, 58, 10, -2],
    [-4, 54, 16, -2],
    [-6, 46, 28, -4],
    [-4, 36, 36, -4],
    [-4, 28, 46, -6],
    [-2, 16, 54, -4],
    [-2, 10, 58, -2],
]


cdef struct Area:
    # One component of a block, in that component's samples.
    int component
    int bit_depth
    Block block


cdef struct Fetch:
    Plane origin
    const int16_t* taps_x
    const int16_t* taps_y


cdef inline const int16_t* _taps(int component, int position) noexcept nogil:
    cdef int phase = (position >> 2) & (7 if component else 3)
    if phase == 0:
        return NULL
    if component:
        return CHROMA_TAPS[phase - 1]
    return LUMA_TAPS[phase]


cdef inline Fetch _locate(
    const Area* area, const PictureData* picture, MotionVector vector
) noexcept nogil:
    cdef int shift = subsampling(area.component), reach = 4 >> shift
    cdef Block block = area.block
    cdef Fetch fetch
    # Wholly outside the picture all columns or rows are alike, so the nearest such place serves.
    fetch.origin = plane_at(
        picture.samples.planes[area.component],
        clip(
            block.x + (vector.x >> (4 + shift)),
            -block.width - reach,
            (picture.width >> shift) + reach,
        ),
        clip(
            block.y + (vector.y >> (4 + shift)),
            -block.height - reach,
            (picture.height >> shift) + reach,
        ),
    )
    fetch.taps_x = _taps(area.component, vector.x)
    fetch.taps_y = _taps(area.component, vector.y)
    return fetch


cdef inline void _interpolate(const Area* area, Fetch fetch, int16_t* out) noexcept nogil:
    dsp.interpolate(
        out, area.block.width, fetch.origin.samples, fetch.origin.stride,
        area.block.width, area.block.height, fetch.taps_x, fetch.taps_y,
        4 if area.component else 8, area.bit_depth,
    )


cdef inline void _predict_single(const Area* area, Fetch fetch, Plane out) noexcept nogil:
    cdef int16_t[MAX_CU_SIZE * MAX_CU_SIZE + 16] precise
    cdef int width = area.block.width, height = area.block.height
    if fetch.taps_x == NULL and fetch.taps_y == NULL:
        dsp.copy(out.samples, out.stride, fetch.origin.samples, fetch.origin.stride, width, height)
        return
    _interpolate(area, fetch, precise)
    dsp.round_single(out.samples, out.stride, precise, width, width, height, area.bit_depth)


cdef inline void _predict_pair(
    const Area* area, Fetch first, Fetch second, Plane out
) noexcept nogil:
    cdef int16_t[2][MAX_CU_SIZE * MAX_CU_SIZE + 16] precise
    cdef int width = area.block.width
    _interpolate(area, first, precise[0])
    _interpolate(area, second, precise[1])
    dsp.round_pair(
        out.samples, out.stride, precise[0], precise[1], width, width, area.block.height,
        area.bit_depth,
    )


cdef void _predict_weighted(
    const SliceContext* context, const Area* area, const Motion* motion, Plane out
) noexcept nogil:
    """8.5.3.3.4.3"""
    cdef int16_t[2][MAX_CU_SIZE * MAX_CU_SIZE + 16] precise
    cdef int[2] weights
    cdef const ReferenceEntry* reference
    cdef int list_index, x, y, value, used = 0, offset = 0, width = area.block.width
    cdef int top = (1 << area.bit_depth) - 1
    cdef int shift = 14 - area.bit_depth + (
        context.parameters.chroma_log2_weight_denom if area.component
        else context.parameters.luma_log2_weight_denom
    )
    for list_index in range(2):
        if uses_list(motion, list_index):
            reference = reference_of(context, motion, list_index)
            _interpolate(
                area, _locate(area, reference.picture, motion.vectors[list_index]), precise[used]
            )
            weights[used] = reference.weights[area.component]
            offset += reference.offsets[area.component] * (1 << (area.bit_depth - 8))
            used += 1
    for y in range(area.block.height):
        for x in range(width):
            value = (precise[0][y * width + x] + INTERPOLATION_BIAS) * weights[0]
            if used == 1:
                value = ((value + (1 << (shift - 1))) >> shift) + offset
            else:
                value += (precise[1][y * width + x] + INTERPOLATION_BIAS) * weights[1]
                value = (value + (offset + 1) * (1 << shift)) >> (shift + 1)
            out.samples[y * out.stride + x] = clip(value, 0, top)


cdef void predict_block(
    const SliceContext* context, Block block, const Motion* motion, const Window* out
) noexcept nogil:
    """`out` starts at the block."""
    cdef int first_list = 0 if uses_list(motion, 0) else 1
    cdef const PictureData* first = reference_of(context, motion, first_list).picture
    cdef const PictureData* second = NULL
    cdef Area area
    cdef Fetch fetch
    cdef int component, shift
    if is_bi(motion):
        second = reference_of(context, motion, 1).picture
        if second == first and same_vector(motion.vectors[0], motion.vectors[1]):
            second = NULL
    for component in range(first.component_count):
        shift = subsampling(component)
        area.component, area.bit_depth = component, bit_depth_of(context.picture, component)
        area.block.x, area.block.y = block.x >> shift, block.y >> shift
        area.block.width, area.block.height = block.width >> shift, block.height >> shift
        if context.parameters.weighted_prediction:
            _predict_weighted(context, &area, motion, out.planes[component])
            continue
        fetch = _locate(&area, first, motion.vectors[first_list])
        if second == NULL:
            _predict_single(&area, fetch, out.planes[component])
        else:
            _predict_pair(
                &area, fetch, _locate(&area, second, motion.vectors[1]), out.planes[component]
            )


cdef void predict_inter_cu(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil:
    """`out` starts at the CU."""
    cdef Block block
    cdef Window window
    cdef int part
    for part in range(part_count(cu.partition)):
        block = part_block(cu, part)
        window = window_at(out, block.x - cu.x, block.y - cu.y)
        predict_block(context, block, &cu.parts[part].motion, &window)
