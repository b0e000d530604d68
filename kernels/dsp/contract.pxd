"""The types of table.h, which says what each kernel must do."""

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from viewlab.kernels.dsp.vvc_contract cimport VvcDsp


cdef extern from "table.h":
    ctypedef uint16_t Sample

    enum:
        INTERPOLATION_BIAS

    ctypedef struct Landing:
        uint8_t wanted
        uint8_t other
        int16_t other_depth

    ctypedef struct Warp:
        int32_t gain, bias, first, last, tolerance, share

    ctypedef enum TransformKind:
        TRANSFORM_DCT
        TRANSFORM_DST
        TRANSFORM_SKIP
        TRANSFORM_BYPASS

    ctypedef struct Dsp:
        uint32_t (*byte_sad)(
            const uint8_t* a, ptrdiff_t a_stride, const uint8_t* b, ptrdiff_t b_stride, int width,
            int height
        ) noexcept nogil
        uint32_t (*byte_satd)(
            const uint8_t* a, ptrdiff_t a_stride, const uint8_t* b, ptrdiff_t b_stride, int width,
            int height
        ) noexcept nogil
        void (*byte_average)(
            uint8_t* out, ptrdiff_t out_stride, const uint8_t* a, ptrdiff_t a_stride,
            const uint8_t* b, ptrdiff_t b_stride, int width, int height
        ) noexcept nogil
        void (*byte_mirror)(
            uint8_t* out, ptrdiff_t out_stride, const uint8_t* a, ptrdiff_t a_stride,
            const uint8_t* b, ptrdiff_t b_stride, int width, int height
        ) noexcept nogil
        void (*narrow)(
            uint8_t* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride, int width,
            int height, int bit_depth
        ) noexcept nogil
        void (*weigh_rows)(
            int16_t* out, const int16_t* samples, ptrdiff_t stride, int width, const int16_t* taps,
            int tap_count, int shift,
        ) noexcept nogil
        void (*byte_phases)(
            uint8_t* const* out, const uint8_t* samples, ptrdiff_t stride, int width, int height
        ) noexcept nogil
        uint32_t (*satd)(
            const Sample* a, ptrdiff_t a_stride, const Sample* b, ptrdiff_t b_stride, int width,
            int height
        ) noexcept nogil
        uint64_t (*sse)(
            const Sample* a, ptrdiff_t a_stride, const Sample* b, ptrdiff_t b_stride, int width,
            int height
        ) noexcept nogil
        int64_t (*warped_sse)(
            const Sample* depth, ptrdiff_t depth_stride, const uint8_t* texture,
            ptrdiff_t texture_stride, const Landing* landings, ptrdiff_t stride, const Warp* warp,
            int width, int height
        ) noexcept nogil
        void (*copy)(
            Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride, int width,
            int height
        ) noexcept nogil
        void (*interpolate)(
            int16_t* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride, int width,
            int height, const int16_t* taps_x, const int16_t* taps_y, int tap_count, int bit_depth
        ) noexcept nogil
        void (*refine_by_flow)(
            int16_t* out, ptrdiff_t out_stride, const int16_t* block, const Sample* nearest,
            ptrdiff_t stride, const int16_t* flow, int bit_depth
        ) noexcept nogil
        void (*round_single)(
            Sample* out, ptrdiff_t out_stride, const int16_t* samples, ptrdiff_t stride, int width,
            int height, int bit_depth
        ) noexcept nogil
        void (*round_pair)(
            Sample* out, ptrdiff_t out_stride, const int16_t* a, const int16_t* b, ptrdiff_t stride,
            int width, int height, int bit_depth
        ) noexcept nogil
        void (*predict_intra)(
            Sample* out, ptrdiff_t out_stride, const Sample* border, int log2_size, int mode,
            bint filter_edges, int bit_depth
        ) noexcept nogil
        void (*forward_transform)(
            int16_t* coefficients, const Sample* source, ptrdiff_t source_stride,
            const Sample* prediction, ptrdiff_t prediction_stride, int log2_size,
            TransformKind kind, int bit_depth
        ) noexcept nogil
        void (*inverse_transform_add)(
            Sample* out, ptrdiff_t out_stride, const Sample* prediction,
            ptrdiff_t prediction_stride, const int16_t* coefficients, uint64_t groups,
            int log2_size, TransformKind kind, int bit_depth
        ) noexcept nogil
        uint64_t (*quantize)(
            int16_t* levels, const int16_t* coefficients, int log2_size, int scale, int offset,
            int shift
        ) noexcept nogil
        void (*dequantize)(
            int16_t* coefficients, const int16_t* levels, int log2_size, int scale, int shift
        ) noexcept nogil
        void (*deblock_luma)(
            Sample* edge, ptrdiff_t stride, bint is_vertical, int beta, int tc, bint keep_p,
            bint keep_q, int bit_depth
        ) noexcept nogil
        void (*deblock_chroma)(
            Sample* edge, ptrdiff_t stride, bint is_vertical, int tc, bint keep_p, bint keep_q,
            int bit_depth
        ) noexcept nogil
        void (*sao_band)(
            Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride, int width,
            int height, const int16_t* offsets, int first_band, int bit_depth
        ) noexcept nogil
        void (*sao_edge)(
            Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride, int width,
            int height, const int16_t* offsets, int edge_class, int bit_depth
        ) noexcept nogil
        void (*sao_band_statistics)(
            int32_t* sums, int32_t* counts, const Sample* source, ptrdiff_t source_stride,
            const Sample* samples, ptrdiff_t stride, int width, int height, int bit_depth
        ) noexcept nogil
        void (*sao_edge_statistics)(
            int32_t* sums, int32_t* counts, const Sample* source, ptrdiff_t source_stride,
            const Sample* samples, ptrdiff_t stride, int width, int height, int edge_class
        ) noexcept nogil
        VvcDsp vvc
