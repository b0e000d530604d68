"""A stream's prediction, residual, levels and unfiltered samples."""

import av
import numpy as np
import pytest
from scipy.fft import idctn

import viewlab
from helpers.foreign_streams import x265_stream
from helpers.learning import encode, in_each_codec, pictures_in
from helpers.manual import PAGES

STAGES = ("before_lmcs", "before_deblocking", "before_sao", "before_alf", "decoded")


@in_each_codec
def test_the_file_holds_what_inspect_gives(command, tmp_path, codec):
    stream, _ = encode(tmp_path, codec, size="100x70")
    assert command(f"inspect {stream} --arrays a.npz --pictures 0,2").status == 0
    stored = pictures_in(tmp_path / "a.npz")
    for picture in (of for of in viewlab.inspect(stream) if of.index in (0, 2)):
        own = stored.pop((picture.layer, picture.index))
        assert (own["coding_units"] == picture.coding_units).all()
        assert (own["qp"], own["slice_type"]) == (picture.qp, picture.slice_type)
        assert tuple(own["size"]) == (100, 70)
        for letter, plane in zip("yuv", picture.frame.planes, strict=False):
            decoded = own[f"decoded_{letter}"]
            assert (decoded[: plane.shape[0], : plane.shape[1]] == plane).all()
            rebuilt = own[f"prediction_{letter}"] + own[f"residual_{letter}"]
            assert (rebuilt == own[f"before_deblocking_{letter}"]).all()
        for name in {name.removesuffix("_y") for name in own if name[-2:] not in ("_u", "_v")}:
            assert f"`{name.partition('/')[0]}" in PAGES["training-data.md"]
    assert not stored


def test_the_samples_before_deblocking_are_ffmpegs_without_its_loop_filters(tmp_path):
    (stream := tmp_path / "intra.hevc").write_bytes(x265_stream(frames=1))
    with av.open(stream) as container:
        container.streams.video[0].codec_context.options = {"skip_loop_filter": "all"}
        (frame,) = container.decode(video=0)
    (picture,) = viewlab.inspect(stream, samples=True)
    theirs = frame.to_ndarray()[: frame.height]
    assert (picture.samples["before_deblocking"][0][: frame.height, : frame.width] == theirs).all()
    assert (picture.frame.planes[0] != theirs).any()


@pytest.mark.parametrize(
    ("codec", "off"),
    [
        ("hevc", ["transform_skip"]),
        ("vvc", ["transform_skip", "mts", "lfnst", "isp", "sbt", "lmcs", "dependent_quantisation"]),
    ],
)
def test_the_levels_give_the_residual_by_an_inverse_dct(tmp_path, codec, off):
    stream, _ = encode(tmp_path, codec, {f"tools.{name}": False for name in off})
    checked = 0
    for picture in viewlab.inspect(stream, samples=True):
        levels, residual = picture.samples["levels"][0], picture.samples["residual"][0]
        scale, is_coded = 1 << picture.frame.bit_depth - 8, np.zeros(levels.shape, bool)
        for unit in picture.transform_units[picture.transform_units["has_levels"]]:
            area = np.s_[unit["y"] :, unit["x"] :]
            part = np.s_[: unit["height"], : unit["width"]]
            is_coded[area][part] = True
            if unit["size"] > 4:  # where HEVC may have a sine transform
                step = scale * 2 ** ((picture.qp - 4) / 6)
                expected = idctn(levels[area][part] * step, norm="ortho")
                tolerance = 1.5 + 0.04 * abs(expected).max()
                assert np.median(abs(residual[area][part] - expected)) < tolerance
                checked += 1
        assert not levels[~is_coded].any()
        assert not residual[~is_coded].any()
    assert checked > 20


@pytest.mark.parametrize(
    ("tool", "stage"),
    [("lmcs", "before_lmcs"), ("deblocking", "before_deblocking"), ("alf", "before_alf")],
)
def test_a_stage_changes_samples_only_with_its_tool(tmp_path, tool, stage):
    for is_on in (True, False):
        stream, _ = encode(
            tmp_path, "vvc", {f"tools.{tool}": is_on}, frames=1, size="416x240", qp=34
        )
        (picture,) = viewlab.inspect(stream, samples=True)
        before, after = (picture.samples[of][0] for of in STAGES[STAGES.index(stage) :][:2])
        assert (before != after).any() == is_on


def test_other_encoders_streams_keep_their_hashes_with_their_samples_kept(data_dir):
    """Their slices, tiles and bit depths take the decoders' other path through the filters."""
    streams = [*(data_dir / "streams").glob("*.bi[nt]"), *(data_dir / "vvc").rglob("*.bit")]
    checked = 0
    for stream in sorted(streams, key=lambda path: path.stat().st_size)[:60:4]:
        try:
            plain = [picture.frame.digest() for picture in viewlab.inspect(stream)]
        except viewlab.StreamError:
            continue
        assert [of.frame.digest() for of in viewlab.inspect(stream, samples=True)] == plain
        checked += 1
    assert checked > 5


def test_a_damaged_stream_leaves_no_file(command, tmp_path):
    stream, _ = encode(tmp_path, "hevc")
    stream.write_bytes(stream.read_bytes()[:900])
    status, _, errors = command(f"inspect {stream} --arrays a.npz")
    assert (status, errors.count("\n")) == (2, 1)
    assert not list(tmp_path.glob("*a.npz*"))
    assert "out.bin" in command(f"inspect {stream} --arrays {stream}").err
