"""Encodes made-up clips, and holds the result against both decoders."""

import io
from dataclasses import replace

import av
import numpy as np

from helpers.clips import digests
from helpers.foreign_streams import to_frame
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.lookahead.stages import in_coding_order, looked_ahead
from viewlab.codecs.hevc.encoder.pipeline import Encoder
from viewlab.codecs.streams import decode
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.video.frame import Frame, sample_type
from viewlab.video.sequence import Sequence, open_sequence

KINDS = ("scene", "noise", "graphics")


def made_up_clip(kind, width, height, count, bit_depth=8, seed=0):
    """A moving scene, full-range noise, or hard-edged graphics that slide at two speeds."""
    random = np.random.default_rng(seed)
    top = (1 << bit_depth) - 1
    shapes = [(height, width), (height // 2, width // 2), (height // 2, width // 2)]
    if kind == "scene":
        scene = open_sequence("courtyard-small").first(count).frames()
        pictures = [
            [
                np.pad(plane, [(0, side) for side in shape], "reflect")[: shape[0], : shape[1]]
                for plane, shape in zip(frame.at_bit_depth(bit_depth).planes, shapes, strict=True)
            ]
            for frame in scene
        ]
    elif kind == "noise":
        pictures = [[random.integers(0, top + 1, shape) for shape in shapes] for _ in range(count)]
    else:
        stills = [_graphics(random, shape) * top for shape in shapes]
        pictures = [[_slid(still, index) for still in stills] for index in range(count)]
    frames = [
        Frame([plane.astype(sample_type(bit_depth)) for plane in planes], bit_depth)
        for planes in pictures
    ]
    return Sequence.from_frames(frames, 25)


def _graphics(random, shape):
    cells = random.integers(0, 2, shape).repeat(5, 0).repeat(3, 1)
    return cells[: shape[0], : shape[1]]


def _slid(still, index):
    cut = len(still) // 3
    return np.vstack([np.roll(still[:cut], 9 * index, 1), np.roll(still[cut:], -index, (0, 1))])


def settings_of(condition="random-access", **values):
    return resolve_settings(condition, Overlay(values, "the test"))


class _EncoderWithOffsets(Encoder):
    """`offsets` gives each picture's QP offsets by quantisation group, from its plan."""

    def _sources(self, layer, span):
        plain = in_coding_order(layer.plans(), enumerate(layer.frames()))
        given = (replace(picture, qp_offsets=self.offsets(picture.plan)) for picture in plain)
        return looked_ahead(given, layer.settings, layer.name, layer.format)


def encode(sequence, settings, *, threads=1, side_padding=0, qp_offsets=None):
    """The stream of one pass, and its coded pictures in display order."""
    kind = _EncoderWithOffsets if qp_offsets else Encoder
    encoder = kind(EncoderInput(sequence, side_padding), settings)
    encoder.offsets = qp_offsets
    pictures = list(encoder.pictures(threads))
    stream = b"".join(picture.data for picture in pictures)
    return stream, sorted(pictures, key=lambda picture: picture.index)


def ffmpeg_digests(stream):
    with av.open(io.BytesIO(stream), format="hevc") as container:
        video = container.streams.video[0]
        video.codec_context.thread_count = 1
        video.codec_context.options = {"err_detect": "crccheck+explode"}
        return digests(map(to_frame, container.decode(video)))


def assert_all_agree(sequence, settings, **options):
    stream, pictures = encode(sequence, settings, **options)
    expected = digests(picture.reconstruction for picture in pictures)
    assert len(expected) == sequence.frame_count
    assert digests(picture.frame for picture in decode(stream)) == expected
    assert ffmpeg_digests(stream) == expected
    return stream, pictures
