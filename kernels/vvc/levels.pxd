"""The C interface of the way from a residual to levels, and from levels to bins.

A block is named by its CU, the index of its transform unit, and its component. The CU's QPs and
transform choices, the unit's `is_joint`, and the block's `skips_transform` must be set. A joint
residual also needs both `is_coded` flags, which choose its QP.
"""

from libc.stdint cimport int16_t, int32_t, int64_t

from viewlab.kernels.dsp.vvc_contract cimport LevelRates
from viewlab.kernels.vvc.bin_writer cimport BinCoder, BinRates, Cost
from viewlab.kernels.vvc.coding cimport (
    MAX_CODED_SIZE,
    Block,
    CodingUnit,
    Model,
    SliceContext,
    TransformBlock,
)


cdef struct Rates:
    # What each bin costs while the models stand still.
    BinRates bins
    bint uses_rdoq
    # The same as the trellis takes them, for luma and chroma.
    LevelRates levels[2]
    int32_t group_costs[2][2][2]  # then by whether a neighbour is coded, and by the flag
    int32_t last_costs[2][2][8][MAX_CODED_SIZE]  # then by axis, `last_table` and position


cdef struct Spectrum:
    # A block's coefficients. Only this extension looks inside, and `=` copies one.
    int64_t energy  # of the residual
    int64_t kept_energy  # of `values`
    bint is_whole  # whether the transform zeroes nothing out
    int exponent  # the values are those of an orthonormal transform, times 2 to this
    int log2_width  # of the corner that they come from
    int log2_height
    int16_t values[MAX_CODED_SIZE * MAX_CODED_SIZE]  # in that corner's scan order


cdef void refresh_rates(Rates* rates, const Model* models, bint uses_rdoq) noexcept nogil

# Transforms a packed residual, or takes it as it is. With LFNST it does only the primary transform.
# No value may exceed 4095 in size.
cdef void transform_block(
    const SliceContext* context, const CodingUnit* cu, int index, int component,
    const int16_t* residual, Spectrum* out,
) noexcept nogil

# Applies the LFNST that `cu.secondary` names to the primary transform's coefficients.
cdef void transform_again(
    const SliceContext* context, const CodingUnit* cu, int index, int component,
    const Spectrum* primary, Spectrum* out,
) noexcept nogil

# A quick guess at what `quantise_block` will return, to rank modes and transforms by.
cdef Cost estimate_block(
    const SliceContext* context, const CodingUnit* cu, int index, int component,
    const Spectrum* spectrum, int64_t worth,
) noexcept nogil

# Sets the block's levels, `is_coded`, `last`, `columns`, `rows` and `bits`. `flag_cost` is what
# having any level costs in other syntax. Returns `bits` plus the cost of the remaining distortion.
cdef Cost quantise_block(
    const SliceContext* context, const Rates* rates, CodingUnit* cu, int index, int component,
    const Spectrum* spectrum, int64_t worth, Cost flag_cost,
) noexcept nogil

# The inverses of `read_levels` and `read_skipped_levels`, for a coder of any kind.
cdef void write_levels(
    BinCoder* coder, const SliceContext* context, const TransformBlock* block, Block area,
    bint is_chroma, int coded_size,
) noexcept nogil
cdef void write_skipped_levels(
    BinCoder* coder, const TransformBlock* block, Block area, bint is_differential
) noexcept nogil
