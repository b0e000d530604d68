"""The whole system, through its files."""

import json
import logging
import shutil

import av
import pytest

import viewlab
from helpers.clips import digests
from helpers.hybrids import as_sequence, panning_pairs
from viewlab.cli import main
from viewlab.studies.hybrid.side_stream import intact_packets
from viewlab.support.errors import CheckError, InputError

SMALL = {"left_kbps": 250, "right_kbps": 40, "side_kbps": 12, "right_size": "48x32"}
COUNT, PERIOD = 12, 4


def encode(folder, count=COUNT, **values):
    clip = as_sequence(panning_pairs((192, 128), count, noise=2))
    settings = {"preset": "fast", "hybrid": SMALL | {"refresh_period": PERIOD} | values}
    return clip, viewlab.hybrid_encode(clip, folder, settings=settings)


def decode(folder):
    viewlab.hybrid_decode(folder, folder / "out.y4m")
    return viewlab.open_sequence(folder / "out.y4m")


@pytest.fixture(scope="module")
def sent(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sent")
    return folder, *encode(folder)


@pytest.fixture
def copy(sent, tmp_path):
    return shutil.copytree(sent[0], tmp_path / "copy")


def test_rates_are_those_of_the_files_and_quality_that_of_the_receiver(sent, copy):
    _, clip, result = sent
    for name, kbps in [("left.m2v", "left"), ("right.h264", "right"), ("side.cra", "side")]:
        reached = getattr(result, f"{kbps}_kbps")
        assert reached == pytest.approx((copy / name).stat().st_size * 8 * 30 / COUNT / 1000)
        assert reached == pytest.approx(SMALL[f"{kbps}_kbps"], rel=0.05 if kbps == "side" else 0.1)
    right = viewlab.Sequence("right", clip.views[1:])
    assert viewlab.measure(right, decode(copy))["psnr_y"] == pytest.approx(result.psnr_y)
    assert result.psnr_y > result.upscaled_psnr_y + 2


@pytest.mark.parametrize(
    ("name", "codec", "width"), [("left.m2v", "mpeg2video", 192), ("right.h264", "h264", 48)]
)
def test_the_base_streams_are_ordinary(sent, name, codec, width):
    with av.open(str(sent[0] / name)) as container:
        assert container.streams.video[0].codec_context.name == codec
        assert [frame.width for frame in container.decode(video=0)] == [width] * COUNT


def test_either_view_may_be_hevc(tmp_path):
    _, result = encode(tmp_path, 3, left_codec="hevc", right_codec="hevc", right_kbps=80)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "left.hevc",
        "right.hevc",
        "side.cra",
    ]
    assert result.left_kbps == pytest.approx(250, rel=0.02)
    assert decode(tmp_path).frame_count == 3


def test_a_default_rate_that_hevc_cannot_reach_gives_a_warning(tmp_path, caplog):
    settings = {"preset": "fast", "hybrid": {"left_codec": "hevc", "right_size": "16x16"}}
    result = viewlab.hybrid_encode(
        as_sequence(panning_pairs((32, 16), 1)), tmp_path, settings=settings
    )
    assert f"12000 kbps is out of reach; the rate reached is {result.left_kbps:.3f}" in caplog.text


def flip(data, position):
    return data[:position] + bytes([data[position] ^ 16]) + data[position + 1 :]


DAMAGE = {
    "truncated": (lambda data, starts: data[: starts[9] + 7], "pictures 9 to 11", range(9, 12)),
    "flipped": (lambda data, starts: flip(data, starts[6] - 6), "pictures 5 to 7", range(5, 8)),
    "length": (lambda data, starts: flip(data, starts[3] + 15), "picture 3", [3]),
    "version": (lambda data, starts: flip(data, 3), "pictures 0 to 3", range(4)),
    "tuned in": (lambda data, starts: data[starts[1] + 3 :], "pictures 0 to 3", range(4)),
    "dropped": (lambda data, at: data[: at[6]] + data[at[7] :], "pictures 6 to 7", range(6, 8)),
    "empty": (lambda data, starts: b"", "pictures 0 to 11", range(12)),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_after_damage_the_view_is_enlarged_until_the_next_refresh_point(kind, copy, caplog):
    damage, named, lost = DAMAGE[kind]
    side, whole = copy / "side.cra", digests(decode(copy).frames())
    data = side.read_bytes()
    side.write_bytes(b"")
    enlarged = digests(decode(copy).frames())
    side.write_bytes(damage(data, [data.index(p.to_bytes()) for p in intact_packets(data)]))
    caplog.clear()
    with caplog.at_level(logging.WARNING):
        received = decode(copy)
    assert digests(received.frames()) == [
        (enlarged if n in lost else whole)[n] for n in range(COUNT)
    ]
    assert received.format.fps == 30
    assert caplog.messages == [
        f"{side}: damaged or truncated; the right view is only enlarged in {named}"
    ]


def test_a_later_version_is_refused(copy):
    (copy / "side.cra").write_bytes((copy / "side.cra").read_bytes().replace(b"CRA\1", b"CRA\2"))
    with pytest.raises(InputError, match=r"side\.cra: its format version is 2"):
        decode(copy)


def test_base_streams_that_are_not_the_senders_leave_no_output(copy, tmp_path):
    (copy / "out.y4m").unlink(missing_ok=True)
    encode(tmp_path / "other", right_kbps=25)
    shutil.copy(tmp_path / "other" / "right.h264", copy)
    with pytest.raises(CheckError, match="picture 0 differs from the sender's"):
        decode(copy)
    (copy / "right.h264").write_bytes(b"")
    with pytest.raises(InputError, match=r"right\.h264: "):
        decode(copy)
    assert not (copy / "out.y4m").exists()


@pytest.mark.parametrize(
    ("sequence", "cause"), [("courtyard-small", "has one view"), (None, "larger than the left")]
)
def test_an_unsuitable_sequence_is_refused(sequence, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        viewlab.hybrid_encode(sequence or as_sequence(panning_pairs((64, 64), 1)), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_commands_on_a_real_grey_pair(data_dir, tmp_path, capsys):
    values = {"right_size": "94x60", "left_kbps": 600, "right_kbps": 20, "side_kbps": 10}
    options = [f"--set=hybrid.{key}={value}" for key, value in values.items()]
    for line in (
        ["encode", "room", "-o", str(tmp_path), "--json", "--set=hybrid.detail=on", *options],
        ["decode", str(tmp_path), "-o", str(tmp_path / "out.yuv")],
    ):
        with pytest.raises(SystemExit, match="0"):
            main(["hybrid", *line])
    figures = json.loads(capsys.readouterr().out)
    assert figures["side_kbps"] == pytest.approx(10, rel=0.05)
    assert figures["psnr_y"] > figures["upscaled_psnr_y"]
    assert figures["flicker"] == 0 < figures["temporal_error"]
    assert (tmp_path / "out.yuv").stat().st_size == 17 * 376 * 240 * 3 // 2
