"""The `BinCoder` that counts and writes, and the units in which the encoder reckons costs."""

from libc.stdint cimport int32_t, int64_t, uint32_t

from viewlab.kernels.common.arithmetic cimport floor_log2
from viewlab.kernels.common.arithmetic_encoder cimport *
from viewlab.kernels.vvc.coding cimport (
    MODEL_COUNT,
    Model,
    adapt_model,
    chance_of_one,
    lps_range_of,
)

# Rates and costs both count 1024ths of a bit. A cost is the rate plus the distortion over lambda.
ctypedef int64_t Cost


cdef enum:
    BIT_SHIFT = 10
    ONE_BIT = 1 << BIT_SHIFT
    WORTH_SHIFT = 16  # a "worth" is the cost of 1 << WORTH_SHIFT squared errors


cdef struct BinRates:
    int32_t bins[MODEL_COUNT][2]  # by model and value


cdef struct BinCoder:
    # Without `models` it adds each bin's rate to `bits`. With them it adapts them instead, and
    # with an `encoder` it writes too.
    const BinRates* rates
    Cost bits
    Model* models
    ArithmeticEncoder* encoder


cdef inline BinCoder counting_coder(const BinRates* rates) noexcept nogil:
    return BinCoder(rates, 0, NULL, NULL)


cdef inline int rate_of_chance(uint32_t chance) noexcept nogil:
    """-log2(chance / 32768), with a parabola between the octaves. It errs by under 0.01 bit."""
    cdef int octave = floor_log2(chance), part = (chance << BIT_SHIFT >> octave) - ONE_BIT
    return ((15 - octave) << BIT_SHIFT) - part - (part * (ONE_BIT - part) * 355 >> 2 * BIT_SHIFT)


cdef inline void set_bin_rates(BinRates* rates, const Model* models) noexcept nogil:
    cdef uint32_t chance
    cdef int index
    for index in range(MODEL_COUNT):
        # The coder keeps five bits of the chance, and never gives a value under 4 of its range.
        chance = max(384, min(chance_of_one(&models[index]), 32768 - 384))
        rates.bins[index][0] = rate_of_chance(32768 - chance)
        rates.bins[index][1] = rate_of_chance(chance)


cdef inline void write_flag(BinCoder* coder, int index, bint value) noexcept nogil:
    cdef Model* model = &coder.models[index]
    cdef uint32_t chance = chance_of_one(model)
    if coder.encoder != NULL:
        emit_decision(
            coder.encoder, lps_range_of(chance, coder.encoder.range), value != <int>(chance >> 14)
        )
    adapt_model(model, value)


cdef inline bint code_flag(BinCoder* coder, int model, bint value) noexcept nogil:
    value = <int>value != 0
    if coder.models == NULL:
        coder.bits += coder.rates.bins[model][value]
    else:
        write_flag(coder, model, value)
    return value


cdef inline int code_bits(BinCoder* coder, int value, int count) noexcept nogil:
    """Codes the lowest `count` bits of a value, at most 16, as bypass bins."""
    value &= (1 << count) - 1
    coder.bits += count << BIT_SHIFT
    if coder.encoder != NULL:
        emit_bypass(coder.encoder, value, count)
    return value


cdef inline void charge(BinCoder* coder, int kind) noexcept nogil:
    """Only the reader sorts bits by their kind of syntax."""


cdef inline void refuse(BinCoder* coder, const char* fault) noexcept nogil:
    """Only the reader meets values that are out of range."""
