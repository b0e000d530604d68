"""The calls of the kernels that only VVC uses."""


cdef inline uint64_t dispatch_vvc(
    const VvcDsp* dsp, Kernel kernel, const Argument* a
) noexcept nogil:
    if kernel == VVC_PAD_BLOCK:
        dsp.pad_block(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].number, a[7].number, a[8].number, a[9].number,
        )
    elif kernel == VVC_INTERPOLATE_4X4:
        dsp.interpolate_4x4(
            a[0].words, a[1].number, a[2].samples, a[3].number, a[4].words, a[5].words, a[6].number,
            a[7].number,
        )
    elif kernel == VVC_WEIGH_PAIR:
        dsp.weigh_pair(
            a[0].samples, a[1].number, a[2].words, a[3].words, a[4].number, a[5].number,
            <PairWeights*>a[6].bytes, a[7].number,
        )
    elif kernel == VVC_BLEND_ALONG_LINE:
        dsp.blend_along_line(
            a[0].samples, a[1].number, a[2].words, a[3].words, a[4].number, a[5].number,
            a[6].number, a[7].number, a[8].number, a[9].number,
        )
    elif kernel == VVC_MIX:
        dsp.mix(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].number,
        )
    elif kernel == VVC_COMPARE_MIRRORED:
        return dsp.compare_mirrored(
            <uint32_t*>a[0].bytes, a[1].samples, a[2].number, a[3].samples, a[4].number,
            a[5].totals, a[6].number, a[7].number, a[8].number,
        )
    elif kernel == VVC_AVERAGE_BY_FLOW:
        dsp.average_by_flow(
            a[0].samples, a[1].number, a[2].words, a[3].words, a[4].samples, a[5].number,
            a[6].samples, a[7].number, a[8].number, a[9].number, a[10].number,
        )
    elif kernel == VVC_MAP_LUMA:
        dsp.map_luma(
            a[0].samples, a[1].number, a[2].number, a[3].number, <LumaMap*>a[4].bytes, a[5].number,
        )
    elif kernel == VVC_PREDICT_PLANAR:
        dsp.predict_planar(
            a[0].samples, a[1].number, a[2].samples, a[3].samples, a[4].number, a[5].number,
        )
    elif kernel == VVC_BLEND_BORDERS:
        dsp.blend_borders(
            a[0].samples, a[1].number, a[2].samples, a[3].samples, a[4].number, a[5].number,
        )
    elif kernel == VVC_PREDICT_ANGULAR:
        dsp.predict_angular(
            a[0].samples, a[1].number, a[2].samples, a[3].samples, a[4].number, a[5].number,
            <IntraAngle*>a[6].bytes, a[7].words, a[8].number,
        )
    elif kernel == VVC_PREDICT_BY_MATRIX:
        dsp.predict_by_matrix(
            a[0].samples, a[1].number, a[2].samples, a[3].samples, a[4].number, a[5].number,
            a[6].bytes, a[7].number, a[8].number, a[9].number,
        )
    elif kernel == VVC_INVERSE_TRANSFORM:
        dsp.inverse_transform(
            a[0].words, a[1].words, a[2].number, a[3].number, a[4].number, a[5].number, a[6].words,
            a[7].words, a[8].number,
        )
    elif kernel == VVC_ADD_RESIDUAL:
        dsp.add_residual(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].words, a[5].number,
            a[6].number, a[7].number, a[8].number,
        )
    elif kernel == VVC_SUBTRACT:
        dsp.subtract(
            a[0].words, a[1].samples, a[2].number, a[3].samples, a[4].number, a[5].number,
            a[6].number,
        )
    elif kernel == VVC_DEBLOCK_LUMA:
        dsp.deblock_luma(
            a[0].samples, a[1].number, a[2].number, <EdgeLimits*>a[3].bytes, a[4].number,
        )
    elif kernel == VVC_DEBLOCK_CHROMA:
        dsp.deblock_chroma(
            a[0].samples, a[1].samples, a[2].number, a[3].number, <EdgeLimits*>a[4].bytes,
            a[5].number,
        )
    elif kernel == VVC_ALF_CLASSIFY:
        dsp.alf_classify(
            a[0].bytes, a[1].samples, a[2].number, a[3].number, a[4].number, a[5].number,
            a[6].number,
        )
    elif kernel == VVC_ALF_LUMA:
        dsp.alf_luma(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].bytes, <AlfFilterSet*>a[7].bytes, a[8].number, a[9].number,
        )
    elif kernel == VVC_ALF_CHROMA:
        dsp.alf_chroma(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            <AlfFilter*>a[6].bytes, a[7].number, a[8].number,
        )
    elif kernel == VVC_ALF_ACROSS:
        dsp.alf_across(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].words, a[7].number, a[8].number,
        )
    elif kernel == VVC_CORRELATE:
        dsp.correlate(<int64_t*>a[0].bytes, a[1].words, a[2].number, a[3].number, a[4].number)
    else:
        return dispatch_vvc_levels(dsp, kernel, a)
    return 0


cdef inline uint64_t dispatch_vvc_levels(
    const VvcDsp* dsp, Kernel kernel, const Argument* a
) noexcept nogil:
    if kernel == VVC_ENERGY:
        return dsp.energy(a[0].words, a[1].number)
    elif kernel == VVC_FORWARD_TRANSFORM:
        dsp.forward_transform(
            a[0].words, a[1].words, a[2].number, a[3].number, a[4].number, a[5].number, a[6].words,
            a[7].words, a[8].number, a[9].number,
        )
    elif kernel == VVC_SCAN_VALUES:
        return dsp.scan_values(
            a[0].words, a[1].words, a[2].number, a[3].samples, a[4].number, a[5].number
        )
    elif kernel == VVC_FIND_LAST:
        return dsp.find_last(a[0].words, a[1].number, a[2].number)
    elif kernel == VVC_ADVANCE_TRELLIS:
        dsp.advance_trellis(
            <Trellis*>a[0].bytes, <GroupPaths*>a[1].bytes, a[2].words, a[3].number,
            <Candidates*>a[4].bytes, <LevelRates*>a[5].bytes, <GroupShape*>a[6].bytes, a[7].totals,
            a[8].totals,
        )
    elif kernel == VVC_PLACE_GROUP:
        return dsp.place_group(
            a[0].words, a[1].number, a[2].words, a[3].words, a[4].samples, a[5].number, a[6].number,
            <Gauge*>a[7].bytes,
        )
    elif kernel == VVC_SURVEY:
        dsp.survey(
            <Survey*>a[0].bytes, a[1].words, a[2].number, a[3].number, a[4].number, a[5].number,
            a[6].words,
        )
    return 0
