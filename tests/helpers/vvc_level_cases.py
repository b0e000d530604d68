"""Seeded arguments for the kernels of VVC's quantiser. Structures follow vvc_levels.h."""

import numpy as np

from helpers.vvc_dsp_cases import VvcCase

NO_PATH = 1 << 30


def diagonal_scan(width, height):
    return [(x, d - x) for d in range(width + height) for x in range(width) if 0 <= d - x < height]


def as_bytes(*fields):
    """A C structure of these pairs of a type and its values."""
    return np.concatenate(
        [np.array(values, kind).ravel().view(np.uint8) for kind, values in fields]
    )


class LevelCase(VvcCase):
    def signed(self, count, limit):
        return self.block(count, 1, np.int16, limits=(-limit, limit))[0]

    def gauge(self):
        """With the shift between a coefficient and its size in units."""
        unit, shift = self.between(10240, 18432), self.between(0, 18)
        return [unit, shift, (1 << 28) // unit, 21 - shift, self.between(0, 1)], shift

    def spectrum(self, count, shift):
        units = self.pick(1, 3, 12, 40, 32767)
        return self.signed(count, min(max(units << 14 >> shift, 1), 32767))

    def places(self, width, height):
        """Those of a block's scan, and whether its groups are 4x4."""
        if min(width, height) < 4:
            return np.uint16([32 * y + x for x, y in diagonal_scan(width, height)]), False
        groups, within = diagonal_scan(width // 4, height // 4), diagonal_scan(4, 4)
        return np.uint16([128 * j + 4 * i + 32 * y + x for i, j in groups for x, y in within]), True

    def vvc_energy(self):
        count = self.pick(4, 8, 16, 4096, 16 * self.between(1, 256))
        return self.signed(count, 4095), count

    def basis(self, size, count, is_symmetric):
        rows = np.linalg.qr(self.random.normal(size=(size, size)))[0][:count]
        if is_symmetric:
            rows = np.cos(np.pi * np.outer(np.arange(count), np.arange(size) + 0.5) / size)
            rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        basis = self.signed(size * count, 0)
        basis[:] = np.round(32760 * rows).reshape(count, -1, 2).transpose(1, 0, 2).ravel()
        return basis

    def vvc_forward_transform(self):
        width, height = self.pick(self.sides(2), self.sides(2), (self.pick(16, 32, 48, 64), 1))
        columns, rows = (min(side, self.pick(16, 32)) for side in (width, height))
        residual = self.signed(width * height, self.pick(9, 1023, 4095))
        exponent = min(29 - int(np.sum(residual.astype(np.int64) ** 2)).bit_length() >> 1, 5)
        out = self.output(32 * rows, 1, np.int16)[0]
        self.scratch.append(out.reshape(rows, 32)[:, columns:])
        is_symmetric = self.pick(True, False)
        across = self.basis(width, columns, is_symmetric)
        down = self.basis(height, rows, is_symmetric) if height > 1 else None
        return out, residual, width, height, columns, rows, across, down, exponent, is_symmetric

    def vvc_scan_values(self):
        size = self.pick(2, 4, 8, 16, 32), self.pick(2, 4, 8, 16, 32)
        places, is_square = self.places(*size)
        values = self.block(*size, np.int16, limits=(-32767, 32767))
        return (
            self.output(max(len(places), 16), 1, np.int16)[0],
            values,
            places,
            len(places),
            is_square,
        )

    def vvc_find_last(self):
        count, limit = self.pick(4, 16, self.between(1, 1024)), self.pick(3, 300, 32767)
        return self.signed(count, limit), count, self.pick(0, limit - 1, limit)

    def vvc_place_group(self):
        size, (gauge, shift) = self.pick((4, 4), (4, 4), (2, 2), (8, 2), (1, 16)), self.gauge()
        places, is_square = self.places(*size)
        indices = self.block(16, 1, np.int16, limits=(0, self.pick(3, 32767)))[0]
        group = indices, self.spectrum(16, shift), places, len(places), is_square
        return self.output(*size, np.int16), *group, np.int32(gauge)

    def vvc_survey(self):
        values, count, threshold = self.vvc_find_last()
        rule = self.between(0, 32767), self.pick(0, self.between(0, 10)), self.signed(8, 32767)
        return self.output(4, 1, np.int32)[0], values, count, threshold, *rule

    def costs(self, *shape, bits=12):
        return 256 * self.random.integers(32 * bits, size=shape)

    def candidates(self, largest_rate):
        """For each bracket, any indices near it, with any rates."""
        draw, tags = self.random.integers, np.array([0, 4, 8, 12, 1, 5, 9, 13])
        indices = (np.arange(32)[:, None] + draw(-1, 3, (32, 8))).clip(0)
        fields = [
            (np.int16, np.stack([indices, indices**2], axis=2)),
            (np.int32, self.costs(32, 2, 8, bits=1) + tags),
            (np.int32, np.where(tags < 4, self.costs(32, 8, bits=2) + tags + 2, NO_PATH)),
            (np.int32, 256 * (1 + 5 * draw(3, size=(32, 8)))),
            (np.uint8, draw(largest_rate + 1, size=(32, 32))),
            (np.uint8, draw(self.pick(4, 29), size=(32, 16))),
            (np.uint8, draw(5, size=(32, 16))),
            (np.int32, draw(3, size=(32, 8))),
        ]
        return np.hstack([as_bytes(field).reshape(32, -1) for field in fields]).ravel()

    def vvc_advance_trellis(self):
        (gauge, shift), largest_rate = self.gauge(), self.pick(1, 255)
        budget, has_started = self.pick(7, 28, 112, 1792), self.pick(True, True, False)
        trellis = as_bytes(
            (np.int32, self.costs(4) if has_started else [NO_PATH] * 4),
            (np.int32, (budget - self.random.integers(80, size=4)).clip(0)),
            (np.uint8, self.random.integers(self.pick(1, 5), size=48)),
            (np.int32, self.pick(0, NO_PATH // 2 * has_started)),
            (np.int32, [budget, self.pick(0, 200, 1023), self.pick(0, 4, 56), *gauge]),
        )
        self.buffers.append(trellis)
        rates = self.random.integers(largest_rate + 1, size=(6 * 8 + 2, 16)).astype(np.uint8)
        rates[:, 0] = 0
        shape = as_bytes(
            (np.uint8, np.transpose(diagonal_scan(*self.pick((4, 4), (2, 8), (16, 1))))),
            (np.uint8, self.random.choice([0, 255], 16 * 8)),
            (np.uint8, self.random.choice([*range(16), *[128] * 16], 7 * 16)),
        )
        brackets = self.candidates(largest_rate)
        group = self.spectrum(16, shift), self.pick(15, self.between(0, 15))
        tables = brackets, rates.ravel(), shape, *self.costs(2, 16).astype(np.int32)
        return trellis, self.output(160, 1, np.uint8)[0], *group, *tables
