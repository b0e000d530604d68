import os
import re
from dataclasses import replace

import av
import numpy as np
import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.faulty_encoder import alter_pictures, with_wrong_reconstruction

SUFFIX_SEI = 40


def encode(stream, **options):
    return viewlab.encode("courtyard-small", stream, **{"frames": 3, **options})


def bytes_without_hashes(stream):
    units = re.split(b"(?<!\0)(?=\0\0\0?\1)", stream.read_bytes())[1:]
    return sum(len(unit) for unit in units if unit.lstrip(b"\0")[1] >> 1 != SUFFIX_SEI)


def test_the_rate_counts_every_byte_but_the_hashes(tmp_path):
    result = encode(tmp_path / "a.hevc")
    fps = viewlab.open_sequence("courtyard-small").format.fps
    assert result.kbps == pytest.approx(bytes_without_hashes(tmp_path / "a.hevc") * 8 * fps / 3000)
    assert result.layers["texture0"].kbps == result.kbps


def test_raw_video_has_the_rate_of_its_stated_frame_rate_and_no_default(tmp_path):
    write_random_clip(clip := tmp_path / "clip_16x8.yuv", count=10)
    with pytest.raises(viewlab.InputError, match="frame rate is unknown"):
        viewlab.encode(clip, tmp_path / "a.hevc")
    result = viewlab.encode(viewlab.open_sequence(clip, fps=50), tmp_path / "a.hevc")
    assert result.kbps * 10_000 / bytes_without_hashes(tmp_path / "a.hevc") == pytest.approx(400)


def test_a_clip_gives_the_same_stream_by_path_and_through_a_pipe(tmp_path):
    write_random_clip(clip := tmp_path / "clip.y4m")
    reader, writer = os.pipe()
    os.write(writer, clip.read_bytes())
    os.close(writer)
    viewlab.encode(f"/dev/fd/{reader}", tmp_path / "piped.hevc")
    os.close(reader)
    viewlab.encode(clip, tmp_path / "named.hevc")
    assert (tmp_path / "piped.hevc").read_bytes() == (tmp_path / "named.hevc").read_bytes()


def test_psnr_is_the_mean_over_the_pictures_that_ffmpeg_decodes(tmp_path):
    result = encode(tmp_path / "a.hevc")
    sources = viewlab.open_sequence("courtyard-small").first(3).frames()
    with av.open(tmp_path / "a.hevc", format="hevc") as container:
        errors = [
            source.planes[0] - frame.to_ndarray()[: frame.height].astype(float)
            for source, frame in zip(sources, container.decode(video=0), strict=True)
        ]
    expected = [10 * np.log10(255**2 / np.mean(error**2)) for error in errors]
    assert [picture.quality["psnr_y"] for picture in result.pictures] == pytest.approx(expected)
    assert result.psnr_y == pytest.approx(np.mean(expected))


def test_numpy_frames_go_in_and_come_out(tmp_path):
    ramp = np.tile(np.arange(32, dtype=np.uint8) * 8, (16, 1))
    grey = np.full((8, 16), 128, np.uint8)
    frame = viewlab.Frame((ramp, grey, grey))
    result = viewlab.encode(viewlab.Sequence.from_frames([frame], 25), tmp_path / "a.hevc", qp=10)
    (picture,) = viewlab.decode(tmp_path / "a.hevc")
    assert viewlab.psnr(frame, picture.frame)[0] == result.psnr_y > 45


def test_the_reconstruction_has_the_coded_depth_and_equals_the_decoders_output(tmp_path):
    result = encode(tmp_path / "a.hevc", settings={"bit_depth": 10}, recon=tmp_path / "{layer}.y4m")
    assert viewlab.decode_to_file(tmp_path / "a.hevc", tmp_path / "decoded.y4m") == 3
    assert (tmp_path / "texture0.y4m").read_bytes() == (tmp_path / "decoded.y4m").read_bytes()
    assert (
        viewlab.open_sequence(tmp_path / "decoded.y4m").format.bit_depth == result.bit_depth == 10
    )


def test_tool_usage_covers_the_block_level_tools_that_are_on(tmp_path):
    usage = encode(tmp_path / "a.hevc", settings={"tools.amp": False}).tool_usage
    assert "sao" in usage
    assert "amp" not in usage
    assert all(0 <= share <= 1 for share in usage.values())


def test_a_device_can_take_the_stream(tmp_path):
    assert encode("/dev/null").kbps == encode(tmp_path / "a.hevc").kbps


@pytest.mark.parametrize(
    ("alter", "message"),
    [
        (with_wrong_reconstruction, "disagree, first on texture0 picture 0"),
        (lambda coded: replace(coded, data=coded.data * (coded.index != 1)), "disagree"),
        (lambda coded: replace(coded, data=coded.data[: len(coded.data) // 2]), "a.hevc"),
    ],
)
def test_a_stream_that_does_not_give_the_encoders_pictures_fails(
    tmp_path, monkeypatch, alter, message
):
    alter_pictures(monkeypatch, alter)
    with pytest.raises(viewlab.CheckError, match=message):
        encode(tmp_path / "a.hevc", recon=tmp_path / "a.y4m")
    assert not (tmp_path / "a.y4m").exists()
