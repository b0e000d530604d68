"""The start of the probability models (9.3.2.2), and the binarizations (9.3.3).

Block syntax is described once, for both directions, as the headers are: each `code_` function
takes the value to write, and returns the stream's. A coder that reads ignores the former.
"""


cdef enum:
    TOOL_SHIFT_INDEX = 8  # how fast the models of research tools adapt


cdef inline void _start_model(Model* model, int chance, int shift_index) noexcept nogil:
    """The chance of a 1 counts 128ths."""
    model.fast, model.slow = chance << 3, chance << 7
    model.fast_shift = (shift_index >> 2) + 2
    model.slow_shift = (shift_index & 3) + 3 + model.fast_shift


cdef int _chance_as_in_hevc(int init_value, int qp) noexcept nogil:
    """Research tools declare HEVC's initValues, so that one declaration serves both codecs."""
    cdef int slope = 5 * (init_value >> 4) - 45, offset = 8 * (init_value & 15) - 16
    cdef int state = clip((slope * min(qp, 51) >> 4) + offset, 1, 126), unlikelier = 1 << 15
    for _ in range(state - 64 if state > 63 else 63 - state):
        unlikelier = unlikelier * 243 >> 8
    unlikelier = max((unlikelier + 256) >> 9, 1)
    return 128 - unlikelier if state > 63 else unlikelier


cdef void reset_models(Model* models, const SliceContext* context) noexcept nogil:
    cdef int kind = list_count(context), qp = max(context.parameters.qp, 0), index, start, chance
    if kind and context.parameters.sh_cabac_init_flag:
        kind = 3 - kind
    for index in range(FIRST_TOOL_MODEL):
        start = MODEL_STARTS[index][kind]
        chance = clip((((start >> 3) - 4) * (qp - 16) >> 1) + 18 * (start & 7) + 1, 1, 127)
        _start_model(&models[index], chance, MODEL_STARTS[index][3])
    for index in range(FIRST_TOOL_MODEL, MODEL_COUNT):
        chance = _chance_as_in_hevc(tool_init_value(index), qp)
        _start_model(&models[index], chance, TOOL_SHIFT_INDEX)


cdef int code_unary(
    BinCoder* coder, int model, int model_count, int value, int largest
) noexcept nogil:
    """A truncated unary code, whose first bins have a model each. The rest are bypass bins."""
    cdef int count = 0
    while count < largest and (
        code_flag(coder, model + count, value > count)
        if count < model_count
        else code_bits(coder, value > count, 1) != 0
    ):
        count += 1
    return count


cdef int code_repeated_flag(BinCoder* coder, int model, int value, int largest) noexcept nogil:
    """A truncated unary code whose bins share one model."""
    cdef int count = 0
    while count < largest and code_flag(coder, model, value > count):
        count += 1
    return count


cdef int code_truncated_binary(BinCoder* coder, int value, int count) noexcept nogil:
    """Codes one of `count` values (9.3.3.4)."""
    cdef int length = floor_log2(count), short_codes = (2 << length) - count
    cdef int prefix = value if value < short_codes else (value + short_codes) >> 1
    prefix = code_bits(coder, prefix, length)
    if prefix < short_codes:
        return prefix
    return 2 * prefix + code_bits(coder, (value + short_codes) & 1, 1) - short_codes


cdef int code_exp_golomb(BinCoder* coder, int value, int order) noexcept nogil:
    """An Exp-Golomb code, limited as a vector difference's is (9.3.3.5, 9.3.3.6)."""
    cdef int prefix = code_unary(coder, 0, 0, floor_log2((max(value, 0) >> order) + 1), 15)
    cdef int first = ((1 << prefix) - 1) << order, length = 17 if prefix == 15 else prefix + order
    cdef int high = code_bits(coder, (value - first) >> (length >> 1), length - (length >> 1))
    cdef int low = code_bits(coder, (value - first) & ((1 << (length >> 1)) - 1), length >> 1)
    return first + (high << (length >> 1)) + low


cdef inline int code_sign(BinCoder* coder, int value, int size) noexcept nogil:
    """Codes the sign of a value whose size is known, unless that is zero."""
    return -size if size and code_bits(coder, value < 0, 1) else size
