cdef struct BinSink:
    # Takes the bins of the block syntax. It always counts them; with an encoder it also emits
    # them. The search rolls back by copying the struct.
    ArithmeticEncoder* encoder
    int64_t bits
    Models models


cdef void emit_bin(ArithmeticEncoder* encoder, int state, int value) noexcept nogil


cdef inline void put_bin(BinSink* sink, int model, int value) noexcept nogil:
    cdef int state = sink.models.states[model]
    sink.bits += STATES.bits[state ^ value]
    sink.models.states[model] = STATES.successors[state][value]
    if sink.encoder != NULL:
        emit_bin(sink.encoder, state, value)


cdef inline void put_bins(
    BinSink* sink, const uint8_t* models, uint32_t values, int first, int end, int step
) noexcept nogil:
    """Puts bit i of `values` with models[i], over a range. It counts in registers."""
    cdef const StateTables* tables = &STATES
    cdef uint32_t bits = 0
    cdef uint8_t* state
    cdef int value
    while sink.encoder != NULL and first != end:
        put_bin(sink, models[first], (values >> first) & 1)
        first += step
    while first != end:
        state, value = &sink.models.states[models[first]], (values >> first) & 1
        bits += tables.bits[state[0] ^ value]
        state[0] = tables.successors[state[0]][value]
        first += step
    sink.bits += bits


cdef inline void put_bypass(BinSink* sink, uint32_t value, int count) noexcept nogil:
    """Puts up to 32 bypass bins, the highest first."""
    sink.bits += count << BIT_SHIFT
    if sink.encoder != NULL:
        emit_bypass(sink.encoder, value, count)


cdef inline void put_bypass_unary(BinSink* sink, int value, int largest) noexcept nogil:
    cdef int stop = value < largest
    put_bypass(sink, ((<uint32_t>1 << value) - 1) << stop, value + stop)


cdef inline void put_exp_golomb(BinSink* sink, int value, int order) noexcept nogil:
    """Puts a value as an Exp-Golomb code of this order (9.3.3.5)."""
    cdef int length = floor_log2(value + (1 << order))
    put_bypass_unary(sink, length - order, 32)
    put_bypass(sink, value + (1 << order) - (1 << length), length)
