"""Streams of several layers, held against FFmpeg and our own decoder."""

import random
from fractions import Fraction

import numpy as np
import pytest

from helpers.coding import KINDS, encode, made_up_clip, settings_of
from helpers.views import (
    FAR_SHIFT,
    NEAR_SHIFT,
    POSITIONS,
    decoded_layers,
    ffmpeg_views,
    made_up_views,
    reconstructed_layers,
)
from viewlab import extract
from viewlab.support.errors import InputError
from viewlab.video.clip import MemoryClip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence
from viewlab.video.view import View

CONDITIONS = ("jct3v", "random-access", "low-delay", "low-delay-p", "all-intra")
TEXTURE_TOOLS = ("ddv", "inter_view_motion", "residual_prediction", "illumination")
DEPTH_TOOLS = ("depth_refinement", "synthesis_prediction", "motion_inheritance")


def multiview_settings(condition="jct3v", on=(), **values):
    tools = {f"tools.{name}": True for name in on}
    return settings_of(condition, **{"preset": "fast", "multiview.views": None} | tools | values)


def round_trip(sequence, settings, **options):
    stream, pictures = encode(sequence, settings, **options)
    layers = reconstructed_layers(pictures)
    assert decoded_layers(stream) == layers
    return stream, layers


def extracted(stream, layers, folder):
    (folder / "whole.hevc").write_bytes(stream)
    extract(folder / "whole.hevc", folder / "part.hevc", layers=layers)
    return (folder / "part.hevc").read_bytes()


@pytest.mark.parametrize("refresh", ["cra", "idr"])
@pytest.mark.parametrize("condition", CONDITIONS)
def test_ffmpeg_decodes_both_views_of_a_standard_stream(condition, refresh):
    values = {"refresh": refresh, "multiview.depth": False}
    if condition != "all-intra":
        values["intra_period"] = 16
    settings = multiview_settings(condition, **values)
    stream, layers = round_trip(made_up_views(2, 70, 42, 27), settings)
    assert ffmpeg_views(stream, 2) == layers


@pytest.mark.parametrize("order", ["texture_first", "depth_first"])
def test_ffmpeg_decodes_both_views_once_the_depth_is_dropped(order, tmp_path):
    settings = multiview_settings(**{"multiview.order": order})
    stream, layers = round_trip(made_up_views(2, 64, 48, 10), settings)
    names = ["texture0", "texture1"]
    part = extracted(stream, names, tmp_path)
    assert ffmpeg_views(part, 2) == {name: layers[name] for name in names}


def random_case(seed):
    draw = random.Random(seed)
    order = draw.choice(["texture_first", "depth_first"])
    sources = ["zero", "global", "nbdv", "nbdv"] + 2 * ["depth"] * (order == "depth_first")
    disparity = draw.choice(sources)
    has_depth = disparity == "depth" or draw.random() < 0.7
    tools = [name for name in TEXTURE_TOOLS + DEPTH_TOOLS * has_depth if draw.random() < 0.7]
    if disparity != "nbdv":
        tools = [name for name in tools if name not in ("ddv", "depth_refinement")]
    tools += [name for name in ("temporal_filter", "adaptive_qp") if draw.random() < 0.2]
    values = {
        "preset": draw.choice(["fast", "reference"]),
        "qp": draw.randint(10, 50),
        "ctu_size": draw.choice([32, 64]),
        "bit_depth": draw.choice([8, 10]),
        "refresh": draw.choice(["cra", "idr"]),
        "merge_candidates": draw.choice([1, 3, 5, 5]),
        "multiview.order": order,
        "multiview.depth": has_depth,
        "tools.disparity": disparity,
        "tools.tmvp": draw.random() < 0.8,
    }
    if draw.random() < 0.4:
        values["intra_period"] = draw.randint(2, 8)
    size = 2 * draw.randint(4, 44), 2 * draw.randint(4, 36)
    sequence = made_up_views(
        draw.randint(2, 3), *size, draw.randint(1, 10), draw.choice(KINDS), seed=seed
    )
    return sequence, multiview_settings(draw.choice(CONDITIONS), tools, **values)


@pytest.mark.parametrize("seed", range(30))
def test_the_decoders_agree_on_any_mix_of_tools(seed):
    stream, layers = round_trip(*random_case(seed))
    assert ffmpeg_views(stream, 1) == {"texture0": layers["texture0"]}


@pytest.mark.parametrize("order", ["texture_first", "depth_first"])
def test_any_number_of_threads_gives_the_same_bytes(order):
    values = {"ctu_size": 32, "multiview.order": order}
    if order == "depth_first":
        settings = multiview_settings(on=TEXTURE_TOOLS[1:], **values, tools={"disparity": "depth"})
    else:
        settings = multiview_settings(on=TEXTURE_TOOLS + DEPTH_TOOLS, **values)
    sequence = made_up_views(3, 96, 72, 9)
    assert len({encode(sequence, settings, threads=threads)[0] for threads in (1, 2, 8)}) == 1


def test_a_shifted_copy_costs_far_less_than_the_base_view():
    still = next(made_up_clip("noise", 192, 64, 1).frames())
    moved = Frame([np.roll(plane, plane.shape[1] // 24, 1) for plane in still.planes])
    views = (View(MemoryClip("noise", [frame] * 3, Fraction(25))) for frame in (still, moved))
    pictures = encode(Sequence("noise", tuple(views)), multiview_settings())[1]
    base, second = (
        sum(len(picture.data) for picture in pictures if picture.layer == name)
        for name in ("texture0", "texture1")
    )
    assert second < base / 5


def test_the_base_layer_of_three_views_is_the_single_view_coding(tmp_path):
    sequence = made_up_views(3, 64, 48, 9)
    stream, layers = round_trip(sequence, multiview_settings(on=TEXTURE_TOOLS + DEPTH_TOOLS))
    _, alone = round_trip(sequence, multiview_settings(**{"multiview.views": 1}))
    assert alone == {"texture0": layers["texture0"]}
    assert decoded_layers(extracted(stream, ["texture0"], tmp_path)) == alone


def test_the_texture_tools_survive_the_loss_of_depth(tmp_path):
    stream, layers = round_trip(made_up_views(3, 64, 48, 9), multiview_settings(on=TEXTURE_TOOLS))
    names = ["texture0", "texture1", "texture2"]
    part = extracted(stream, names, tmp_path)
    assert decoded_layers(part) == {name: layers[name] for name in names}


def depth_first_settings():
    values = {"multiview.order": "depth_first", "tools.disparity": "depth", "qp": 10}
    return multiview_settings(on=["inter_view_motion"], **values)


def test_depth_cannot_be_dropped_where_it_gives_the_disparity(tmp_path):
    stream, _ = encode(made_up_views(2, 64, 48, 3), depth_first_settings())
    with pytest.raises(InputError, match="cannot drop depth1: texture1 needs it"):
        extracted(stream, ["texture0", "texture1"], tmp_path)


@pytest.mark.parametrize("from_own_depth", [True, False])
def test_the_disparity_from_depth_points_at_the_same_spot_in_the_base_view(from_own_depth):
    refined = multiview_settings(on=["inter_view_motion", "depth_refinement"], qp=10)
    settings = depth_first_settings() if from_own_depth else refined
    pictures = encode(made_up_views(3, 128, 128, 1), settings)[1]
    found = {picture.layer: picture.disparities for picture in pictures}
    assert found["texture0"] is None
    for view in (1, 2):
        far, near = np.split(found[f"texture{view}"][..., 0], 2)
        assert np.median(far) == 4 * POSITIONS[view] * FAR_SHIFT
        assert np.median(near) == 4 * POSITIONS[view] * NEAR_SHIFT


def test_a_tool_is_counted_only_on_the_layers_that_it_acts_on():
    values = {"multiview.order": "depth_first"}
    settings = multiview_settings(on=["illumination", "motion_inheritance"], **values)
    pictures = encode(made_up_views(2, 32, 32, 2), settings)[1]
    asked = {"sao", "illumination", "motion_inheritance"}
    assert {picture.layer: picture.tool_samples.keys() & asked for picture in pictures} == {
        "texture0": {"sao"},
        "depth0": {"motion_inheritance"},
        "depth1": set(),
        "texture1": {"sao", "illumination"},
    }
