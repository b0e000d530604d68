"""The C interface of the way from a residual to levels, and from levels to bins.

A block is named by its CU, the index of its transform unit, and its component. The CU's QPs and
transform choices, the unit's `is_joint`, and the block's `skips_transform` must be set. A joint
residual also needs both `is_coded` flags, which choose its QP.
"""

from libc.stdint cimport int16_t, int64_t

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


cdef struct Spectrum:
    # A block's coefficients. Only this extension looks inside, and `=` copies one.
    int16_t values[MAX_CODED_SIZE * MAX_CODED_SIZE]
    int64_t lost_energy  # what no level can restore, as a squared error of the residual


cdef void refresh_rates(Rates* rates, const Model* models, bint uses_rdoq) noexcept nogil

# Transforms a packed residual, or takes it as it is. With LFNST it does only the primary transform.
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
