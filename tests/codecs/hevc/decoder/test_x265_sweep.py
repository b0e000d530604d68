"""Random mixes of x265's options decode as in FFmpeg. VIEWLAB_SWEEP sets how many."""

import os
import random

import pytest

from helpers.foreign_streams import ffmpeg_frames, x265_stream
from viewlab.codecs.streams import decode

SWITCHES = (
    "amp rect tskip signhide strong-intra-smoothing constrained-intra weightp weightb b-pyramid "
    "open-gop temporal-mvp sao wpp cu-lossless b-intra early-skip aud "
    "opt-qp-pps opt-ref-list-length-pps"
)
CHOICES = dict.fromkeys(SWITCHES.split(), (0, 1)) | {
    "hash": (1, 2, 3),
    "ctu": (16, 32, 64),
    "min-cu-size": (8, 8, 16),
    "max-tu-size": (4, 8, 16, 32, 32),
    "tu-intra-depth": (1, 2, 3),
    "tu-inter-depth": (1, 2, 3),
    "bframes": (0, 1, 3, 5),
    "ref": (1, 2, 4),
    "keyint": (1, 4, 6, 250, 250),
    "max-merge": (1, 2, 3, 4, 5),
    "rd": (2, 3, 5),
    "rdoq-level": (0, 2),
    "crf": (4, 16, 24, 30, 38, 51),
    "aq-mode": (0, 1, 2),
    "qg-size": (8, 16, 32, 64),
    "cbqpoffs": (-12, -3, 0, 6),  # above 6, x265's deblocking may depart from the standard
    "crqpoffs": (-12, -3, 0, 6),
    "deblock": ("false", "0,0", "-6,6", "4,-3"),
    "scaling-list": ("off", "default"),
    "lossless": (0,) * 11 + (1,),
    "slices": (1, 1, 2),
    "temporal-layers": (0, 0, 2),
    "log2-max-poc-lsb": (6, 8),
}
PIXEL_FORMATS = ("yuv420p", "yuv420p", "yuv420p10le", "yuv420p10le", "gray", "gray10le")


def trips_ffmpeg(options):
    """Where FFmpeg's pictures are known to miss the stream's own hashes."""
    if options["constrained-intra"] and options["min-cu-size"] > 8:
        return True
    return options["sao"] and (options["cu-lossless"] or options["ctu"] == 16)


@pytest.mark.parametrize("seed", range(int(os.environ.get("VIEWLAB_SWEEP", "20"))))
def test_a_mix_of_options(seed):
    generator = random.Random(seed)
    options = {name: generator.choice(values) for name, values in CHOICES.items()}
    width, height = generator.randrange(66, 112, 2), generator.randrange(66, 96, 2)
    if options["slices"] > 1:  # in other layouts x265 hangs, or writes a broken stream
        options, height = options | {"wpp": 1, "ctu": 32}, height - 32
    stream = x265_stream(
        ":".join(f"{name}={value}" for name, value in options.items()),
        frames=7,
        size=(width, height),
        pixel_format=generator.choice(PIXEL_FORMATS),
    )
    ours = [picture.frame.digest() for picture in decode(stream)]
    assert len(ours) == 7
    if ours != [frame.digest() for frame in ffmpeg_frames(stream)]:
        assert trips_ffmpeg(options)
        pytest.xfail("FFmpeg differs; our pictures match the stream's hashes")
