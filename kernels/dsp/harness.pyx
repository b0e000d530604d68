"""Calls and times any entry of the portable or the vector table, for tests and benchmarks.

Arguments are those of table.h, in order. A two-dimensional array stands for a pointer and its
stride, a one-dimensional array for a pointer, and None for NULL. As in C, nothing is checked.
"""

from time import perf_counter

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

from viewlab.kernels.dsp.contract cimport Dsp, Landing, Sample, TransformKind, Warp
from viewlab.kernels.dsp.table cimport fill_table
from viewlab.kernels.dsp.vvc_contract cimport *


cpdef enum Kernel:
    BYTE_SAD
    BYTE_SATD
    BYTE_AVERAGE
    BYTE_MIRROR
    NARROW
    WEIGH_ROWS
    BYTE_PHASES
    SATD
    SSE
    WARPED_SSE
    COPY
    INTERPOLATE
    REFINE_BY_FLOW
    ROUND_SINGLE
    ROUND_PAIR
    PREDICT_INTRA
    FORWARD_TRANSFORM
    INVERSE_TRANSFORM_ADD
    QUANTIZE
    DEQUANTIZE
    DEBLOCK_LUMA
    DEBLOCK_CHROMA
    SAO_BAND
    SAO_EDGE
    SAO_BAND_STATISTICS
    SAO_EDGE_STATISTICS
    VVC_PAD_BLOCK
    VVC_INTERPOLATE_4X4
    VVC_WEIGH_PAIR
    VVC_BLEND_ALONG_LINE
    VVC_MIX
    VVC_COMPARE_MIRRORED
    VVC_AVERAGE_BY_FLOW
    VVC_MAP_LUMA
    VVC_PREDICT_PLANAR
    VVC_BLEND_BORDERS
    VVC_PREDICT_ANGULAR
    VVC_PREDICT_BY_MATRIX
    VVC_INVERSE_TRANSFORM
    VVC_ADD_RESIDUAL
    VVC_SUBTRACT
    VVC_DEBLOCK_LUMA
    VVC_DEBLOCK_CHROMA
    VVC_ALF_CLASSIFY
    VVC_ALF_LUMA
    VVC_ALF_CHROMA
    VVC_ALF_ACROSS
    VVC_CORRELATE
    VVC_ENERGY
    VVC_FORWARD_TRANSFORM
    VVC_SCAN_VALUES
    VVC_FIND_LAST
    VVC_ADVANCE_TRELLIS
    VVC_PLACE_GROUP
    VVC_SURVEY

cdef enum:
    MAX_ARGUMENTS = 11

cdef union Argument:
    uint64_t number
    uint8_t* bytes
    uint8_t** planes
    Sample* samples
    Landing* landings
    Warp* warp
    int16_t* words
    int32_t* totals

cdef Dsp portable_table, vector_table
fill_table(&portable_table, False)
fill_table(&vector_table, True)

include "harness_vvc.pxi"


cdef inline uint64_t dispatch(const Dsp* dsp, Kernel kernel, const Argument* a) noexcept nogil:
    if kernel == BYTE_SAD:
        return dsp.byte_sad(
            a[0].bytes, a[1].number, a[2].bytes, a[3].number, a[4].number, a[5].number,
        )
    elif kernel == BYTE_SATD:
        return dsp.byte_satd(
            a[0].bytes, a[1].number, a[2].bytes, a[3].number, a[4].number, a[5].number,
        )
    elif kernel == BYTE_AVERAGE:
        dsp.byte_average(
            a[0].bytes, a[1].number, a[2].bytes, a[3].number, a[4].bytes, a[5].number, a[6].number,
            a[7].number,
        )
    elif kernel == BYTE_MIRROR:
        dsp.byte_mirror(
            a[0].bytes, a[1].number, a[2].bytes, a[3].number, a[4].bytes, a[5].number, a[6].number,
            a[7].number,
        )
    elif kernel == NARROW:
        dsp.narrow(
            a[0].bytes, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].number,
        )
    elif kernel == WEIGH_ROWS:
        dsp.weigh_rows(
            a[0].words, a[1].words, a[2].number, a[3].number, a[4].words, a[5].number, a[6].number
        )
    elif kernel == BYTE_PHASES:
        dsp.byte_phases(a[0].planes, a[1].bytes, a[2].number, a[3].number, a[4].number)
    elif kernel == SATD:
        return dsp.satd(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
        )
    elif kernel == SSE:
        return dsp.sse(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
        )
    elif kernel == WARPED_SSE:
        return dsp.warped_sse(
            a[0].samples, a[1].number, a[2].bytes, a[3].number, a[4].landings, a[5].number,
            a[6].warp, a[7].number, a[8].number,
        )
    elif kernel == COPY:
        dsp.copy(a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number)
    elif kernel == INTERPOLATE:
        dsp.interpolate(
            a[0].words, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].words, a[7].words, a[8].number, a[9].number,
        )
    elif kernel == REFINE_BY_FLOW:
        dsp.refine_by_flow(
            a[0].words, a[1].number, a[2].words, a[3].samples, a[4].number, a[5].words, a[6].number
        )
    elif kernel == ROUND_SINGLE:
        dsp.round_single(
            a[0].samples, a[1].number, a[2].words, a[3].number, a[4].number, a[5].number,
            a[6].number,
        )
    elif kernel == ROUND_PAIR:
        dsp.round_pair(
            a[0].samples, a[1].number, a[2].words, a[3].words, a[4].number, a[5].number,
            a[6].number, a[7].number,
        )
    elif kernel == PREDICT_INTRA:
        dsp.predict_intra(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].number,
        )
    elif kernel == FORWARD_TRANSFORM:
        dsp.forward_transform(
            a[0].words, a[1].samples, a[2].number, a[3].samples, a[4].number, a[5].number,
            <TransformKind>a[6].number, a[7].number,
        )
    elif kernel == INVERSE_TRANSFORM_ADD:
        dsp.inverse_transform_add(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].words, a[5].number,
            a[6].number, <TransformKind>a[7].number, a[8].number,
        )
    elif kernel == QUANTIZE:
        return dsp.quantize(
            a[0].words, a[1].words, a[2].number, a[3].number, a[4].number, a[5].number,
        )
    elif kernel == DEQUANTIZE:
        dsp.dequantize(a[0].words, a[1].words, a[2].number, a[3].number, a[4].number)
    elif kernel == DEBLOCK_LUMA:
        dsp.deblock_luma(
            a[0].samples, a[1].number, a[2].number, a[3].number, a[4].number, a[5].number,
            a[6].number, a[7].number,
        )
    elif kernel == DEBLOCK_CHROMA:
        dsp.deblock_chroma(
            a[0].samples, a[1].number, a[2].number, a[3].number, a[4].number, a[5].number,
            a[6].number,
        )
    elif kernel == SAO_BAND:
        dsp.sao_band(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].words, a[7].number, a[8].number,
        )
    elif kernel == SAO_EDGE:
        dsp.sao_edge(
            a[0].samples, a[1].number, a[2].samples, a[3].number, a[4].number, a[5].number,
            a[6].words, a[7].number, a[8].number,
        )
    elif kernel == SAO_BAND_STATISTICS:
        dsp.sao_band_statistics(
            a[0].totals, a[1].totals, a[2].samples, a[3].number, a[4].samples, a[5].number,
            a[6].number, a[7].number, a[8].number,
        )
    elif kernel == SAO_EDGE_STATISTICS:
        dsp.sao_edge_statistics(
            a[0].totals, a[1].totals, a[2].samples, a[3].number, a[4].samples, a[5].number,
            a[6].number, a[7].number, a[8].number,
        )
    else:
        return dispatch_vvc(&dsp.vvc, kernel, a)
    return 0


cdef int unpack(Argument* unpacked, arguments) except -1:
    numbers = []
    for argument in arguments:
        dimensions = getattr(argument, "ndim", 0)
        numbers.append(argument.ctypes.data if dimensions else argument or 0)
        if dimensions == 2:
            numbers.append(argument.strides[0] // argument.itemsize)
    if len(numbers) > MAX_ARGUMENTS:
        raise TypeError(f"no kernel takes {len(numbers)} arguments")
    for index, number in enumerate(numbers):
        unpacked[index].number = number % 2**64
    return 0


def call(Kernel kernel, arguments, *, bint vector):
    """Runs a kernel once and returns its result, or 0 if it has none."""
    cdef Argument[MAX_ARGUMENTS] unpacked
    unpack(unpacked, arguments)
    return dispatch(&vector_table if vector else &portable_table, kernel, unpacked)


def time_calls(Kernel kernel, arguments, int repeats, *, bint vector):
    """Runs a kernel again and again in a C loop, and returns the seconds that all of it took."""
    cdef Argument[MAX_ARGUMENTS] unpacked
    cdef const Dsp* dsp = &vector_table if vector else &portable_table
    unpack(unpacked, arguments)
    start = perf_counter()
    for _ in range(repeats):
        dispatch(dsp, kernel, unpacked)
    return perf_counter() - start


def is_vectorised(Kernel kernel):
    """Whether this CPU has a vector version of the kernel. Kernel lists the entries in order."""
    return (<void**>&vector_table)[<int>kernel] != (<void**>&portable_table)[<int>kernel]
