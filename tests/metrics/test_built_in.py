"""Holds VMAF, XPSNR and IV-PSNR to other programs' figures for the same pictures, as raw files.

ffmpeg with libvmaf 3.2: -i TEST -i SOURCE -lavfi libvmaf
ffmpeg 9.0.2:            -i SOURCE -i TEST -lavfi xpsnr
IV-PSNR 7.1:             -i0 SOURCE -i1 TEST -ml IVPSNR
"""

import gc
import subprocess
import sys
import tempfile
from fractions import Fraction

import av
import numpy as np
import pytest

import viewlab
from helpers.impaired import impaired, measured, needs_filters, scene_frames
from viewlab.metrics.built_in import new_scorer
from viewlab.video.frame import Frame, VideoFormat, luma_of


def assert_judged(source, test, fps, vmaf, xpsnr, iv_psnr):
    """To the last digit that each program prints."""
    figures = measured(source, test, "vmaf", "xpsnr", "iv_psnr", fps=fps)
    assert figures["vmaf"] == pytest.approx(vmaf, abs=2e-6)
    assert figures["xpsnr_y"] == pytest.approx(xpsnr, abs=6e-5)
    assert figures["iv_psnr"] == pytest.approx(iv_psnr, abs=1e-6)


@needs_filters
@pytest.mark.parametrize(
    ("bit_depth", "fps", "figures"),
    [
        (8, 30, (50.453046, 20.8460, 35.802321)),
        (8, 60, (50.453046, 21.4189, 35.802321)),
        (10, 30, (50.453062, 20.8276, 35.836533)),
        (10, 60, (50.453062, 21.3975, 35.836533)),
        (12, 30, (50.453062, 20.8340, 35.859699)),
    ],
)
def test_a_scene_measures_as_in_the_other_programs(bit_depth, fps, figures):
    source = list(scene_frames(bit_depth=bit_depth))
    assert_judged(source, impaired(source), fps, *figures)


@needs_filters
@pytest.mark.parametrize(
    ("name", "figures"),
    [("basketball", (56.613058, 27.9325, 41.337800)), ("sparks", (61.931738, 26.1993, 41.174841))],
)
def test_camera_footage_measures_as_in_the_other_programs(data_dir, name, figures):
    sequence = viewlab.open_sequence(name).first(3)
    assert_judged(sequence.frames(), impaired(sequence.frames()), sequence.format.fps, *figures)


@needs_filters
def test_pictures_without_error_count_as_in_the_other_programs():
    source = list(scene_frames())
    assert_judged(source, source[:2] + [*impaired(source)][2:], 30, 58.767642, 22.5544, 49.769592)
    assert_judged(source, source, 30, 99.552520, 999.99, 85.830482)
    touched = list(scene_frames())
    for frame in touched[1:]:
        frame.planes[0][30, 40] ^= 1
    assert_judged(source, touched, 30, 99.552915, 81.1908, 85.830482)


def test_the_yuv_psnr_weighs_luma_six_times():
    source = [Frame([np.full(shape, 100, np.uint8) for shape in ((4, 4), (2, 2), (2, 2))])]
    test = [Frame([plane + step for plane, step in zip(source[0].planes, (1, 2, 4), strict=True)])]
    assert measured(source, test, "psnr_yuv")["psnr_yuv"] == pytest.approx(45.873, abs=1e-3)


@needs_filters
def test_the_metrics_of_luma_need_no_chroma_and_take_the_greater_bit_depth():
    source, test = list(scene_frames(2, 10)), list(impaired(scene_frames(2)))
    expected = measured(source, [frame.at_bit_depth(10) for frame in test], "vmaf", "xpsnr")
    found = measured(map(luma_of, source), map(luma_of, test), "VMAF", "xpsnr")
    assert found == {name: expected[name] for name in ("psnr_y", "vmaf", "xpsnr_y")}


@needs_filters
@pytest.mark.parametrize(
    ("metric", "shape", "planes", "bit_depth", "words"),
    [
        ("vmaf", (16, 96), 3, 8, "VMAF needs at least 33x33 samples, not 96x16"),
        ("vmaf", (64, 50), 3, 8, "libvmaf gives no repeatable VMAF at a width of 50"),
        ("xpsnr", (44, 44), 3, 8, "XPSNR needs at least 2025 samples"),
        ("xpsnr", (64, 65), 1, 8, "XPSNR needs an even width"),
        ("xpsnr", (64, 64), 3, 16, "XPSNR takes at most 14 bits"),
        ("iv_psnr", (8, 8), 1, 8, "iv_psnr needs colour"),
        ("psnr_yuv", (8, 8), 1, 8, "psnr_yuv needs colour"),
        ("psnr_yuv", (8, 8), 3, 10, "psnr_yuv needs colour, but the pictures are grey"),
    ],
)
def test_an_unfit_picture_is_refused(metric, shape, planes, bit_depth, words):
    luma = np.full(shape, 128, np.uint8)
    frames = [Frame([luma, luma[::2, ::2], luma[::2, ::2]][:planes]).at_bit_depth(bit_depth)]
    with pytest.raises(viewlab.InputError, match=f"^frames: {words}"):
        measured(frames, frames, metric)


@pytest.mark.parametrize(("metric", "filter_name"), [("vmaf", "libvmaf"), ("xpsnr", "xpsnr")])
def test_a_missing_filter_is_one_line(command, monkeypatch, tmp_path, metric, filter_name):
    monkeypatch.setattr(av.filter, "filters_available", av.filter.filters_available - {filter_name})
    (tmp_path / "e.yaml").write_text("{sequences: [courtyard-small], variants: {a: {}}}")
    for line in (
        f"metrics courtyard-small courtyard-small --metric {metric}",
        f"encode courtyard-small -o a.hevc --set metrics={metric}",
        f"run e.yaml --out out --set metrics={metric}",
    ):
        status, _, errors = command(line)
        assert (status, errors.count("\n")) == (2, 1)
        assert f"needs FFmpeg's filter {filter_name}, which this build of PyAV" in errors
    assert [path.name for path in tmp_path.iterdir()] == ["e.yaml"]


@needs_filters
@pytest.mark.parametrize("ending", ["finished", "dropped", "collected"])
def test_vmaf_leaves_no_file_and_prints_nothing(tmp_path, monkeypatch, capfd, ending):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    scorer = new_scorer("vmaf", VideoFormat(92, 64, Fraction(30)))
    for frame in scene_frames(2):
        scorer.add(frame, frame)
    assert not any(tmp_path.iterdir())  # a worker may be ended at any time
    if ending == "finished":
        assert len(scorer.finish().pictures) == 2
    elif ending == "collected":  # as when a traceback holds it
        scorer.cycle = scorer
    del scorer
    gc.collect()
    assert (list(tmp_path.iterdir()), *capfd.readouterr()) == ([], "", "")


def test_pyav_is_loaded_only_for_its_filters():
    code = "import sys, viewlab.metrics.built_in; sys.exit('av' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
