"""Codes the residuals of Cb and Cr in one transform unit, apart or as a joint one."""


cdef enum:
    CHROMA_RESIDUAL_SIZE = (RESIDUAL_SIZE >> 2) + 16
    # Which components a joint residual is coded for. The other takes half of it.
    JOINT_FOR_CR = 1
    JOINT_FOR_CB = 2
    JOINT_FOR_BOTH = 3


cdef struct ChromaResiduals:
    int16_t values[2][CHROMA_RESIDUAL_SIZE]
    int64_t worths[2]
    int count


cdef void find_chroma_residuals(
    const Search* search, const CodingUnit* cu, int index, const Window* prediction,
    ChromaResiduals* out,
) noexcept nogil:
    """Under LMCS they are divided by the scale that the decoder will apply."""
    cdef Block area = transform_area(cu, index, 1)
    cdef int64_t scale = search.chroma_scale
    cdef int plane, i, factor, limit = (1 << search.context.sequence.bit_depth) - 1
    cdef int16_t* values
    out.count = area.width * area.height
    for plane in range(2):
        values, out.worths[plane] = out.values[plane], search.prices.worths[1 + plane]
        find_residual(search, cu, index, 1 + plane, prediction, values)
        if scale and out.count > 4:
            factor = (UNIT_SLOPE << 10) // scale
            for i in range(out.count):
                values[i] = clip((values[i] * <int16_t>factor + 512) >> 10, -limit, limit)
            out.worths[plane] = limited_worth(
                search.context, out.worths[plane] * scale * scale // (UNIT_SLOPE * UNIT_SLOPE)
            )


cdef int _best_pattern(
    const CodingUnit* cu, const ChromaResiduals* residuals, int sign, int64_t* leftover
) noexcept nogil:
    """The joint residual that comes nearest to both, and the squared error that it must leave."""
    cdef const int16_t* cb = residuals.values[0]
    cdef const int16_t* cr = residuals.values[1]
    cdef int cb_energy = 0, cr_energy = 0, product = 0, i, pattern = JOINT_FOR_BOTH
    for i in range(residuals.count):
        cb_energy += cb[i] * cb[i]
        cr_energy += cr[i] * cr[i]
        product += cb[i] * cr[i]
    cdef int64_t larger = max(cb_energy, cr_energy), smaller = min(cb_energy, cr_energy)
    cdef int64_t uneven = (larger + 4 * smaller - 4 * <int64_t>(sign * product)) // 5
    leftover[0] = (larger + smaller - 2 * <int64_t>(sign * product)) // 2
    if cu.mode == MODE_INTRA and uneven < leftover[0]:
        leftover[0], pattern = uneven, JOINT_FOR_CB if cb_energy > cr_energy else JOINT_FOR_CR
    return pattern


cdef void _join(
    int16_t* out, const ChromaResiduals* residuals, int pattern, int sign
) noexcept nogil:
    """The least-squares joint residual. The shares count 1024ths."""
    cdef const int16_t* own = residuals.values[pattern == JOINT_FOR_CR]
    cdef const int16_t* other = residuals.values[pattern != JOINT_FOR_CR]
    cdef int16_t own_share = 512 if pattern == JOINT_FOR_BOTH else 819
    cdef int16_t other_share = sign * (512 if pattern == JOINT_FOR_BOTH else 410)
    cdef int i
    for i in range(residuals.count):
        out[i] = (own[i] * own_share + other[i] * other_share + 511 + (i & 1)) >> 10


cdef Cost _chroma_bits(
    const Search* search, const CodingUnit* cu, const TransformUnit* unit
) noexcept nogil:
    cdef int cb = unit.blocks[1].is_coded, cr = unit.blocks[2].is_coded, component
    cdef Cost bits = bin_rate(search, TU_CB_CODED_FLAG, cb)
    bits += bin_rate(search, TU_CR_CODED_FLAG + cb, cr)
    if cb and cr or (cb or cr) and cu.mode == MODE_INTRA:
        bits += bin_rate(search, TU_JOINT_CBCR_RESIDUAL_FLAG + 2 * cb + cr - 1, unit.is_joint)
    for component in range(1, 3):
        if has_levels(unit, component):
            bits += unit.blocks[component].bits
    return bits


cdef Cost _try_joint(
    Search* search, CodingUnit* cu, int index, const ChromaResiduals* residuals, Cost distortion
) noexcept nogil:
    """Replaces the separate residuals if a joint one is cheaper. Returns the distortion's cost."""
    cdef TransformUnit* unit = &cu.units[index]
    cdef int sign = -1 if search.context.picture.parameters.ph_joint_cbcr_sign_flag else 1
    cdef int64_t leftover, worth = (residuals.worths[0] + residuals.worths[1]) // 2
    cdef int pattern = _best_pattern(cu, residuals, sign, &leftover)
    cdef Cost best = distortion + _chroma_bits(search, cu, unit), joint = priced(leftover, worth)
    if joint + 4 * ONE_BIT >= best:
        return distortion
    cdef TransformUnit apart = unit[0]
    cdef int16_t[CHROMA_RESIDUAL_SIZE] residual
    cdef Spectrum spectrum
    cdef int component = 2 if pattern == JOINT_FOR_CR else 1
    _join(residual, residuals, pattern, sign)
    worth = limited_worth(search.context, worth * (8 if pattern == JOINT_FOR_BOTH else 5) // 4)
    unit.is_joint, unit.blocks[1].is_coded, unit.blocks[2].is_coded = True, pattern > 1, pattern & 1
    unit.blocks[3 - component].skips_transform = False
    if is_within(
        joint + choose_spectrum(search, cu, index, component, residual, worth, &spectrum), best,
        search.effort.guess_margin,
    ):
        joint += code_spectrum(search, cu, index, component, &spectrum, worth)
        if unit.blocks[component].is_coded and joint + _chroma_bits(search, cu, unit) < best:
            return joint
    unit[0] = apart
    return distortion


cdef Cost code_chroma(
    Search* search, CodingUnit* cu, int index, const ChromaResiduals* residuals
) noexcept nogil:
    """Sets the unit's chroma levels, and returns the cost of the distortion that they leave."""
    cdef Spectrum spectrum
    cdef Cost distortion = 0
    cdef int plane
    for plane in range(2):
        choose_spectrum(
            search, cu, index, 1 + plane, residuals.values[plane], residuals.worths[plane],
            &spectrum,
        )
        distortion += code_spectrum(
            search, cu, index, 1 + plane, &spectrum, residuals.worths[plane]
        )
    if search.context.sequence.sps_joint_cbcr_enabled_flag:
        return _try_joint(search, cu, index, residuals, distortion)
    return distortion


cdef Cost guess_chroma(
    const Search* search, const CodingUnit* cu, int index, const ChromaResiduals* residuals
) noexcept nogil:
    cdef Spectrum spectrum
    cdef Cost guess = 0
    cdef int plane
    for plane in range(2):
        find_spectrum(search.context, cu, index, 1 + plane, residuals.values[plane], &spectrum)
        guess += estimate_block(
            search.context, cu, index, 1 + plane, &spectrum, residuals.worths[plane]
        )
    return guess
