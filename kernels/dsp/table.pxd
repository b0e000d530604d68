"""The kernel table in use, and the types that its callers need."""

from viewlab.kernels.dsp.contract cimport (
    INTERPOLATION_BIAS,
    TRANSFORM_BYPASS,
    TRANSFORM_DCT,
    TRANSFORM_DST,
    TRANSFORM_SKIP,
    Dsp,
    Sample,
    TransformKind,
)

cdef Dsp dsp

cdef bint fill_table(Dsp* table, bint use_vectors) noexcept
