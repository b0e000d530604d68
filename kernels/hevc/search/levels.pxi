"""The state that RDOQ and sign hiding share while they choose a block's levels.

Costs here are relative to coding no level at all. An error is counted in 256ths of a step, so a
cost is 4096 times its square plus the level rate weight times the rate.
"""


cdef struct PricedGroup:
    # What RDOQ found out about changing the levels of a 4x4 group by one, by rank.
    const uint8_t* significance
    uint32_t ranks  # a bit for each level that it priced
    Cost raise_costs[16]
    Cost lower_costs[16]


cdef struct Levels:
    TransformBlock* block
    const Scan* scan
    const Models* models
    const int16_t* coefficients
    int scale
    int shift
    int64_t rate_weight  # zero without RDOQ
    PricedGroup groups[64]  # by rank


cdef inline int64_t exact_level(const Levels* levels, int offset) noexcept nogil:
    """A coefficient's size in 256ths of a step."""
    return magnitude(levels.coefficients[offset]) * levels.scale >> (levels.shift - 8)


cdef inline Cost raise_error(int64_t exact, int64_t level) noexcept nogil:
    """The cost of the change in error from this level to the next."""
    return ((2 * level + 1) * 256 - 2 * exact) * (1 << 20)
