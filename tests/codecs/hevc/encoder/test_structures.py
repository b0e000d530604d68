"""The four stereo structures, and the condition that imitates MPEG-2's multi-view profile."""

from collections import Counter

import numpy as np
import pytest

from helpers.coding import encode, settings_of
from helpers.views import decoded_layers, ffmpeg_views, made_up_views, reconstructed_layers
from viewlab.support.errors import InputError
from viewlab.video.clip import MemoryClip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence
from viewlab.video.view import View

KINDS_BY_STRUCTURE = {
    "simulcast": {"temporal"},
    "disparity_only": {"inter_view"},
    "temporal_or_disparity": {"temporal", "inter_view"},
    "joint": {"temporal", "inter_view", "averaged"},
}


def noisy_pair(frame_count):
    """Each picture has noise of its own, which an average of two predictions lessens."""
    random = np.random.default_rng(0)

    def noisy(frame):
        luma = frame.planes[0] + random.normal(0, 4, frame.planes[0].shape)
        return Frame([luma.clip(0, 255).astype(np.uint8), *frame.planes[1:]])

    textures = (view.texture for view in made_up_views(2, 96, 64, frame_count).views)
    clips = (MemoryClip("noisy", map(noisy, of.frames()), of.format.fps) for of in textures)
    return Sequence("noisy", tuple(map(View, clips)))


def stereo_settings(condition, structure, **values):
    multiview = {"views": 2, "structure": structure}
    return settings_of(condition, preset="fast", qp=24, multiview=multiview, **values)


def inter_kinds(pictures):
    samples = Counter()
    for picture in pictures:
        if picture.layer == "texture1":
            assert sum(picture.predicted_samples.values()) == 96 * 64
            samples += picture.predicted_samples
    return samples.keys() - {"intra"}


@pytest.mark.parametrize("condition", ["stereo-bitrate", "jct3v", "low-delay"])
@pytest.mark.parametrize("structure", KINDS_BY_STRUCTURE)
def test_a_structure_uses_just_its_own_kinds_of_prediction(structure, condition):
    settings = stereo_settings(condition, structure, intra_period=8)
    stream, pictures = encode(noisy_pair(11), settings)
    assert decoded_layers(stream) == ffmpeg_views(stream, 2) == reconstructed_layers(pictures)
    assert inter_kinds(pictures) == KINDS_BY_STRUCTURE[structure]


@pytest.mark.parametrize("condition", ["stereo-bitrate", "jct3v"])
@pytest.mark.parametrize("structure", ["disparity_only", "temporal_or_disparity"])
def test_research_tools_keep_to_the_structure(structure, condition):
    names = ("tmvp", "affine", "sbtmvp", "pairwise", "hmvp", "illumination", "inter_view_motion")
    tools = dict.fromkeys([*names, "residual_prediction"], True)
    stream, pictures = encode(noisy_pair(9), stereo_settings(condition, structure, tools=tools))
    assert decoded_layers(stream) == reconstructed_layers(pictures)
    assert inter_kinds(pictures) == KINDS_BY_STRUCTURE[structure]


def test_a_simulcast_view_is_coded_as_it_would_be_alone():
    pair = noisy_pair(9)
    settings = stereo_settings("jct3v", "simulcast", **{"multiview.dependent_qp_offset": 0})
    together = reconstructed_layers(encode(pair, settings)[1])
    alone = settings_of("jct3v", preset="fast", qp=24)
    _, pictures = encode(Sequence("right", pair.views[1:]), alone)
    assert together["texture1"] == reconstructed_layers(pictures)["texture0"]


def test_the_right_view_has_the_picture_types_of_the_multi_view_profile():
    _, pictures = encode(noisy_pair(4), stereo_settings("stereo-bitrate", "joint"))
    assert "".join(picture.slice_type for picture in pictures) == "IP" + 3 * "PB"


def test_tools_between_views_are_refused_in_simulcast():
    settings = stereo_settings("jct3v", "simulcast", tools={"illumination": True})
    with pytest.raises(InputError, match="illumination needs prediction between views"):
        encode(noisy_pair(1), settings)
