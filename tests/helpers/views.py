"""Small made-up sequences of several views with depth, and what the decoders make of them."""

import io
from collections import defaultdict
from fractions import Fraction

import av
import numpy as np

from helpers.clips import digests
from helpers.coding import made_up_clip
from helpers.foreign_streams import to_frame
from viewlab.codecs.streams import decode
from viewlab.video.clip import MemoryClip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence
from viewlab.video.view import Camera, View

POSITIONS = (0, -1, 1)
FAR_SHIFT, NEAR_SHIFT = 2, 8  # samples between neighbouring cameras


def made_up_views(count, width, height, frame_count, kind="scene", bit_depth=8, seed=0):
    """The upper half of the picture lies at z_far, and the lower half at z_near."""
    frames = list(made_up_clip(kind, width, height, frame_count, bit_depth, seed).frames())
    depth = np.zeros((height, width), np.uint8)
    depth[2 * (height // 4) :] = 255
    views = (
        View(
            _clip([_seen_from(position, frame) for frame in frames]),
            _clip([Frame([depth])] * frame_count),
            Camera(focal=8, position=position, z_near=8 / NEAR_SHIFT, z_far=8 / FAR_SHIFT),
        )
        for position in POSITIONS[:count]
    )
    return Sequence("made-up", tuple(views))


def _clip(frames):
    return MemoryClip("made-up", frames, Fraction(25))


def _seen_from(position, frame):
    planes = []
    for plane, step in zip(frame.planes, (1, 2, 2), strict=True):
        far, near = np.split(plane, [2 * (frame.height // 4) // step])
        halves = (far, FAR_SHIFT), (near, NEAR_SHIFT)
        planes.append(np.vstack([np.roll(half, -position * by // step, 1) for half, by in halves]))
    return Frame(planes, frame.bit_depth)


def reconstructed_layers(pictures):
    """By layer, the digests of coded pictures that are in display order."""
    return _by_layer((picture.layer, picture.reconstruction) for picture in pictures)


def decoded_layers(stream):
    return _by_layer((picture.layer, picture.frame) for picture in decode(stream))


def _by_layer(named_frames):
    layers = defaultdict(list)
    for name, frame in named_frames:
        layers[name].append(frame.digest())
    return dict(layers)


def ffmpeg_views(stream, count):
    """FFmpeg's check of the picture hashes is left off: it misreads those of a second layer."""
    with av.open(io.BytesIO(stream), format="hevc") as container:
        video = container.streams.video[0]
        video.codec_context.thread_count = 1
        video.codec_context.options = {"view_ids": "-1"} if count > 1 else {}
        pictures = digests(map(to_frame, container.decode(video)))
    return {f"texture{view}": pictures[view::count] for view in range(count)}
