"""3D-HEVC's encoder: its toggles, its threads, and what it refuses."""

import os
import random
import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import viewlab
from helpers.annex_i import STANDARD_TOOLS, changed, decoded_md5s, drawn_case, layer_md5s, scene
from helpers.coding import encode, settings_of
from helpers.views import decoded_layers, ffmpeg_views, made_up_views
from viewlab.codecs.hevc.syntax.profile import ProfileIdc
from viewlab.metrics.bdrate import bd_rate
from viewlab.metrics.curves import Curve
from viewlab.settings.tools import tools_in
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence, open_sequence

COUNTED = [of.name for of in tools_in("3d-hevc") if of.name in STANDARD_TOOLS and of.block_level]
WITHOUT_NBDV = {"depth_refinement": False}


def round_trip(sequence, settings, **options):
    stream, pictures = encode(sequence, settings, **options)
    assert decoded_md5s(stream) == layer_md5s((of.layer, of.reconstruction) for of in pictures)
    return stream, pictures


@cache
def coarse_scene():
    """Depth with few values, which a lookup table then lists."""
    views = scene(136, 72).first(5).views
    return Sequence(
        "coarse", tuple(changed(of, depth=lambda of: Frame([of.planes[0] & 248])) for of in views)
    )


def elements(stream, name):
    units = viewlab.trace_headers(stream)
    return [element.value for unit in units for element in unit.elements if element.name == name]


@pytest.mark.parametrize("tool", COUNTED)
def test_a_tool_that_is_off_is_in_no_block(tool):
    stream, _ = round_trip(
        coarse_scene().first(2), settings_of("3d-hevc", qp=22, tools={tool: False})
    )
    assert not any(len(picture.blocks_using(tool)) for picture in viewlab.inspect(stream))


def test_depth_partitions_alone_set_a_flag_for_which_htm_derives_disparities():
    tools = dict.fromkeys(
        ("inter_view_motion", "residual_prediction", "synthesis_prediction"), False
    )
    stream, pictures = round_trip(coarse_scene(), settings_of("3d-hevc", qp=20, tools=tools))
    assert set(elements(stream, "iv_res_pred_enabled_flag")) == {1}
    assert any(picture.tool_samples.get("depth_partitions") for picture in pictures)
    assert not any(len(of.blocks_using("residual_prediction")) for of in viewlab.inspect(stream))


def test_the_encoder_counts_the_blocks_that_inspection_finds():
    stream, pictures = encode(coarse_scene(), settings_of("3d-hevc", qp=20))
    for tool in set(COUNTED) - {"sao", "transform_skip"}:
        blocks = (picture.blocks_using(tool) for picture in viewlab.inspect(stream))
        found = sum(int((of[:, 2] * of[:, 3]).sum()) for of in blocks)
        assert sum(picture.tool_samples.get(tool, 0) for picture in pictures) == found, tool


@pytest.mark.parametrize(
    ("values", "sources"),
    [
        ({"tools": {"ddv": True}}, {5}),
        ({"tools": WITHOUT_NBDV | {"disparity": "zero"}}, {0}),
        ({"tools": WITHOUT_NBDV | {"disparity": "global"}}, {6}),
        ({"tools": WITHOUT_NBDV | {"disparity": "depth"}, "multiview.order": "depth_first"}, {7}),
    ],
)
def test_research_toggles_are_signalled_and_claim_no_profile(values, sources):
    stream, pictures = round_trip(scene(72, 40).first(3), settings_of("3d-hevc", **values))
    derived = [of.disparities[..., 2] for of in pictures if of.disparities is not None]
    found = set(np.unique(derived).tolist())
    assert found >= sources if "ddv" in values["tools"] else found == sources
    assert elements(stream, "viewlab_version_minus1")
    assert 0 in elements(stream, "profile_idc")


def test_a_standard_stream_claims_3d_main_and_ffmpeg_reads_its_base_view():
    stream, _ = encode(scene(72, 40).first(3), settings_of("3d-hevc"))
    assert set(elements(stream, "profile_idc")) == {ProfileIdc.MAIN, ProfileIdc.MAIN_3D}
    assert not elements(stream, "viewlab_version_minus1")
    assert ffmpeg_views(stream, 1)["texture0"] == decoded_layers(stream)["texture0"]


def test_depth_first_order_claims_no_profile_for_the_layers_that_it_moves():
    settings = settings_of("3d-hevc", **{"multiview.order": "depth_first"})
    stream, _ = round_trip(scene(72, 40).first(3), settings)
    assert 0 in elements(stream, "profile_idc")


@pytest.mark.parametrize("seed", range(int(os.environ.get("VIEWLAB_SWEEP", 16))))
def test_a_sweep_over_what_htm_cannot_judge(seed):
    """Tiny and noisy pictures, small CTUs, every structure, and the research toggles."""
    draw = random.Random(seed)
    size = draw.choice((8, 18, 64, 72)), draw.choice((8, 22, 40))
    sequence = made_up_views(draw.choice((1, 2, 3)), *size, 4, draw.choice(("noise", "graphics")))
    if draw.random() < 0.5:
        noise = np.random.default_rng(seed)
        grainy = lambda of: Frame([noise.integers(0, 256, size[::-1], np.uint8)])  # noqa: E731
        sequence = Sequence("noise", tuple(changed(of, depth=grainy) for of in sequence.views))
    structure = draw.choice(
        ("joint", "joint", "simulcast", "disparity_only", "temporal_or_disparity")
    )
    order = draw.choice(("texture_first", "depth_first"))
    tools = {name: draw.random() < 0.8 for name in STANDARD_TOOLS}
    if len(sequence.views) > 1 and structure != "simulcast":
        source = draw.choice(
            ("nbdv", "nbdv", "zero", "global", *["depth"] * (order == "depth_first"))
        )
        tools |= {"ddv": draw.random() < 0.5} if source == "nbdv" else WITHOUT_NBDV
        tools["disparity"] = source
    settings = settings_of(
        "3d-hevc",
        qp=draw.choice((0, 10, 30, 51)),
        ctu_size=draw.choice((16, 32, 64)),
        max_transform_depth=draw.choice((1, 3)),
        qp_group_size=draw.choice((None, 16)),
        merge_candidates=draw.choice((1, 5)),
        multiview={"structure": structure, "order": order},
        search={"rendered_levels": draw.choice((0, 8)), "rendered_views": draw.choice((1, 3))},
        tools=tools,
    )
    stream, _ = round_trip(sequence, settings)
    assert encode(sequence, settings, threads=3)[0] == stream


def stream_digest(seeds):
    return [decoded_md5s(encode(*drawn_case(seed))[0]) for seed in seeds]


def test_the_portable_kernels_give_the_same_pictures():
    program = "from test_3d_encoder import stream_digest; print(stream_digest((7, 30)))"
    environment = os.environ | {
        "VIEWLAB_SIMD": "none",
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).parent), *sys.path]),
    }
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert printed.strip() == str(stream_digest((7, 30)))


def test_a_target_rate_is_met(tmp_path):
    result = viewlab.encode(scene(136, 72), tmp_path / "a.hevc", condition="3d-hevc", kbps=150)
    assert result.total.kbps == pytest.approx(150, rel=0.05)


def test_rendering_saves_bits_on_a_real_clip(data_dir, tmp_path):
    views = open_sequence(data_dir / "balloons_small.yaml").first(1)

    def curve(is_on):
        settings = {"tools.synthesis_optimisation": is_on, "multiview.views": 2}
        totals = [
            viewlab.encode(
                views, tmp_path / "a", condition="3d-hevc", qp=qp, settings=settings
            ).total
            for qp in (30, 35, 40)
        ]
        return Curve(
            [of.kbps for of in totals], [of.quality["synthesized_psnr_y"] for of in totals]
        )

    assert bd_rate(curve(False), curve(True)).bd_rate < -5


def test_tools_that_lack_their_layers_stay_idle():
    _, pictures = round_trip(
        scene(72, 40).first(3), settings_of("3d-hevc", **{"multiview.depth": False})
    )
    counted = {tool for picture in pictures for tool in picture.tool_samples}
    assert "inter_view_motion" in counted
    assert not counted & {"synthesis_prediction", "wedgelets"}


def test_depth_without_cameras_is_refused_unless_no_tool_needs_them():
    sequence = Sequence(
        "blind", tuple(replace(of, camera=None) for of in scene(72, 40).first(2).views)
    )
    with pytest.raises(viewlab.InputError, match="depth_refinement needs the camera of every view"):
        encode(sequence, settings_of("3d-hevc"))
    off = {of.name: False for of in tools_in("3d-hevc") if of.reads_depth_when is True}
    stream, _ = round_trip(sequence, settings_of("3d-hevc", tools=off))
    assert {picture.camera for picture in viewlab.decode(stream)} == {None}


@pytest.mark.parametrize(
    ("condition", "values", "message"),
    [
        ("3d-hevc", {"bit_depth": 10}, "3d-hevc has 8 bits, but bit_depth is 10"),
        ("3d-hevc", {"tools.affine": True}, "tools.affine is no tool of 3d-hevc"),
        ("jct3v", {"tools.wedgelets": True}, "tools.wedgelets is no tool of hevc"),
        ("jct3v", {"encoder.codec": "3d-hevc"}, "has over 8 bits, so 3d-hevc needs bit_depth=8"),
        ("jct3v", {"encoder.codec": "h264"}, "encoder.codec=h264 needs encoder.kind=command"),
    ],
)
def test_what_3d_main_lacks_is_refused(condition, values, message):
    with pytest.raises(viewlab.InputError, match=message):
        encode(made_up_views(2, 16, 16, 1, bit_depth=10), settings_of(condition, **values))


def test_tools_lists_those_of_a_condition(command):
    rows = [line.split() for line in command("tools --condition 3d-hevc").out.splitlines()[1:]]
    listed = {row[0]: row[1:3] for row in rows}
    assert listed["tools.inter_view_motion"] == listed["tools.wedgelets"] == ["on", "standard"]
    assert listed["tools.ddv"] == ["off", "research"]
    assert "tools.affine" not in listed
