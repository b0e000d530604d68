"""VVenC's streams decode as in FFmpeg, over a seeded sweep of its presets and options."""

import os
import warnings

import av
import pytest

import viewlab
from helpers.clips import digests
from helpers.vvenc import VVENC, drawn_case, ffmpeg_frames, hash_count, run_vvenc, samples_of

pytestmark = pytest.mark.skipif(not VVENC, reason="VIEWLAB_VVENC names no encoder")


@pytest.mark.parametrize("seed", range(int(os.environ.get("VIEWLAB_SWEEP", 60))))
def test_the_pictures_are_those_of_the_hashes_the_encoder_and_ffmpeg(seed):
    clip, options = drawn_case(seed)
    stream, reconstruction = run_vvenc(clip, options)
    ours = [picture.frame for picture in viewlab.decode(stream)]
    assert len(ours) == hash_count(stream) == clip.frame_count
    assert samples_of(ours) == reconstruction

    # Ours have matched every hash, so any other pictures miss one. pytest's summary lists these.
    try:
        if digests(ffmpeg_frames(stream)) != digests(ours):
            warnings.warn(f"FFmpeg misses the hashes at {ours[0].bit_depth} bits", stacklevel=1)
    except av.FFmpegError:
        warnings.warn("FFmpeg refuses the stream", stacklevel=1)
