"""The types of vvc_table.h, which says what each kernel must do."""

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t


cdef extern from "table.h" nogil:
    # Those of vvc_levels.h.
    enum:
        ANALYSIS_SHIFT
        UNIT_SHIFT
        BRACKET_BIAS
        BRACKETS
        LAST_BRACKET
        TRELLIS_SHIFT
        BYTE_RATE_SHIFT
        NO_PATH
        TAG_STARTS
        STARTS_HERE
        TALLY_REACH
        ZONES
        SURVEY_SHIFT
        KNEES
        SLOPES
        RUN_KNEE

    const uint8_t SIGNIFICANCE_BY_TALLY[16]
    const uint8_t EXCESS_BY_TALLY_LESS_6[16]
    const uint8_t RICE_TALLIES[3]
    const uint8_t ZONE_BY_DIAGONAL[16]
    const int16_t SURVEY_KNEES[SLOPES]

    ctypedef struct Gauge:
        int32_t unit, unit_shift, inverse, inverse_shift, is_dependent

    ctypedef struct Candidates:
        int16_t powers[8][2]
        int32_t plain_costs[8]
        int32_t bypassed_costs[8]
        int32_t last_costs[8]
        int32_t rows[8]
        uint8_t bypassed_rates[2][16]
        uint8_t tallies[16]
        uint8_t bins[16]
        int32_t zeros

    ctypedef struct ZoneRates:
        uint8_t significance[3][2][16]
        uint8_t greater[2][16]

    ctypedef struct LevelRates:
        ZoneRates zones[ZONES]
        uint8_t greater_of_last[2][16]

    ctypedef struct GroupShape:
        uint8_t xs[16]
        uint8_t ys[16]
        uint8_t reaches[16][TALLY_REACH]
        uint8_t sources[7][16]

    ctypedef struct Trellis:
        int32_t costs[4]
        int32_t bins[4]
        uint8_t neighbours[3][16]
        int32_t start_cost, budget, weight, diagonal
        Gauge gauge

    ctypedef struct GroupPaths:
        int16_t indices[4][16]
        uint8_t tallies[16]
        int32_t origins[4]

    ctypedef struct Survey:
        int32_t energy, weighted, smallest, count

    int candidate_index(int bracket, bint is_second_quantiser, int parity)
    int tally_of_level(int level)


cdef extern from "table.h":
    enum:
        ALF_CLASSES

    ctypedef struct PairWeights:
        int32_t first, second, offset, shift

    ctypedef struct LumaMap:
        int16_t starts[16]
        int16_t bases[16]
        int16_t slopes[16]
        uint16_t table[1024]

    ctypedef struct IntraAngle:
        int32_t angle, inverse_angle, line, blend_scale, is_transposed

    ctypedef struct EdgeLimits:
        int16_t tc[4]
        int16_t beta[4]
        int16_t length_p[4]
        int16_t length_q[4]

    ctypedef struct AlfFilter:
        int16_t taps[12]
        int16_t limits[12]

    ctypedef struct AlfFilterSet:
        AlfFilter filters[4 * ALF_CLASSES]
        int32_t is_linear

    ctypedef struct VvcDsp:
        void (*pad_block)(
            uint16_t* out, ptrdiff_t out_stride, const uint16_t* area, ptrdiff_t area_stride,
            int area_width, int area_height, int x, int y, int width, int height
        ) noexcept nogil
        void (*interpolate_4x4)(
            int16_t* out, ptrdiff_t out_stride, const uint16_t* samples, ptrdiff_t stride,
            const int16_t* taps_x, const int16_t* taps_y, int tap_count, int bit_depth
        ) noexcept nogil
        void (*weigh_pair)(
            uint16_t* out, ptrdiff_t out_stride, const int16_t* a, const int16_t* b, int width,
            int height, const PairWeights* weights, int bit_depth
        ) noexcept nogil
        void (*blend_along_line)(
            uint16_t* out, ptrdiff_t out_stride, const int16_t* a, const int16_t* b, int width,
            int height, int start, int step_x, int step_y, int bit_depth
        ) noexcept nogil
        void (*mix)(
            uint16_t* out, ptrdiff_t out_stride, const uint16_t* samples, ptrdiff_t stride,
            int width, int height, int quarters
        ) noexcept nogil
        int (*compare_mirrored)(
            uint32_t* costs, const uint16_t* a, ptrdiff_t a_stride, const uint16_t* b,
            ptrdiff_t b_stride, const int32_t* phases, int width, int height, int bit_depth
        ) noexcept nogil
        void (*average_by_flow)(
            uint16_t* out, ptrdiff_t out_stride, const int16_t* a, const int16_t* b,
            const uint16_t* nearest_a, ptrdiff_t a_stride, const uint16_t* nearest_b,
            ptrdiff_t b_stride, int width, int height, int bit_depth
        ) noexcept nogil
        void (*map_luma)(
            uint16_t* samples, ptrdiff_t stride, int width, int height, const LumaMap* mapping,
            int bit_depth
        ) noexcept nogil
        void (*predict_planar)(
            uint16_t* out, ptrdiff_t stride, const uint16_t* above, const uint16_t* left, int width,
            int height
        ) noexcept nogil
        void (*blend_borders)(
            uint16_t* out, ptrdiff_t stride, const uint16_t* above, const uint16_t* left, int width,
            int height
        ) noexcept nogil
        void (*predict_angular)(
            uint16_t* out, ptrdiff_t stride, const uint16_t* main, const uint16_t* side, int width,
            int height, const IntraAngle* direction, const int16_t* taps, int bit_depth
        ) noexcept nogil
        void (*predict_by_matrix)(
            uint16_t* out, ptrdiff_t stride, const uint16_t* above, const uint16_t* left, int width,
            int height, const uint8_t* matrix, int size_class, int is_transposed, int bit_depth
        ) noexcept nogil
        void (*inverse_transform)(
            int16_t* residual, const int16_t* coefficients, int width, int height, int columns,
            int rows, const int16_t* basis_x, const int16_t* basis_y, int bit_depth
        ) noexcept nogil
        void (*add_residual)(
            uint16_t* out, ptrdiff_t out_stride, const uint16_t* prediction,
            ptrdiff_t prediction_stride, const int16_t* residual, int width, int height, int scale,
            int bit_depth
        ) noexcept nogil
        void (*subtract)(
            int16_t* out, const uint16_t* a, ptrdiff_t a_stride, const uint16_t* b,
            ptrdiff_t b_stride, int width, int height
        ) noexcept nogil
        void (*deblock_luma)(
            uint16_t* edge, ptrdiff_t stride, bint is_vertical, const EdgeLimits* limits,
            int bit_depth
        ) noexcept nogil
        void (*deblock_chroma)(
            uint16_t* cb, uint16_t* cr, ptrdiff_t stride, bint is_vertical,
            const EdgeLimits* limits, int bit_depth
        ) noexcept nogil
        void (*alf_classify)(
            uint8_t* classes, const uint16_t* samples, ptrdiff_t stride, int width, int height,
            int boundary, int bit_depth
        ) noexcept nogil
        void (*alf_luma)(
            uint16_t* out, ptrdiff_t out_stride, const uint16_t* samples, ptrdiff_t stride,
            int width, int height, const uint8_t* classes, const AlfFilterSet* filters,
            int boundary, int bit_depth
        ) noexcept nogil
        void (*alf_chroma)(
            uint16_t* out, ptrdiff_t out_stride, const uint16_t* samples, ptrdiff_t stride,
            int width, int height, const AlfFilter* filter, int boundary, int bit_depth
        ) noexcept nogil
        void (*alf_across)(
            uint16_t* out, ptrdiff_t out_stride, const uint16_t* luma, ptrdiff_t luma_stride,
            int width, int height, const int16_t* taps, int boundary, int bit_depth
        ) noexcept nogil
        void (*correlate)(
            int64_t* sums, const int16_t* rows, ptrdiff_t stride, int count, int length
        ) noexcept nogil
        int64_t (*energy)(const int16_t* values, int count) noexcept nogil
        void (*forward_transform)(
            int16_t* coefficients, const int16_t* residual, int width, int height, int columns,
            int rows, const int16_t* basis_x, const int16_t* basis_y, int exponent,
            bint is_symmetric
        ) noexcept nogil
        uint32_t (*scan_values)(
            int16_t* out, const int16_t* values, ptrdiff_t stride, const uint16_t* places,
            int count, bint is_square
        ) noexcept nogil
        int (*find_last)(const int16_t* values, int count, int threshold) noexcept nogil
        void (*advance_trellis)(
            Trellis* trellis, GroupPaths* paths, const int16_t* values, int rank,
            const Candidates* brackets, const LevelRates* rates, const GroupShape* shape,
            const int32_t* last_x_costs, const int32_t* last_y_costs
        ) noexcept nogil
        int32_t (*place_group)(
            int16_t* levels, ptrdiff_t stride, const int16_t* indices, const int16_t* values,
            const uint16_t* places, int count, bint is_square, const Gauge* gauge
        ) noexcept nogil
        void (*survey)(
            Survey* out, const int16_t* values, int count, int threshold, int factor, int shift,
            const int16_t* slopes
        ) noexcept nogil
