"""Seeded arguments for the sample kernels that only VVC uses."""

import numpy as np

from helpers.dsp_cases import Case
from helpers.dsp_formulas import CHROMA_TAPS, LUMA_TAPS

SIDES = (2, 4, 8, 16, 32, 64)


class VvcCase(Case):
    def sides(self, smallest, smallest_height=None):
        widths = [side for side in (1, *SIDES) if side >= smallest]
        heights = [side for side in (1, *SIDES) if side >= (smallest_height or smallest)]
        return self.pick(*widths), self.pick(*heights)

    def packed(self, width, height):
        return self.interpolated(width * height, 1)[0]

    def loose_output(self, width, height, spare, dtype=np.uint16, stride=None):
        """An output after each of whose rows a kernel may write `spare` more values."""
        block = self.output(width + spare, height, dtype, stride)
        self.scratch.append(block[:, width:])
        return block

    def vvc_pad_block(self):
        area = self.between(1, 40), self.between(1, 12)
        place = self.between(-50, 60), self.between(-15, 20)
        size = self.between(1, 80), self.between(1, 12)
        return self.loose_output(*size, 15), self.block(*area), *area, *place, *size

    def vvc_interpolate_4x4(self):
        table = self.pick(LUMA_TAPS, CHROMA_TAPS).astype(np.int16)
        if (count := table.shape[1]) == 8:
            table[:, [1, 6]] += table[:, [0, 7]]
            table[:, [0, 7]] = 0
        out = self.pick(self.output(4, 4, np.int16), self.output(16, 1, np.int16).reshape(4, 4))
        taps = self.pick(*table), self.pick(*table)
        return out, self.block(4, 4, margin=count // 2), *taps, count, self.bit_depth

    def vvc_weigh_pair(self):
        size, shift = self.sides(2), self.between(4, 14)
        weights = [self.pick(-128, 255, self.between(-128, 255)) for _ in "ab"]
        offset = (self.between(-1024, 1024) << shift) + 8192 * sum(weights)
        rule = np.array([*weights, offset, shift], np.int32)
        blocks = self.packed(*size), self.packed(*size)
        return self.output(*size), *blocks, *size, rule, self.bit_depth

    def vvc_blend_along_line(self):
        size = self.sides(4)
        line = self.between(-300, 300), self.between(-32, 32), self.between(-32, 32)
        blocks = self.packed(*size), self.packed(*size)
        return self.output(*size), *blocks, *size, *line, self.bit_depth

    def vvc_mix(self):
        size = self.sides(2)
        return self.block(*size, margin=8), self.block(*size), *size, self.between(1, 3)

    def vvc_compare_mirrored(self):
        size = self.pick(8, 16), self.pick(8, 16)
        limits = self.pick(None, None, (100, 101), (100, 104))
        blocks = [self.block(*size, margin=3, limits=limits) for _ in "ab"]
        phases = self.random.integers(16, size=4).astype(np.int32)
        return self.output(25, 1, np.uint32)[0], *blocks, phases, *size, self.bit_depth

    def vvc_average_by_flow(self):
        size = self.pick(8, 16), self.pick(8, 16)
        blocks = self.packed(*size), self.packed(*size)
        nearest = self.block(*size, margin=1), self.block(*size, margin=1)
        return self.output(*size), *blocks, *nearest, *size, self.bit_depth

    def vvc_map_luma(self):
        size, count = (4 * self.between(1, 40), 4 * self.between(1, 3)), 1 << self.bit_depth
        starts = np.sort([0, *self.random.integers(self.pick(count, 8, 2 * count), size=15)])
        bases, slopes = self.random.integers(count, size=16), self.random.integers(16385, size=16)
        values = np.arange(1024)
        piece = np.searchsorted(starts, values, "right") - 1
        table = bases[piece] + (slopes[piece] * (values - starts[piece]) + 1024 >> 11)
        mapping = np.concatenate([starts, bases, slopes, table.clip(0, count - 1)])
        return self.block(*size, margin=8), *size, mapping.astype(np.int16), self.bit_depth

    def border(self):
        return self.block(320, 1)[0][64:]

    def vvc_predict_planar(self):
        size = self.sides(4, 1)
        return self.output(*size), self.border(), self.border(), *size

    def vvc_blend_borders(self):
        size = self.sides(4)
        return self.block(*size, margin=8), self.border(), self.border(), *size

    def vvc_predict_angular(self):
        size, is_transposed = self.sides(4, 1), self.between(0, 1)
        depth = size[1 - is_transposed]
        angle = self.pick(0, 32, -32, self.between(-32, 32), self.between(1, 2048 // depth))
        inverse, line, scale = round(16384 / abs(angle or np.inf)), self.pick(0, 0, 1, 2), -1
        if angle >= 0 and not line and size[1] >= 4:
            scale = min(self.between(0, 2), depth.bit_length() - (3 * inverse - 2).bit_length() + 8)
        line *= angle <= 32
        direction = np.array([angle, inverse, line, scale, is_transposed], np.int32)
        taps = self.random.integers(-6, 7, (32, 4)) + self.pick([0, 64, 0, 0], [16, 32, 16, 0])
        borders = self.border(), self.border()
        rule = direction, taps.astype(np.int16).ravel()
        return self.output(*size), *borders, *size, *rule, self.bit_depth

    def vvc_predict_by_matrix(self):
        size = width, height = self.sides(4)
        size_class = 0 if size == (4, 4) else 1 if 4 in size or size == (8, 8) else 2
        matrix = self.block((64, 128, 448)[size_class], 1, np.uint8, limits=(0, 127))[0]
        ending = matrix, size_class, self.between(0, 1), self.bit_depth
        return self.output(width, height), self.border(), self.border(), *size, *ending

    def vvc_inverse_transform(self):
        size, limit = self.sides(2), self.pick(3, 300, 32768)
        extent = [2 * self.between(1, min(side, 32) // 2) for side in size]
        coefficients = self.block(32 * 32, 1, np.int16, limits=(-limit, limit - 1))[0]
        bases = [self.block(32 * side, 1, np.int16, limits=(-91, 91))[0] for side in size]
        residual = self.loose_output(size[0] * size[1], 1, 16, np.int16)[0]
        return residual, coefficients, *size, *extent, *bases, self.bit_depth

    def vvc_add_residual(self):
        size, limit = self.sides(1), self.pick(30, 1100, 32768)
        residual = self.block(size[0] * size[1], 1, np.int16, limits=(-limit, limit - 1))[0]
        scale = self.pick(0, 0, 16384, self.between(256, 16384))
        return self.output(*size), self.block(*size), residual, *size, scale, self.bit_depth

    def vvc_subtract(self):
        size = self.sides(1)
        out = self.output(size[0] * size[1], 1, np.int16)[0]
        return out, self.block(*size), self.block(*size), *size

    def stepped(self, is_vertical, stride):
        """Lines with a step at the edge, and little enough else that each filter is chosen."""
        block, top = self.block(16, 16, margin=8, stride=stride), (1 << self.bit_depth) - 1
        if self.between(0, 7):
            noise, height = self.pick(0, 1, 2, 6), self.pick(3, 12, 60)
            lines = self.random.integers(-noise, noise + 1, (16, 16))
            lines[:, 8:] += self.random.integers(-height, height + 1, (4, 1)).repeat(4, 0)
            lines = (lines + self.pick(0, top, self.between(0, top))).clip(0, top)
            block[:] = lines if is_vertical else lines.T
        return block[:, 8:] if is_vertical else block[8:]

    def edge_limits(self, lengths):
        tcs = [self.pick(0, 1, 4, 20, 395) for _ in range(4)]
        betas = [self.pick(0, 24, 100, 352, 352) for _ in range(4)]
        return [*tcs, *betas, *np.transpose([self.pick(*lengths) for _ in range(4)]).ravel()]

    def vvc_deblock_luma(self):
        lengths = [(1, 1), (2, 2), *((p, q) for p in (3, 5, 7) for q in (3, 5, 7))]
        is_vertical, limits = self.between(0, 1), np.array(self.edge_limits(lengths), np.int16)
        return self.stepped(is_vertical, None), is_vertical, limits, self.bit_depth

    def vvc_deblock_chroma(self):
        is_vertical, lengths = self.between(0, 1), [(1, 1), (1, 3), (3, 3)]
        limits = np.array(self.edge_limits(lengths) + self.edge_limits(lengths), np.int16)
        cb, cr = self.stepped(is_vertical, 40), self.stepped(is_vertical, 40)
        return cb[0], cr, is_vertical, limits, self.bit_depth

    def alf_area(self):
        """The size in luma samples, and the boundary."""
        height = 8 * self.between(1, 3)
        return (
            self.pick(128, 8 * self.between(1, 16)),
            height,
            4 * self.between(-1, height // 4 + 1),
        )

    def alf_filters(self, count, is_linear):
        taps = self.values((count, 12), *self.pick((-128, 127), (-9, 9)))
        shifts = self.random.choice([0] if is_linear else [0, 3, 5, 7], (count, 12))
        return np.hstack([taps, 1 << self.bit_depth - shifts]).astype(np.int16).ravel()

    def vvc_alf_classify(self):
        *size, boundary = self.alf_area()
        classes = self.output(32 * size[1] // 4, 1, np.uint8)[0]
        self.scratch.append(classes.reshape(-1, 32)[:, size[0] // 4 :])
        limits = self.pick(None, None, (0, 40))
        return classes, self.block(*size, margin=3, limits=limits), *size, boundary, self.bit_depth

    def vvc_alf_luma(self):
        (*size, boundary), is_linear = self.alf_area(), self.between(0, 1)
        classes = self.random.integers(100, size=32 * size[1] // 4).astype(np.uint8)
        filters = np.append(self.alf_filters(100, is_linear), np.int32([is_linear]).view(np.int16))
        blocks = self.output(*size), self.block(*size, margin=3)
        return *blocks, *size, classes, filters, boundary, self.bit_depth

    def vvc_alf_chroma(self):
        *size, boundary = (each // 2 for each in self.alf_area())
        blocks = self.output(*size), self.block(*size, margin=2)
        return *blocks, *size, self.alf_filters(1, self.between(0, 1)), boundary, self.bit_depth

    def vvc_alf_across(self):
        width, height, boundary = self.alf_area()
        taps = self.random.choice([-64, -4, -1, 0, 2, 16, 64], 7).astype(np.int16)
        blocks = self.block(width // 2, height // 2, margin=8), self.block(width, height, margin=2)
        return *blocks, width // 2, height // 2, taps, boundary, self.bit_depth

    def vvc_correlate(self):
        count, length = self.between(1, 13), 16 * self.pick(1, 64, self.between(1, 150))
        rows = self.block(length, count, np.int16, limits=(-4095, 4095))
        return self.output(count * count, 1, np.int64)[0], rows, count, length
