"""The syntax of a CTU's sample adaptive offsets and adaptive loop filters (7.3.11.2, 7.3.11.3)."""


cdef inline const Ctu* _ctu_beside(
    const SliceContext* context, const Site* site, int place
) noexcept nogil:
    cdef Position at = neighbour_position(site.block, place)
    if neighbour(context, site, place, False) == NULL:
        return NULL
    return ctu_at(context.picture, at.x, at.y)


cdef void _code_offsets(
    BinCoder* coder, const SliceContext* context, Ctu* ctu, int component
) noexcept nogil:
    cdef SaoOffsets* sao = &ctu.sao[component]
    cdef int i, largest = (1 << (context.sequence.bit_depth - 5)) - 1
    cdef int[4] sizes
    # Cr takes its kind and its edge class from Cb.
    cdef const SaoOffsets* cb = &ctu.sao[1]
    sao.kind = cb.kind if component == 2 else code_unary(coder, SAO_TYPE_IDX, 1, sao.kind, 2)
    if sao.kind == SAO_OFF:
        return
    for i in range(4):
        sizes[i] = code_unary(coder, 0, 0, magnitude(sao.offsets[i]), largest)
    if sao.kind == SAO_BAND:
        for i in range(4):
            sao.offsets[i] = code_sign(coder, sao.offsets[i], sizes[i])
        sao.position = code_bits(coder, sao.position, 5)
    else:
        for i in range(4):
            sao.offsets[i] = sizes[i] if i < 2 else -sizes[i]
        sao.position = cb.position if component == 2 else code_bits(coder, sao.position, 2)


cdef void code_sao(
    BinCoder* coder, const SliceContext* context, const Site* site, Ctu* ctu
) noexcept nogil:
    cdef const Ctu* other
    cdef int origin, component
    if not (context.parameters.uses_sao[0] or context.parameters.uses_sao[1]):
        return
    for origin in range(SAO_FROM_LEFT, SAO_FROM_ABOVE + 1):
        other = _ctu_beside(context, site, LEFT_TOP if origin == SAO_FROM_LEFT else ABOVE_START)
        if other != NULL and code_flag(coder, SAO_MERGE_FLAG, ctu.sao_origin == origin):
            ctu.sao_origin = origin
            memcpy(ctu.sao, other.sao, sizeof(ctu.sao))
            return
    for component in range(context.picture.data.component_count):
        if context.parameters.uses_sao[component > 0]:
            _code_offsets(coder, context, ctu, component)


cdef int _code_luma_set(BinCoder* coder, const SliceContext* context, int choice) noexcept nogil:
    if context.luma_filter_count and code_flag(coder, ALF_USE_APS_FLAG, choice >= FIXED_SETS):
        return FIXED_SETS + code_truncated_binary(
            coder, choice - FIXED_SETS, context.luma_filter_count
        )
    return code_truncated_binary(coder, choice, FIXED_SETS)


cdef void code_alf(
    BinCoder* coder, const SliceContext* context, const Site* site, AlfChoice* alf
) noexcept nogil:
    cdef const Ctu* left = _ctu_beside(context, site, LEFT_TOP)
    cdef const Ctu* above = _ctu_beside(context, site, ABOVE_START)
    cdef int component, plane, model
    for component in range(3):
        model = ALF_CTB_FLAG + 3 * component
        model += left != NULL and left.alf.is_on[component]
        model += above != NULL and above.alf.is_on[component]
        alf.is_on[component] = context.parameters.uses_alf[component] and code_flag(
            coder, model, alf.is_on[component]
        )
        if alf.is_on[component] and component == 0:
            alf.filters[0] = _code_luma_set(coder, context, alf.filters[0])
        elif alf.is_on[component]:
            alf.filters[component] = code_repeated_flag(
                coder, ALF_CTB_FILTER_ALT_IDX + component - 1, alf.filters[component],
                context.chroma_filters.chroma_count - 1,
            )
    for plane in range(2):
        if context.corrections[plane] != NULL:
            model = ALF_CTB_CC_CR_IDC if plane else ALF_CTB_CC_CB_IDC
            model += left != NULL and left.alf.corrections[plane] != 0
            model += above != NULL and above.alf.corrections[plane] != 0
            alf.corrections[plane] = code_unary(
                coder, model, 1, alf.corrections[plane],
                context.corrections[plane].correction_counts[plane],
            )
