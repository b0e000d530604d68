"""360-degree video in VVC, and files that name their projection."""

import re

import numpy as np
import pytest

import viewlab
from helpers.clips import digests
from helpers.experiments import write_experiment
from helpers.reports import blank_plots, tables_of
from helpers.vvc_coding import VTM_DECODER, vtm_samples
from helpers.vvenc import ffmpeg_frames, samples_of
from viewlab import InputError

PANORAMA = "{scene: courtyard, projection: erp, size: 256x128, fps: 30, frames: 3"
PATHS = "viewports: [{yaw: [170, 190], size: 64x36}, {pitch: 40, size: 64x36}]"


@pytest.fixture(scope="module")
def panorama(tmp_path_factory):
    (path := tmp_path_factory.mktemp("panorama") / "panorama.yaml").write_text(PANORAMA + "}")
    return path


def encode(source, stream, condition="jvet-360-vvc", recon=None, **settings):
    settings = {key.replace("__", "."): value for key, value in settings.items()}
    settings = {"preset": "fast"} | settings
    return viewlab.encode(source, stream, condition=condition, settings=settings, recon=recon)


def elements(stream):
    return {of.name: of.value for unit in viewlab.trace_headers(stream) for of in unit.elements}


@pytest.mark.parametrize(
    ("projection", "seam"), [("perp", None), ("erp", None), ("cmp", 64), ("eac", 64), ("gcmp", 80)]
)
def test_a_stream_conforms_and_names_its_projection(panorama, tmp_path, projection, seam):
    stream, recon, decoded = (tmp_path / name for name in ("out.vvc", "recon.y4m", "out.y4m"))
    result = encode(
        panorama, stream, recon=recon, sphere__projection=projection, tools__latitude_qp=True
    )
    pictures = list(viewlab.decode(stream))
    frames = [picture.frame for picture in pictures]
    assert digests(ffmpeg_frames(stream.read_bytes())) == digests(frames)
    assert not VTM_DECODER or vtm_samples(stream.read_bytes()) == samples_of(frames)
    assert {picture.projection for picture in pictures} == {projection}
    header = elements(stream)
    assert header["general_profile_idc"] == 1
    assert header["sps_ref_wraparound_enabled_flag"] == (seam is None)
    assert header.get("sps_virtual_boundary_pos_y_minus1") == (seam and seam // 8 - 1)
    viewlab.decode_to_file(stream, decoded)
    assert decoded.read_bytes() == recon.read_bytes()
    for coded in (stream, decoded):
        measured = viewlab.measure(panorama, coded)["ws_psnr_y"]
        assert measured == pytest.approx(result.total.quality["e2e_ws_psnr_y"])


def test_hevc_names_its_projection_when_asked_and_if_it_can(panorama, tmp_path, caplog):
    def named(**settings):
        encode(panorama, stream := tmp_path / "out.hevc", "jvet-360", **settings)
        return viewlab.summarize_stream(stream).layers["texture0"].projection

    assert named() is None
    assert named(sphere__sei=True) == "perp"
    assert elements(tmp_path / "out.hevc")["erp_left_guard_band_width"] == 8
    assert named(sphere__sei=True, sphere__projection="cmp") == "cmp"
    assert not caplog.messages
    assert named(sphere__sei=True, sphere__projection="gcmp") is None
    assert "has no message that names gcmp" in caplog.text


def test_every_random_access_point_names_the_projection(panorama, tmp_path):
    encode(panorama, stream := tmp_path / "out.vvc", intra_period=1)
    kinds = [unit.nal_type for unit in viewlab.trace_headers(stream)]
    assert kinds.count("PREFIX_SEI") == kinds.count("SPS") == 3


def test_the_virtual_boundary_keeps_one_row_of_faces_out_of_the_other(tmp_path):
    """A bright sky lies above dark ground, so the top face meets the others' ground at the seam."""
    luma = np.linspace(150, 90, 128).astype(np.uint8)[:, None].repeat(256, axis=1)
    source = viewlab.Sequence.from_frames([viewlab.Frame((luma,))], 30)
    steps = {}
    for is_on in (True, False):
        settings = {"sphere__projection": "cmp", "vvc__virtual_boundaries": is_on, "qp": 51}
        encode(source, stream := tmp_path / "out.vvc", **settings)
        plane = next(viewlab.decode(stream)).frame.planes[0].astype(int)
        steps[is_on] = np.abs(plane[64] - plane[63]).mean()
    assert steps[True] > 1.5 * steps[False]


def test_a_seam_off_the_grid_of_virtual_boundaries_gets_a_note(panorama, tmp_path, caplog):
    encode(panorama, tmp_path / "out.vvc", sphere__projection="gcmp", sphere__size="108x72")
    assert "the loop filters cross the cubemap's seam at row 52" in caplog.text


@pytest.mark.parametrize("tool", ["wraparound_mc", "wraparound_mvp"])
def test_wrap_around_that_is_asked_for_is_refused_on_a_cubemap(panorama, tmp_path, tool):
    with pytest.raises(InputError, match="gcmp is a cubemap"):
        encode(panorama, tmp_path / "out.vvc", sphere__projection="gcmp", tools={tool: True})


def test_the_search_follows_a_turning_camera_across_the_edge(tmp_path):
    still = next(viewlab.open_sequence("courtyard-360", size="256x128").frames())
    frames = [
        viewlab.Frame([np.roll(of, step * of.shape[1] // 16, axis=1) for of in still.planes])
        for step in range(3)
    ]
    source, bits = viewlab.Sequence.from_frames(frames, 30), {}
    for wraps in (True, False):
        settings = {"sphere__projection": "erp", "tools__wraparound_mc": wraps}
        result = encode(source, tmp_path / "out.vvc", "jvet-low-delay-p", **settings)
        bits[wraps] = sum(picture.slice_data_bits for picture in result.pictures[1:])
    assert bits[True] < bits[False] / 4


def test_a_converted_file_need_not_be_told_its_projection(panorama, tmp_path):
    cube, back, told = (tmp_path / name for name in ("cube.y4m", "back.y4m", "told.y4m"))
    viewlab.convert(panorama, cube, to="eac")
    viewlab.convert(cube, back, to="erp")
    viewlab.convert(cube, told, to="erp", projection="eac")
    assert back.read_bytes() == told.read_bytes()
    assert viewlab.measure(panorama, cube) == viewlab.measure(panorama, back)


def test_a_reference_that_names_nothing_is_erp_if_it_can_be(panorama, tmp_path):
    def unnamed(projection):
        viewlab.convert(panorama, tmp_path / f"{projection}.y4m", to=projection)
        frames = viewlab.open_sequence(tmp_path / f"{projection}.y4m").frames()
        return viewlab.Sequence.from_frames(frames, 30)

    erp, eap, cube = map(unnamed, ("erp", "eap", "cmp"))
    assert 30 < viewlab.measure(erp, tmp_path / "eap.y4m")["ws_psnr_y"] < 60
    assert viewlab.measure(eap, tmp_path / "eap.y4m", projection="eap")["ws_psnr_y"] > 999
    assert viewlab.measure(cube, tmp_path / "cmp.y4m")["ws_psnr_y"] > 999
    with pytest.raises(InputError, match="is not 2:1 and names no projection"):
        viewlab.measure(cube, tmp_path / "eap.y4m")


def test_a_source_that_names_another_projection_is_not_coded_as_erp(panorama, tmp_path):
    viewlab.convert(panorama, tmp_path / "eap.y4m", to="eap")
    with pytest.raises(InputError, match="needs equirectangular video, not eap"):
        encode(tmp_path / "eap.y4m", tmp_path / "out.vvc")
    (tmp_path / "eap.yaml").write_text("{projection: erp, views: [{texture: eap.y4m}]}")
    with pytest.raises(InputError, match=r"is in eap, but .* says 'projection: erp'"):
        viewlab.open_sequence(tmp_path / "eap.yaml")


def test_a_run_gives_the_papers_tables_and_close_ups_and_the_viewports(tmp_path):
    (tmp_path / "paths.yaml").write_text(f"{PANORAMA}, {PATHS}}}")
    variants = {"anchor": {}, "wrapped": {"tools": {"wraparound_mvp": True}}}
    experiment = write_experiment(
        tmp_path, condition="jvet-360-vvc", sequences=["paths.yaml"], variants=variants
    )
    with blank_plots():
        results = viewlab.run_experiment(experiment, tmp_path / "run", jobs=1)
    _, boundary, viewports = tables_of(results, "bd-rate")
    assert boundary.title.endswith("boundary columns")
    assert viewports.headings[1:8:3] == ["Y", "Path 0 Y", "Path 1 Y"]
    details = [point.result.detail for point in results.points if point.result.detail]
    assert [[strip.column for strip in of.strips] for of in details] == [[0, 2], [0, 2]]
    for strip, width in zip(details[0].strips, (128, 16), strict=True):
        assert sum(unit[2] * unit[3] for unit in strip.units) == width * 128
    page = (tmp_path / "run" / "report.html").read_text()
    close_ups = re.search(r'<section id="close-ups">.*?</section>', page, re.DOTALL)[0]
    assert close_ups.count("<image") == 5 * close_ups.count('class="close-up"') > 0
    for detail in details:
        assert f">{detail.ctu_bits[0]}<" in close_ups
        assert f">{detail.ctu_psnr_y[0]:.2f}<" in close_ups


def test_the_shipped_comparison_of_projections_is_fair(tmp_path):
    (tmp_path / "still.yaml").write_text(PANORAMA + "}")
    settings = {"sequences": [str(tmp_path / "still.yaml")], "frames": 1, "preset": "fast"}
    with blank_plots():
        results = viewlab.run_experiment(
            "projections", tmp_path / "run", overrides=settings, jobs=1
        )
    formats = {point.result.coding_format for point in results.points}
    assert {format.split()[0] for format in formats} == {"perp", "erp", "eap", "cmp", "eac", "gcmp"}
    for rows in results.comparisons.values():
        assert rows[0].cells["e2e_ws_y"].bd_rate is not None
        assert "coding formats differ" not in rows[0].cells["e2e_ws_y"].note
