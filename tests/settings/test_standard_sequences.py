"""Whoever has the test conditions' own sequences gets those conditions."""

from fractions import Fraction

import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.experiments import write_experiment
from viewlab.codecs.common.planning.gop_structure import intra_period
from viewlab.lab.execution.jobs import plan_jobs
from viewlab.lab.experiment.definition import load_experiment
from viewlab.settings.resolve import resolve_settings

PERIODS = {20: 16, 24: 32, 25: 32, 30: 32, 50: 48, Fraction(60000, 1001): 64, 60: 64, 100: 96}


@pytest.mark.parametrize("condition", ["random-access", "jvet-360"])
def test_the_intra_period_is_about_a_second(condition):
    settings = resolve_settings(condition)
    assert {fps: intra_period(settings, Fraction(fps)) for fps in PERIODS} == PERIODS


def test_jvets_intra_period_is_whole_groups_of_32():
    settings = resolve_settings("jvet-random-access")
    periods = [intra_period(settings, Fraction(fps)) for fps in (20, 30, 50, 60, 100)]
    assert periods == [32, 32, 64, 64, 96]


def test_a_stream_at_60_pictures_a_second_has_an_intra_picture_every_64(tmp_path):
    write_random_clip(tmp_path / "a.y4m", count=65, fps=60)
    result = viewlab.encode(tmp_path / "a.y4m", tmp_path / "a.hevc", settings={"preset": "fast"})
    assert [picture.index for picture in result.pictures if picture.slice_type == "I"] == [0, 64]


@pytest.fixture
def data(tmp_path, monkeypatch):
    """Puts a file of that name into a data folder, with a hole in place of its pictures."""
    monkeypatch.setenv("VIEWLAB_DATA", str(tmp_path))

    def add(name, width, height, frames, sample_bytes=1):
        with (tmp_path / name).open("wb") as file:
            file.truncate(width * height * 3 // 2 * sample_bytes * frames)

    return add


def planned(folder, sequence, condition, **variants):
    keys = {"sequences": [sequence], "condition": condition, "frames": 1, "qp": [32]}
    path = write_experiment(folder, variants={"anchor": {}, **variants}, **keys)
    return [job.settings for job in plan_jobs(load_experiment(path, {}))]


@pytest.mark.parametrize(
    ("sequence", "name", "frames"),
    [
        ("Balboa", "Balboa_6144x3072_60fps_8bits_420_erp.yuv", 600),
        ("Balboa", "Balboa_6144x3072_60fps_8bit_420_erp.yuv", 600),
        ("BranCastle", "BranCastle_6144x3072_30fps_8bit_420_erp.yuv", 300),
        ("BranCastle", "BranCastle2_6144x3072_30fps_8bit_420_erp.yuv", 300),
        ("Landing", "Landing_6144x3072_30fps_8bit_420_erp.yuv", 300),
        ("Landing", "Landing2_6144x3072_30fps_8bits_420_erp.yuv", 300),
    ],
)
def test_each_spelling_of_a_360_degree_sequence_is_found(data, sequence, name, frames):
    data(name, 6144, 3072, frames)
    assert viewlab.open_sequence(sequence).input_paths[-1].name == name


def test_jvets_sequences_are_coded_at_its_size_and_depth(tmp_path, data, caplog):
    data("Trolley_8192x4096_30fps_8bit_420_erp.yuv", 8192, 4096, 300)
    variants = {
        "cube": {"sphere.projection": "eac"},
        "own": {"sphere.size": "4096x2048", "bit_depth": 8},
        "source": {"source_formats": []},
    }
    formats = [
        (of.bit_depth, of.sphere.size)
        for of in planned(tmp_path, "Trolley", "jvet-360", **variants)
    ]
    assert formats == [(10, "4432x2216"), (10, "3840x2560"), (8, "4096x2048"), (None, None)]
    assert "jvet-360 codes it at 10 bits (see bit_depth) and 4432x2216" in caplog.messages[0]
    (small,) = planned(tmp_path, "courtyard-360", "jvet-360")
    assert (small.bit_depth, small.sphere.size) == (None, None)


@pytest.mark.parametrize("condition", ["random-access", "low-delay", "low-delay-p", "all-intra"])
def test_hms_conditions_code_class_a_at_8_bits(tmp_path, data, condition):
    data("NebutaFestival_2560x1600_60_10bit_crop.yuv", 2560, 1600, 300, sample_bytes=2)
    main, main10 = planned(tmp_path, "NebutaFestival", condition, main10={"bit_depth": 10})
    assert (main.bit_depth, main10.bit_depth) == (8, 10)


def test_a_sequence_of_jvets_class_a1_is_found_by_its_name(data):
    data("Campfire_3840x2160_30fps_10bit_420_bt709_videoRange.yuv", 3840, 2160, 300, sample_bytes=2)
    sequence = viewlab.open_sequence("Campfire")
    assert (sequence.sequence_class, sequence.frame_count, sequence.format.fps) == ("A1", 300, 30)


def test_a_variant_is_refused_a_qp_that_only_another_variants_codec_has(tmp_path):
    variants = {"vvc": {"condition": "jvet-low-delay"}, "hevc": {}}
    path = write_experiment(tmp_path, variants=variants, qp=[40, 60])
    with pytest.raises(
        viewlab.InputError, match=r"variants\.hevc: qp has 60, but hevc allows 0 to 51"
    ):
        plan_jobs(load_experiment(path, {}))


def test_one_encode_follows_the_formats_of_its_condition(tmp_path):
    row = {"source_size": "64x32", "bit_depth": 10, "panorama_size": "48x24"}
    source = viewlab.open_sequence("courtyard-360", size="64x32").first(1)
    settings = {"source_formats": [row]}
    result = viewlab.encode(source, tmp_path / "a.hevc", condition="jvet-360", settings=settings)
    assert (result.bit_depth, result.coding_format) == (10, "perp 48x24")
