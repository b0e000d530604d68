"""Seeded arguments for every sample kernel, from ordinary blocks to the worst that are valid."""

import numpy as np

from helpers.dsp_formulas import BYPASS, CHROMA_TAPS, DCT, DST, LUMA_TAPS, SKIP, groups_of

GUARD = 8
OVERREAD_BYTES = 32


class Case:
    """One call's arguments. The method of each kernel's name draws them.

    Inputs end where a kernel must stop reading, so that a sanitizer sees it go further. Outputs
    lie amid guard samples. `buffers` holds all of this memory, to be compared after the call.
    `scratch` has the parts of it in which a kernel may leave anything.
    """

    def __init__(self, kernel, seed):
        self.random = np.random.default_rng([kernel, seed])
        self.seed = seed
        self.buffers, self.scratch = [], []
        self.bit_depth = self.pick(8, 8, 9, 10, 10)
        self.arguments = getattr(self, kernel.name.lower())()

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def between(self, low, high):
        return int(self.random.integers(low, high + 1))

    def size(self, multiple):
        """Any width and height, with squares and small blocks more often than the rest."""
        if self.pick(True, False, False):
            return (self.pick(4, 8, 16, 32, 64),) * 2
        return [multiple * self.between(1, self.pick(16, 64) // multiple) for _ in range(2)]

    def values(self, shape, low, high):
        rows, columns = np.indices(shape)
        match self.pick("noise", "extremes", "flat", "pattern", "smooth"):
            case "noise":
                return self.random.integers(low, high + 1, shape)
            case "extremes":
                return self.random.choice([low, high], shape)
            case "flat":
                return np.full(shape, self.pick(low, high))
            case "pattern":
                down, along = (self.random.integers(2, size=self.pick(1, 2, 4, 8)) for _ in "yx")
                return np.where(down[rows % len(down)] ^ along[columns % len(along)], low, high)
        return np.clip(self.between(low, high) + self.random.integers(-2, 3, shape), low, high)

    def block(self, width, height, dtype=np.uint16, *, margin=0, limits=None, stride=None):
        """An input with `margin` readable samples all round, at any stride."""
        limits = limits or (0, 255 if dtype == np.uint8 else (1 << self.bit_depth) - 1)
        stride = stride or width + 2 * margin + self.between(0, 9)
        rows = height + 2 * margin
        length = (rows - 1) * stride + width + 2 * margin + OVERREAD_BYTES // dtype().itemsize
        buffer = self.values((length // stride + 1, stride), *limits).ravel()[:length].astype(dtype)
        self.buffers.append(buffer)
        strides = (stride * buffer.itemsize, buffer.itemsize)
        return np.ndarray((height, width), dtype, buffer, margin * sum(strides), strides)

    def output(self, width, height, dtype=np.uint16, stride=None):
        block = self.block(width, height, dtype, margin=GUARD, stride=stride)
        self.buffers[-1][:] = self.random.integers(256, size=len(self.buffers[-1]))
        return block

    def interpolated(self, width, height, stride=None):
        limits = self.pick((-8192, 8191), (-32768, 32767))
        return self.block(width, height, np.int16, limits=limits, stride=stride)

    def coefficients(self, size):
        limit = self.pick(2, 40, 1000, 32768)
        values = self.values((size, size), -limit, limit - 1)
        kept = self.random.random((size // 4, size // 4)) < self.pick(0.1, 0.5, 1)
        kept[self.between(1, size // 4) :] = kept[:, self.between(1, size // 4) :] = False
        if self.pick(True, True, False):
            values *= np.kron(kept, np.ones((4, 4), int))
        return values.astype(np.int16).ravel()

    def transform(self):
        log2_size = 2 + self.seed % 4
        kinds = (DCT, DST, SKIP, BYPASS) if log2_size == 2 else (DCT,) * 7 + (BYPASS,)
        return 1 << log2_size, log2_size, self.pick(*kinds)

    def byte_sad(self):
        size = self.size(4)
        return self.block(*size, np.uint8), self.block(*size, np.uint8), *size

    byte_satd = byte_sad

    def byte_average(self):
        a, b, *size = self.byte_sad()
        return self.output(*size, np.uint8), a, b, *size

    byte_mirror = byte_average

    def narrow(self):
        size = self.between(1, 150), self.between(1, 5)
        return self.output(*size, np.uint8), self.block(*size), *size, self.bit_depth

    def weigh_rows(self):
        width, count = self.between(1, 150), 2 * self.between(1, 15)
        taps = self.random.integers(-60000 // count, 60000 // count, count).astype(np.int16)
        rows = self.interpolated(width, count)
        return self.output(width, 1, np.int16)[0], rows, width, taps, count, self.between(1, 20)

    def byte_phases(self):
        size = self.pick(32, 64), self.pick(64, *range(1, 9), self.between(1, 64))
        stride = size[0] + 2 * GUARD + self.between(0, 9)
        planes = [self.output(*size, np.uint8, stride) for _ in range(16)]
        addresses = np.array([plane.ctypes.data for plane in planes], np.uintp)
        return addresses, self.block(*size, np.uint8, margin=4, stride=stride), *size

    def satd(self):
        size = self.size(4)
        return self.block(*size), self.block(*size), *size

    sse = satd

    def warped_sse(self):
        width, height = 8 * self.between(1, 9), self.pick(1, 2, 10, self.between(1, 72))
        depth = self.block(width, height, margin=1, limits=(0, 255))
        texture = self.block(4 * width, height, np.uint8, margin=8)
        landings = self.block(width, height, np.uint32, limits=(0, 65535))
        depths = self.values(landings.shape, -20, 280) + self.pick(0, 0, -16000, 16000)
        landings |= (depths << 16).astype(np.uint32)
        gain = self.pick(0, 65536, self.between(1, 4000), self.between(1, 200000))
        bias = self.between(-3, 3) * 65536 - gain * int(depth[0, 0]) + self.between(0, 65535)
        warp = [gain, bias, 0, width - 1, self.between(0, 40), self.between(1, 3)]
        return depth, texture, landings, np.array(warp, np.int32), width, height

    def copy(self):
        size = self.size(2)
        return self.output(*size), self.block(*size), *size

    def interpolate(self):
        size = self.size(2)
        table = self.pick(LUMA_TAPS, CHROMA_TAPS).astype(np.int16)
        taps = [self.pick(None, *table[1:]) if self.between(0, 7) else None for _ in "xy"]
        count = table.shape[1]
        block = self.block(*size, margin=count // 2)
        return self.output(*size, np.int16), block, *size, *taps, count, self.bit_depth

    def refine_by_flow(self):
        flow = self.block(32, 1, np.int16, limits=(-31, 31))[0]
        inputs = self.interpolated(16, 1)[0], self.block(4, 4, margin=1), flow
        return self.output(4, 4, np.int16), *inputs, self.bit_depth

    def round_single(self):
        size = self.size(2)
        return self.output(*size), self.interpolated(*size), *size, self.bit_depth

    def round_pair(self):
        size = self.size(2)
        stride = size[0] + self.between(0, 9)
        a, b = self.interpolated(*size, stride), self.interpolated(*size, stride)
        return self.output(*size), a[0], b, *size, self.bit_depth

    def predict_intra(self):
        log2_size, mode = 2 + self.seed % 4, self.seed // 4 % 35
        size = 1 << log2_size
        border = self.block(4 * size + 1, 1)[0, 2 * size :]
        return self.output(size, size), border, log2_size, mode, self.between(0, 1), self.bit_depth

    def forward_transform(self):
        size, *transform = self.transform()
        out = self.output(size * size, 1, np.int16)[0]
        return out, self.block(size, size), self.block(size, size), *transform, self.bit_depth

    def inverse_transform_add(self):
        size, *transform = self.transform()
        coefficients = self.coefficients(size)
        groups = groups_of(coefficients.reshape(size, size)) or 1
        prediction = self.block(size, size, margin=GUARD)
        out = self.pick(prediction, self.output(size, size))
        return out, prediction, coefficients, groups, *transform, self.bit_depth

    def scaling(self):
        size, log2_size, _ = self.transform()
        scale = self.pick(32767, self.between(1, 32767), self.between(1, 400))
        return self.output(size * size, 1, np.int16)[0], self.coefficients(size), log2_size, scale

    def quantize(self):
        shift = self.pick(14, self.between(14, 29))
        offset = self.pick(0, (1 << shift) // 3, (1 << shift) - 1)
        return *self.scaling(), offset, shift

    def dequantize(self):
        return *self.scaling(), self.between(0, 9)

    def edge(self):
        """Mostly a small step between two nearly flat sides, which every filter may act on."""
        is_vertical = self.between(0, 1)
        block = self.block(8, 8, margin=GUARD)
        if self.between(0, 7):
            largest = (1 << self.bit_depth) - 1
            step = self.between(-1, 1) * self.pick(3, 10, 40) << self.bit_depth - 8
            lines = self.random.integers(self.pick(1, 2, 4, 12), size=(8, 8))
            lines += self.pick(0, largest, self.between(0, largest)) + step * (np.arange(8) >= 4)
            block[:] = np.clip(lines if is_vertical else lines.T, 0, largest)
        return (block[:, 4:] if is_vertical else block[4:]), is_vertical

    def deblock_strength(self):
        keep_p, keep_q = (self.pick(0, 0, 0, 1) for _ in "pq")
        return self.between(0, 24 << self.bit_depth - 8), keep_p, keep_q, self.bit_depth

    def deblock_luma(self):
        return *self.edge(), self.between(0, 64 << self.bit_depth - 8), *self.deblock_strength()

    def deblock_chroma(self):
        return *self.edge(), *self.deblock_strength()

    def sao(self, margin):
        size = self.size(1)
        offsets = self.random.integers(-31, 32, 4).astype(np.int16)
        return self.output(*size), self.block(*size, margin=margin), *size, offsets

    def sao_band(self):
        return *self.sao(margin=0), self.between(0, 31), self.bit_depth

    def sao_edge(self):
        return *self.sao(margin=1), self.between(0, 3), self.bit_depth

    def statistics(self, classes, margin):
        size = self.size(1)
        sums, counts = (self.output(classes, 1, np.int32)[0] for _ in range(2))
        return sums, counts, self.block(*size), self.block(*size, margin=margin), *size

    def sao_band_statistics(self):
        return *self.statistics(32, margin=0), self.bit_depth

    def sao_edge_statistics(self):
        return *self.statistics(4, margin=1), self.between(0, 3)
