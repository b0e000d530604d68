"""Times every kernel, portable against vector, on the blocks that an encoder mostly uses."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewlab.kernels.dsp.harness import Kernel, is_vectorised, time_calls

_Arguments = tuple[NDArray[Any] | int | None, ...]
_Workload = tuple[Kernel, str, _Arguments]

_BIT_DEPTH = 8
_PLANE_SIZE = 96
_MARGIN = 16
_DCT = 0
_ROUNDS = 5


@dataclass(frozen=True)
class KernelTiming:
    """The nanoseconds that one call takes; `vector` is None where there is no such version."""

    kernel: str
    case: str
    portable: float
    vector: float | None


def time_kernels(seconds_each: float = 0.005) -> list[KernelTiming]:
    """Times each case on both paths, whatever VIEWLAB_SIMD says, for about `seconds_each`."""
    workloads = [*_block_workloads(), *_transform_workloads(), *_picture_workloads()]
    workloads += [*_vvc_block_workloads(), *_vvc_filter_workloads(), *_vvc_level_workloads()]
    return [
        KernelTiming(
            kernel.name.lower(),
            case,
            _nanoseconds(kernel, arguments, seconds_each, vector=False),
            _nanoseconds(kernel, arguments, seconds_each, vector=True)
            if is_vectorised(kernel)
            else None,
        )
        for kernel, case, arguments in sorted(workloads, key=lambda workload: workload[0])
    ]


def _nanoseconds(kernel: Kernel, arguments: _Arguments, seconds: float, *, vector: bool) -> float:
    """The best of a few rounds, since whatever disturbs a round only makes it slower."""
    repeats = 1
    while time_calls(kernel, arguments, repeats, vector=vector) < seconds / _ROUNDS:
        repeats *= 2
    best = min(time_calls(kernel, arguments, repeats, vector=vector) for _ in range(_ROUNDS))
    return 1e9 * best / repeats


def _planes(count: int, dtype: type[np.integer[Any]]) -> list[NDArray[Any]]:
    """Faint noise on grey, with room on every side for a kernel to read."""
    shape = (count, _PLANE_SIZE, _PLANE_SIZE)
    noise = np.random.default_rng(0).integers(124, 132, shape).astype(dtype)
    return list(noise[:, _MARGIN:, _MARGIN:])


def _block_workloads() -> Iterator[_Workload]:
    out, a, b = _planes(3, np.uint16)
    byte_out, byte_a, byte_b = _planes(3, np.uint8)
    first, second = _planes(2, np.int16)
    landings, packed = _planes(2, np.uint32)
    fine, warp = packed.view(np.uint8), np.array([3000, 0, 0, 72, 20, 2], np.int32)
    luma = np.array([-1, 4, -11, 40, 40, -11, 4, -1], np.int16)
    chroma = np.array([-4, 36, 36, -4], np.int16)
    flow = np.arange(-16, 16, dtype=np.int16)
    yield Kernel.WEIGH_ROWS, "64x1", (first[0], second, 64, luma, len(luma), 6)
    yield Kernel.REFINE_BY_FLOW, "4x4", (first, second[0], a, flow, _BIT_DEPTH)
    for side in (4, 8, 16, 32, 64):
        case, size = f"{side}x{side}", (side, side)
        yield Kernel.BYTE_SAD, case, (byte_a, byte_b, *size)
        yield Kernel.BYTE_SATD, case, (byte_a, byte_b, *size)
        yield Kernel.BYTE_AVERAGE, case, (byte_out, byte_a, byte_b, *size)
        yield Kernel.BYTE_MIRROR, case, (byte_out, byte_a, byte_b, *size)
        yield Kernel.SATD, case, (a, b, *size)
        yield Kernel.SSE, case, (a, b, *size)
        yield Kernel.WARPED_SSE, case, (a, fine, landings, warp, side + 8 & -8, side)
        yield Kernel.COPY, case, (out, a, *size)
        for name, taps in (("luma", luma), ("chroma", chroma)):
            arguments = (first, a, *size, taps, taps, len(taps), _BIT_DEPTH)
            yield Kernel.INTERPOLATE, f"{case} {name}", arguments
        yield Kernel.ROUND_SINGLE, case, (out, first, *size, _BIT_DEPTH)
        yield Kernel.ROUND_PAIR, case, (out, first[0], second, *size, _BIT_DEPTH)


def _transform_workloads() -> Iterator[_Workload]:
    out, a, b = _planes(3, np.uint16)
    for log2_size in range(2, 6):
        side = 1 << log2_size
        case = f"{side}x{side}"
        coefficients = np.random.default_rng(0).integers(-300, 300, side * side).astype(np.int16)
        levels = np.empty_like(coefficients)
        all_groups = sum(((1 << side // 4) - 1) << 8 * row for row in range(side // 4))
        for mode in (0, 1, 14, 30):
            arguments = (out, a[0], log2_size, mode, side < 32, _BIT_DEPTH)
            yield Kernel.PREDICT_INTRA, f"{case} mode {mode}", arguments
        transform = (log2_size, _DCT, _BIT_DEPTH)
        yield Kernel.FORWARD_TRANSFORM, case, (levels, a, b, *transform)
        yield Kernel.INVERSE_TRANSFORM_ADD, case, (out, a, coefficients, all_groups, *transform)
        if side > 4:
            corner = np.pad(coefficients[:16].reshape(4, 4), (0, side - 4)).ravel()
            yield Kernel.INVERSE_TRANSFORM_ADD, f"{case} sparse", (out, a, corner, 1, *transform)
        yield Kernel.QUANTIZE, case, (levels, coefficients, log2_size, 16384, 1 << 20, 22)
        yield Kernel.DEQUANTIZE, case, (levels, coefficients, log2_size, 1024, 4)


def _picture_workloads() -> Iterator[_Workload]:
    out, a, b = _planes(3, np.uint16)
    phases = _planes(16, np.uint8)
    addresses = np.array([plane.ctypes.data for plane in phases], np.uintp)
    offsets = np.array([2, 1, -1, -2], np.int16)
    sums, counts = np.empty((2, 32), np.int32)
    case, size = "64x64", (64, 64)
    yield Kernel.NARROW, case, (phases[1], a, *size, _BIT_DEPTH)
    yield Kernel.BYTE_PHASES, case, (addresses, phases[0], *size)
    for is_vertical, name in enumerate(("horizontal", "vertical")):
        yield Kernel.DEBLOCK_LUMA, name, (b, is_vertical, 64, 4, False, False, _BIT_DEPTH)
        yield Kernel.DEBLOCK_CHROMA, name, (b, is_vertical, 4, False, False, _BIT_DEPTH)
    yield Kernel.SAO_BAND, case, (out, a, *size, offsets, 14, _BIT_DEPTH)
    yield Kernel.SAO_EDGE, case, (out, a, *size, offsets, 2, _BIT_DEPTH)
    yield Kernel.SAO_BAND_STATISTICS, case, (sums, counts, b, a, *size, _BIT_DEPTH)
    yield Kernel.SAO_EDGE_STATISTICS, case, (sums, counts, b, a, *size, 2)


def _vvc_block_workloads() -> Iterator[_Workload]:
    out, a, b = _planes(3, np.uint16)
    first, second = (plane[0] for plane in _planes(2, np.int16))
    taps = np.tile(np.array([0, 3, -11, 40, 40, -11, 3, 0], np.int16), 128)
    costs, phases = np.empty(25, np.uint32), np.array([3, 5, 7, 9], np.int32)
    weights = np.array([3, 5, 1 << 16, 9], np.int32)
    direction = np.array([23, 712, 0, 0, 1], np.int32)
    case, size = "16x16", (16, 16)
    yield Kernel.VVC_PAD_BLOCK, "23x23", (out, a, 23, 23, 1, -1, 23, 23)
    yield Kernel.VVC_INTERPOLATE_4X4, "luma", (out, a, taps, taps, 8, _BIT_DEPTH)
    yield Kernel.VVC_WEIGH_PAIR, case, (out, first, second, *size, weights, _BIT_DEPTH)
    yield Kernel.VVC_BLEND_ALONG_LINE, case, (out, first, second, *size, 36, 16, -8, _BIT_DEPTH)
    yield Kernel.VVC_MIX, case, (out, a, *size, 2)
    yield Kernel.VVC_COMPARE_MIRRORED, case, (costs, a, b, phases, *size, _BIT_DEPTH)
    yield Kernel.VVC_AVERAGE_BY_FLOW, case, (out, first, second, a, b, *size, _BIT_DEPTH)
    yield Kernel.VVC_PREDICT_PLANAR, case, (out, a[0], b[0], *size)
    yield Kernel.VVC_BLEND_BORDERS, case, (out, a[0], b[0], *size)
    yield Kernel.VVC_PREDICT_ANGULAR, case, (out, a[0], b[0], *size, direction, taps, _BIT_DEPTH)
    matrix = np.full(64 * 7, 40, np.uint8)
    yield Kernel.VVC_PREDICT_BY_MATRIX, case, (out, a[0], b[0], *size, matrix, 2, 1, _BIT_DEPTH)
    yield Kernel.VVC_INVERSE_TRANSFORM, case, (first, second, *size, 8, 8, taps, taps, _BIT_DEPTH)
    yield Kernel.VVC_ADD_RESIDUAL, case, (out, a, second, *size, 0, _BIT_DEPTH)
    yield Kernel.VVC_SUBTRACT, case, (first, a, b, *size)


def _vvc_filter_workloads() -> Iterator[_Workload]:
    out, a, b = _planes(3, np.uint16)
    starts = np.arange(0, 256, 16)
    identity = np.concatenate([starts, starts, np.full(16, 2048), np.arange(1024)])
    limits = np.tile(np.repeat(np.array([8, 88, 3, 3], np.int16), 4), 2)
    classes = np.zeros(32 * 32, np.uint8)
    # A hundred filters with taps of 2 and limits of 32, in a set that is not linear.
    filters = np.array(([2] * 12 + [32] * 12) * 100 + [0, 0], np.int16)
    case, size, ending = "64x64", (64, 64), (60, _BIT_DEPTH)
    yield Kernel.VVC_MAP_LUMA, case, (b, *size, identity.astype(np.int16), _BIT_DEPTH)
    for is_vertical, name in enumerate(("horizontal", "vertical")):
        yield Kernel.VVC_DEBLOCK_LUMA, name, (b, is_vertical, limits, _BIT_DEPTH)
        yield Kernel.VVC_DEBLOCK_CHROMA, name, (out[0], b, is_vertical, limits, _BIT_DEPTH)
    yield Kernel.VVC_ALF_CLASSIFY, case, (classes, a, *size, *ending)
    yield Kernel.VVC_ALF_LUMA, case, (out, a, *size, classes, filters, *ending)
    yield Kernel.VVC_ALF_CHROMA, case, (out, a, *size, filters, *ending)
    yield Kernel.VVC_ALF_ACROSS, "32x32", (out, a, 32, 32, filters, *ending)
    rows = np.ones((13, 1024), np.int16)
    yield Kernel.VVC_CORRELATE, "13x1024", (np.zeros(13 * 13, np.int64), rows, *rows.shape)


def _vvc_level_workloads() -> Iterator[_Workload]:
    values = np.random.default_rng(0).integers(-60, 60, 2048).astype(np.int16)
    out, indices = np.empty(1024, np.int16), np.abs(values) >> 4
    places, gauge = np.zeros(256, np.uint16), np.array([16384, 10, 16384, 11, 1], np.int32)
    for side in (4, 8, 16, 32):
        arguments = (out, values, side, side, side, side, values, values, 0, True)
        yield Kernel.VVC_FORWARD_TRANSFORM, f"{side}x{side}", arguments
    yield Kernel.VVC_ENERGY, "16x16", (values, 256)
    yield Kernel.VVC_SCAN_VALUES, "16x16", (out, values.reshape(-1, 32), places, 256, True)
    yield Kernel.VVC_FIND_LAST, "16x16", (values, 256, 60)
    yield Kernel.VVC_SURVEY, "16x16", (out, values, 256, 20, 20000, 0, indices)
    group = (out.reshape(-1, 32), indices, values, places, 16, True, gauge)
    yield Kernel.VVC_PLACE_GROUP, "4x4", group
    # Under tables of zeros every path costs nothing, and none runs out of its budget of bins.
    trellis, zeros = (
        np.array([*[0] * 20, 0, 28, 200, 0, *gauge], np.int32),
        np.zeros(2048, np.int32),
    )
    yield Kernel.VVC_ADVANCE_TRELLIS, "4x4", (trellis, out, values, 15, *[zeros] * 5)
