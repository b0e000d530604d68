"""3D-HEVC's cameras, lookup tables and wedgelets, and dropping its layers."""

import random
from fractions import Fraction

import numpy as np
import pytest

import viewlab
from helpers.annex_i import changed, decoded_md5s, listed_md5s, scene
from helpers.coding import encode, settings_of
from viewlab.codecs.hevc.syntax.annex_i.cameras import BASE_CAMERA, FINEST_PRECISION, CameraPair
from viewlab.codecs.hevc.syntax.annex_i.depth_lookup import Pps3dExtension
from viewlab.codecs.hevc.syntax.pps import Pps, read_pps, write_pps
from viewlab.kernels.hevc.coding import wedgelet_patterns
from viewlab.video.cameras import displacement
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence, open_sequence
from viewlab.video.view import Camera


def test_camera_parameters_are_those_that_htm_wrote_for_the_same_cameras(data_dir):
    base, view, _ = (of.camera_at(0) for of in open_sequence(data_dir / "kendo_small.yaml").views)
    vps = next(iter(viewlab.trace_headers(data_dir / "3d" / "step00_no_tools.hevc")))
    theirs = [of.value for of in vps.elements if of.name in CameraPair.__slots__]
    assert CameraPair.between(view, base) == CameraPair(*theirs[:4])


@pytest.mark.parametrize("seed", range(20))
def test_decoded_cameras_give_the_sources_disparities(seed):
    draw = random.Random(seed)
    sign, focal = draw.choice((-1, 1)), draw.uniform(500, 3000)
    z = {"z_near": sign * draw.uniform(30, 100), "z_far": sign * draw.uniform(200, 5000)}
    base, view = (
        Camera(focal=focal, position=draw.uniform(-3, 3), shift=draw.uniform(0, 40), **z)
        for _ in range(2)
    )
    decoded = CameraPair.between(view, base).camera(BASE_CAMERA, FINEST_PRECISION)
    for nearness in map(Fraction, (0, 1)):
        for ours, source in (
            ((decoded, BASE_CAMERA), (view, base)),
            ((BASE_CAMERA, decoded), (base, view)),
        ):
            assert abs(displacement(*ours, nearness) - displacement(*source, nearness)) < 1 / 60


@pytest.mark.parametrize("seed", range(40))
def test_lookup_tables_survive_a_pps(seed):
    draw = random.Random(seed)
    first = set(draw.sample(range(256), draw.choice((0, 1, 2, 3, 40, 128, 255, 256))))
    layers = [sorted(first ^ set(draw.sample(range(256), count))) for count in (0, 0, 2, 90)]
    pps = Pps(pps_extension_present_flag=True, extension_3d=Pps3dExtension.holding(layers))
    tables = read_pps(write_pps(pps)).extension_3d
    assert [tables.values(index) for index in range(len(layers))] == layers


@pytest.mark.parametrize(("size", "count"), [(4, 86), (8, 802), (16, 510), (32, 510)])
def test_each_size_has_the_standards_number_of_distinct_wedgelets(size, count):
    patterns = wedgelet_patterns(size)
    cuts = {(pattern ^ pattern[0, 0]).tobytes() for pattern in patterns}
    assert len(patterns) == len(cuts) == count
    assert bytes(size * size) not in cuts


@pytest.fixture(scope="module")
def stream(tmp_path_factory):
    """Three views, each with a lookup table of its own."""
    views = (
        changed(view, depth=lambda of, step=step: Frame([of.planes[0] // step * np.uint8(step)]))
        for view, step in zip(scene(72, 40).first(3).views, (8, 11, 14), strict=True)
    )
    path = tmp_path_factory.mktemp("3d") / "views.hevc"
    path.write_bytes(encode(Sequence("steps", tuple(views)), settings_of("3d-hevc", qp=15))[0])
    return path


KEPT = [
    "texture0",
    "texture0,depth0",
    "texture0,depth0,texture1",
    "texture0,depth0,texture1,texture2",
    "texture0,depth0,texture2,depth2",
]


@pytest.mark.parametrize("kept", KEPT)
def test_the_layers_that_stay_decode_as_before(stream, tmp_path, kept):
    viewlab.extract(stream, tmp_path / "part.hevc", kept)
    whole = decoded_md5s(stream)
    assert decoded_md5s(tmp_path / "part.hevc") == {name: whole[name] for name in kept.split(",")}


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        *(("step14_quadtree_limit.hevc", kept) for kept in KEPT),
        ("step04_residual_prediction.hevc", "texture0,texture2"),
    ],
)
def test_so_do_those_of_htms_streams(data_dir, tmp_path, name, kept):
    viewlab.extract(data_dir / "3d" / name, tmp_path / "part.hevc", kept)
    whole = listed_md5s(data_dir / "3d")[name]
    assert decoded_md5s(tmp_path / "part.hevc") == {of: whole[of] for of in kept.split(",")}


def test_depth_that_a_texture_reads_cannot_be_dropped(stream, tmp_path):
    with pytest.raises(viewlab.InputError, match="depth0: texture1 needs it for its 3D-HEVC tools"):
        viewlab.extract(stream, tmp_path / "part.hevc", "texture0,texture1")


@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_a_damaged_stream_gets_one_line_and_no_output(stream, command, tmp_path, share):
    data = bytearray(stream.read_bytes())
    data[int(share * len(data))] ^= 0x55
    (tmp_path / "bad.hevc").write_bytes(data)
    status, _, err = command("decode bad.hevc -o {layer}.y4m")
    assert status != 0
    assert err.count("\n") == 1
    assert "bad.hevc" in err
    assert not list(tmp_path.glob("*.y4m"))
