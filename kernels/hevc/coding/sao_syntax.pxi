"""Writes and reads a CTU's sample adaptive offsets (7.3.8.3)."""


cdef enum:
    CR = 2  # takes its kind and edge class from Cb


cdef void _write_component(
    BinSink* sink, const SliceContext* context, int component, const SaoOffsets* sao
) noexcept nogil:
    cdef int i
    if component != CR:
        put_bin(sink, SAO_TYPE_IDX, sao.kind != SAO_OFF)
        if sao.kind != SAO_OFF:
            put_bypass(sink, sao.kind == SAO_EDGE, 1)
    if sao.kind == SAO_OFF:
        return
    for i in range(4):
        put_bypass_unary(sink, magnitude(sao.offsets[i]), largest_sao_offset(context, component))
    if sao.kind == SAO_BAND:
        for i in range(4):
            if sao.offsets[i]:
                put_bypass(sink, sao.offsets[i] < 0, 1)
        put_bypass(sink, sao.position, 5)
    elif component != CR:
        put_bypass(sink, sao.position, 2)


cdef void write_sao(
    BinSink* sink, const SliceContext* context, const Ctu* ctu, const Sao* sao
) noexcept nogil:
    cdef int origin, component
    if not (has_sao(context, 0) or has_sao(context, 1)):
        return
    for origin in range(SAO_FROM_LEFT, SAO_FROM_ABOVE + 1):
        if sao_to_merge(context, ctu, origin) != NULL:
            put_bin(sink, SAO_MERGE_FLAG, sao.origin == origin)
            if sao.origin == origin:
                return
    for component in range(context.picture.data.component_count):
        if has_sao(context, component):
            _write_component(sink, context, component, &sao.components[component])


cdef void _read_component(
    BinSource* source, const SliceContext* context, int component, Sao* whole
) noexcept nogil:
    cdef SaoOffsets* sao = &whole.components[component]
    cdef int i
    if component == CR:
        sao[0] = whole.components[1]
    elif get_bin(source, SAO_TYPE_IDX):
        sao.kind = SAO_EDGE if get_bypass(source, 1) else SAO_BAND
    if sao.kind == SAO_OFF:
        return
    for i in range(4):
        sao.offsets[i] = get_bypass_unary(source, largest_sao_offset(context, component))
    if sao.kind == SAO_BAND:
        for i in range(4):
            if sao.offsets[i] and get_bypass(source, 1):
                sao.offsets[i] = -sao.offsets[i]
        sao.position = get_bypass(source, 5)
    else:
        sao.offsets[2], sao.offsets[3] = -sao.offsets[2], -sao.offsets[3]
        if component != CR:
            sao.position = get_bypass(source, 2)


cdef void read_sao(BinSource* source, const SliceContext* context, Ctu* ctu) noexcept nogil:
    """Reads a CTU's offsets, which must be off beforehand."""
    cdef const Sao* merged
    cdef int origin, component
    if not (has_sao(context, 0) or has_sao(context, 1)):
        return
    for origin in range(SAO_FROM_LEFT, SAO_FROM_ABOVE + 1):
        merged = sao_to_merge(context, ctu, origin)
        if merged != NULL and get_bin(source, SAO_MERGE_FLAG):
            ctu.sao = merged[0]
            ctu.sao.origin = origin
            return
    ctu.sao.origin = SAO_OWN
    for component in range(context.picture.data.component_count):
        if has_sao(context, component):
            _read_component(source, context, component, &ctu.sao)
