"""Small stereo clips for hybrid 3DTV, and its side encoder without the base codecs."""

from fractions import Fraction

import numpy as np

from helpers.stereo_pairs import shifted_pair
from viewlab.settings.hybrid import HybridSettings
from viewlab.studies.hybrid.receiver import SideDecoder
from viewlab.studies.hybrid.scaling import scale_frame
from viewlab.studies.hybrid.side_encoder import Views, encode_side
from viewlab.studies.hybrid.side_stream import Description
from viewlab.video.clip import MemoryClip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence
from viewlab.video.view import View

FPS = Fraction(30)


def in_colour(luma):
    return Frame((luma, luma[::2, ::2] // 2 + 60, 200 - luma[::2, ::2] // 2))


def panning_pairs(size, count, shift=(6, 0), noise=0):
    """The left camera alone has noise, so that borrowing is now good and now bad."""
    width, height = size
    left, right = shifted_pair((width + 2 * count, height), shift, blurs=(0.7, 2, 6))
    draw = np.random.default_rng(1)
    for x in range(0, 2 * count, 2):
        strength = np.kron(
            draw.uniform(0, noise, (height // 16 + 1, width // 16 + 1)), np.ones((16, 16))
        )
        grain = draw.normal(size=(height, width)) * strength[:height, :width]
        noisy = np.clip(left[:, x : x + width] + grain, 0, 255).astype(np.uint8)
        yield in_colour(noisy), in_colour(right[:, x : x + width].copy())


def as_sequence(pairs):
    return Sequence(
        "pair", tuple(View(MemoryClip("pair", view, FPS)) for view in zip(*pairs, strict=True))
    )


def uncoded_views(pairs):
    return [
        Views(left, scale_frame(right, right.width // 8 * 2, right.height // 8 * 2), right)
        for left, right in pairs
    ]


def side_packets(instants, **values):
    settings, left = HybridSettings(**values), instants[0].left
    size = left.width, left.height
    description = Description(*size, FPS, len(instants), settings.detail, "mpeg2", "h264")
    return list(encode_side(instants, description, settings))


def receive(packets, instants):
    decoder = SideDecoder(packets)
    return [decoder.receive(index, *views[:2]) for index, views in enumerate(instants)]
