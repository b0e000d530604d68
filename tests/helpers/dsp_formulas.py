"""The sample kernels as plain statements of the formulas of H.265, with the harness's arguments."""

import ctypes
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view

DCT, DST, SKIP, BYPASS = range(4)
BIAS = 8192

LUMA_TAPS = np.array([
    [0, 0, 0, 64, 0, 0, 0, 0], [-1, 4, -10, 58, 17, -5, 1, 0],
    [-1, 4, -11, 40, 40, -11, 4, -1], [0, 1, -5, 17, 58, -10, 4, -1],
])  # fmt: skip
CHROMA_TAPS = np.array([
    [0, 64, 0, 0], [-2, 58, 10, -2], [-4, 54, 16, -2], [-6, 46, 28, -4],
    [-4, 36, 36, -4], [-4, 28, 46, -6], [-2, 16, 54, -4], [-2, 10, 58, -2],
])  # fmt: skip
DST_MATRIX = np.array([[29, 55, 74, 84], [74, 74, 0, -74], [84, -29, -74, 55], [55, -84, 74, -29]])
# The first half of the lowest odd basis function of each size.
DCT_ODD_ROWS = {
    2: [64],
    4: [83, 36],
    8: [89, 75, 50, 18],
    16: [90, 87, 80, 70, 57, 43, 25, 9],
    32: [90, 90, 88, 85, 82, 78, 73, 67, 61, 54, 46, 38, 31, 22, 13, 4],
}
ANGLE_STEPS = [0, 2, 5, 9, 13, 17, 21, 26, 32]
SAO_NEIGHBOURS = [((-1, 0), (1, 0)), ((0, -1), (0, 1)), ((-1, -1), (1, 1)), ((1, -1), (-1, 1))]


def surroundings(view, before, after=0):
    """The view, grown into the memory around it."""
    grown = np.flip(as_strided(np.flip(view), np.add(view.shape, before)))
    return as_strided(grown, np.add(grown.shape, after))


def clip(values, bit_depth):
    return np.clip(values, 0, (1 << bit_depth) - 1)


def clip16(values):
    return np.clip(values, -32768, 32767)


def rounded(values, shift):
    return (values + (1 << shift >> 1)) >> shift


def tiles(block, size):
    return block.reshape(len(block) // size, size, -1, size).swapaxes(1, 2)


def groups_of(block):
    return sum(1 << int(8 * y + x) for y, x in np.argwhere(tiles(block, 4).any(axis=(2, 3))))


def byte_sad(a, b, width, height):
    return np.abs(a.astype(int) - b).sum()


def satd(a, b, width, height):
    size = 4 if width % 8 or height % 8 else 8
    hadamard = np.array([[(-1) ** (x & y).bit_count() for x in range(size)] for y in range(size)])
    sums = np.abs(hadamard @ tiles(a.astype(int) - b, size) @ hadamard).sum(axis=(2, 3))
    return rounded(sums, size // 4).sum()


byte_satd = satd


def sse(a, b, width, height):
    return ((a.astype(int) - b) ** 2).sum()


def warped_sse(depth, texture, landings, warp, width, height):
    """Lists each sample's span of a row. The first to reach a column hides all later ones."""
    gain, bias, first, last, tolerance, blended = warp.tolist()
    depths, values = (
        surroundings(block, margin, margin).astype(int)
        for block, margin in ((depth, 1), (texture, 8))
    )
    total = 0
    for y in range(height):
        moves = ((gain * depths[y + 1] + bias) >> 8).tolist()
        reached = -(2**31)
        for x in range(width):
            before, after = moves[x + 1] - moves[x], moves[x + 2] - moves[x + 1]
            here, is_joined = 256 * x + moves[x + 1], abs(after) <= 256
            start, end = (
                here - 128 * (abs(before) > 256),
                here + (256 + after if is_joined else 128),
            )
            for column in range(max(-(-start // 256), reached), -(-end // 256)):
                along = 256 * column - here
                along = along * 256 // (256 + after) if is_joined and along > 0 else along
                met = int(landings[y, min(max(column, first), last)])
                wanted, other = met & 255, met >> 8 & 255
                lead = depths[y + 1, x + 1] - ((met >> 16 ^ 32768) - 32768)
                share = blended if abs(lead) <= tolerance else 4 * (lead > 0)
                shown = share * values[y + 8, 8 + 4 * x + (along + 32) // 64] + (4 - share) * other
                total += int((shown - 4 * wanted) ** 2 - (4 * (other - wanted)) ** 2)
            reached = max(reached, -(-end // 256))
    return total % 2**64


def byte_average(out, a, b, width, height):
    out[:] = rounded(a.astype(int) + b, 1)


def byte_mirror(out, a, b, width, height):
    out[:] = clip(2 * a.astype(int) - b, 8)


def narrow(out, block, width, height, bit_depth):
    out[:] = clip(rounded(block.astype(int), bit_depth - 8), 8)


def weigh_rows(out, block, width, taps, tap_count, shift):
    out[:] = np.clip(rounded(taps.astype(int) @ block.astype(int), shift), -32768, 32767)


def copy(out, block, width, height):
    out[:] = block


def predicted_samples(block, taps_x, taps_y, count, bit_depth):
    """8.5.3.3.3.1 and 8.5.3.3.3.2."""
    if taps_x is None and taps_y is None:
        return block.astype(int) << 14 - bit_depth
    before = count // 2 - 1
    samples = surroundings(block, before, count // 2).astype(int)
    shifts = [bit_depth - 8, 6]
    for axis, taps in ((1, taps_x), (0, taps_y)):
        windows = sliding_window_view(samples, count, axis)
        samples = windows[..., before] if taps is None else windows @ taps >> shifts.pop(0)
    return samples


def interpolate(out, block, width, height, taps_x, taps_y, count, bit_depth):
    out[:] = predicted_samples(block, taps_x, taps_y, count, bit_depth) - BIAS


def byte_phases(addresses, block, width, height):
    taps = [None, *LUMA_TAPS[1:]]
    for phase in range(1, 16):
        start = np.frombuffer(ctypes.c_uint8.from_address(int(addresses[phase])), np.uint8)
        samples = predicted_samples(block, taps[phase % 4], taps[phase // 4], 8, 8)
        as_strided(start, block.shape, block.strides)[:] = clip(rounded(samples, 6), 8)


def refine_by_flow(out, block, nearest, flow, bit_depth):
    """H.266 8.5.6.4"""
    samples = surroundings(nearest, 1, 1).astype(int) << (14 - bit_depth)
    samples[1:5, 1:5] = block.astype(int).reshape(4, 4) + BIAS
    coarse = samples >> 6
    gradients = coarse[1:5, 2:] - coarse[1:5, :4], coarse[2:, 1:5] - coarse[:4, 1:5]
    change = (gradients * flow.reshape(2, 4, 4)).sum(axis=0).clip(-8192, 8191)
    out[:] = clip16(samples[1:5, 1:5] - BIAS + change)


def round_single(out, block, width, height, bit_depth):
    out[:] = clip(rounded(block.astype(int) + BIAS, 14 - bit_depth), bit_depth)


def round_pair(out, first_row_of_a, b, width, height, bit_depth):
    a = as_strided(first_row_of_a, b.shape, b.strides)
    out[:] = clip(rounded(a.astype(int) + b + 2 * BIAS, 15 - bit_depth), bit_depth)


def angular(main, side, angle, filter_edges, bit_depth):
    """8.4.4.2.6 for the modes from 18 on. Both neighbour lists start at the corner."""
    size = len(main) // 2
    reference = dict(enumerate(main))
    if (size * angle) >> 5 < -1:
        inverse_angle = round(8192 / angle)
        for x in range((size * angle) >> 5, 0):
            reference[x] = side[(x * inverse_angle + 128) >> 8]
    block = np.empty((size, size), int)
    for y, x in np.ndindex(size, size):
        index, fraction = divmod((y + 1) * angle, 32)
        far = reference[x + index + 2] if fraction else 0
        block[y, x] = ((32 - fraction) * reference[x + index + 1] + fraction * far + 16) >> 5
    if filter_edges and angle == 0:
        block[:, 0] = clip(main[1] + ((side[1 : size + 1] - side[0]) >> 1), bit_depth)
    return block


def predict_intra(out, border, log2_size, mode, filter_edges, bit_depth):
    size = 1 << log2_size
    top, left = border.astype(int), surroundings(border, 2 * size)[2 * size :: -1].astype(int)
    y, x = np.indices((size, size))
    if mode == 0:
        along = (size - 1 - x) * left[y + 1] + (x + 1) * top[size + 1]
        down = (size - 1 - y) * top[x + 1] + (y + 1) * left[size + 1]
        out[:] = rounded(along + down, log2_size + 1)
    elif mode == 1:
        out[:] = mean = rounded(top[1 : size + 1].sum() + left[1 : size + 1].sum(), log2_size + 1)
        if filter_edges:
            out[0] = rounded(top[1 : size + 1] + 3 * mean, 2)
            out[:, 0] = rounded(left[1 : size + 1] + 3 * mean, 2)
            out[0, 0] = rounded(left[1] + 2 * mean + top[1], 2)
    else:
        turn = mode - 26 if mode >= 18 else 10 - mode
        angle = int(np.sign(turn)) * ANGLE_STEPS[abs(turn)]
        if mode >= 18:
            out[:] = angular(top, left, angle, filter_edges, bit_depth)
        else:
            out[:] = angular(left, top, angle, filter_edges, bit_depth).T


@cache
def transform_matrix(size, kind):
    """Each entry of the DCT is the standard's integer for the true cosine at that place."""
    if kind == DST:
        return DST_MATRIX
    cosines = [np.cos(np.pi * (2 * np.arange(n // 2) + 1) / (2 * n)) for n in DCT_ODD_ROWS]
    frequency, position = np.indices((size, size))
    exact = np.cos(np.pi * frequency * (2 * position + 1) / (2 * size))
    nearest = np.abs(np.abs(exact)[..., None] - np.concatenate(cosines)).argmin(axis=-1)
    matrix = np.sign(exact).astype(int) * np.concatenate(list(DCT_ODD_ROWS.values()))[nearest]
    matrix[0] = 64
    return matrix


def forward_transform(out, source, prediction, log2_size, kind, bit_depth):
    block = source.astype(int) - prediction
    if kind == SKIP:
        block <<= 15 - bit_depth - log2_size
    elif kind != BYPASS:
        matrix = transform_matrix(len(block), kind)
        rows = rounded(block @ matrix.T, log2_size + bit_depth - 9)
        block = rounded(matrix @ rows, log2_size + 6)
    out[:] = block.ravel()


def inverse_transform_add(out, prediction, coefficients, groups, log2_size, kind, bit_depth):
    block = coefficients.astype(int).reshape(out.shape)
    if kind == SKIP:
        block = rounded(block << 7, 20 - bit_depth)
    elif kind != BYPASS:
        matrix = transform_matrix(len(block), kind)
        block = rounded(clip16(rounded(matrix.T @ block, 7)) @ matrix, 20 - bit_depth)
    out[:] = clip(prediction + block, bit_depth)


def quantize(levels, coefficients, log2_size, scale, offset, shift):
    sizes = clip16((np.abs(coefficients.astype(int)) * scale + offset) >> shift)
    levels[:] = np.sign(coefficients) * sizes
    return groups_of(levels.reshape(1 << log2_size, -1))


def dequantize(coefficients, levels, log2_size, scale, shift):
    coefficients[:] = clip16(rounded(levels.astype(int) * scale, shift))


def edge_sides(edge, is_vertical, lines):
    """Views of p and q, each indexed [distance from the edge][line]."""
    across = surroundings((edge.T if is_vertical else edge)[:4, :lines], (4, 0))
    return across[3::-1], across[4:]


def strong_filter(p, q, tc):
    filtered = [
        rounded(p[2] + 2 * p[1] + 2 * p[0] + 2 * q[0] + q[1], 3),
        rounded(p[2] + p[1] + p[0] + q[0], 2),
        rounded(2 * p[3] + 3 * p[2] + p[1] + p[0] + q[0], 3),
    ]
    return np.clip(filtered, p[:3] - 2 * tc, p[:3] + 2 * tc)


def weak_filter(p, delta, is_smooth, tc):
    step = np.clip(delta, -tc, tc)
    second_step = np.clip((rounded(p[2] + p[0], 1) - p[1] + step) >> 1, -(tc >> 1), tc >> 1)
    filtered = [p[0] + step, p[1] + second_step * is_smooth, p[2]]
    return np.where(abs(delta) < 10 * tc, filtered, p[:3])


def deblock_luma(edge, is_vertical, beta, tc, keep_p, keep_q, bit_depth):
    out_p, out_q = edge_sides(edge, is_vertical, 4)
    p, q = out_p.astype(int), out_q.astype(int)
    dp, dq = (abs(side[2] - 2 * side[1] + side[0])[[0, 3]] for side in (p, q))
    if dp.sum() + dq.sum() >= beta:
        return
    if (
        all(2 * (dp + dq) < beta >> 2)
        and all((abs(p[3] - p[0]) + abs(q[0] - q[3]))[[0, 3]] < beta >> 3)
        and all(abs(p[0] - q[0])[[0, 3]] < (5 * tc + 1) >> 1)
    ):
        new_p, new_q = strong_filter(p, q, tc), strong_filter(q, p, tc)
    else:
        delta = rounded(9 * (q[0] - p[0]) - 3 * (q[1] - p[1]), 4)
        smooth = (beta + (beta >> 1)) >> 3
        new_p = weak_filter(p, delta, dp.sum() < smooth, tc)
        new_q = weak_filter(q, -delta, dq.sum() < smooth, tc)
    out_p[:3] = p[:3] if keep_p else clip(new_p, bit_depth)
    out_q[:3] = q[:3] if keep_q else clip(new_q, bit_depth)


def deblock_chroma(edge, is_vertical, tc, keep_p, keep_q, bit_depth):
    out_p, out_q = edge_sides(edge, is_vertical, 2)
    p, q = out_p.astype(int), out_q.astype(int)
    delta = np.clip(rounded(((q[0] - p[0]) << 2) + p[1] - q[1], 3), -tc, tc)
    out_p[0] = p[0] if keep_p else clip(p[0] + delta, bit_depth)
    out_q[0] = q[0] if keep_q else clip(q[0] - delta, bit_depth)


def edge_categories(block, edge_class):
    around = sliding_window_view(surroundings(block, 1, 1).astype(int), block.shape)
    index = 2 + sum(np.sign(block - around[1 + y, 1 + x]) for x, y in SAO_NEIGHBOURS[edge_class])
    return np.array([1, 2, 0, 3, 4])[index]


def sao_band(out, block, width, height, offsets, first_band, bit_depth):
    by_band = np.zeros(32, int)
    by_band[(first_band + np.arange(4)) & 31] = offsets
    out[:] = clip(block + by_band[block >> bit_depth - 5], bit_depth)


def sao_edge(out, block, width, height, offsets, edge_class, bit_depth):
    by_category = np.array([0, *offsets], int)
    out[:] = clip(block + by_category[edge_categories(block, edge_class)], bit_depth)


def tally(sums, counts, errors, classes):
    for index in range(len(sums)):
        sums[index], counts[index] = errors[classes == index].sum(), (classes == index).sum()


def sao_band_statistics(sums, counts, source, block, width, height, bit_depth):
    tally(sums, counts, source.astype(int) - block, block >> bit_depth - 5)


def sao_edge_statistics(sums, counts, source, block, width, height, edge_class):
    tally(sums, counts, source.astype(int) - block, edge_categories(block, edge_class) - 1)
