import re
from pathlib import Path

import av
import numpy as np
import pytest

import viewlab
from helpers.clips import digests, write_movie, write_random_clip
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.writers import open_writer

AXES = {"side-by-side": 1, "top-and-bottom": 0}
SIZE = (48, 32)


@pytest.fixture
def eyes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return [write_random_clip(Path(f"{eye}.y4m"), 2, SIZE) for eye in ("left", "right")]


def packed(first, second, axis):
    return [
        Frame([np.concatenate(pair, axis) for pair in zip(one.planes, other.planes, strict=True)])
        for one, other in zip(first, second, strict=True)
    ]


def write_planar(name, frames):
    with open_writer(Path(name), VideoFormat(frames[0].width, frames[0].height, 25)) as writer:
        for frame in frames:
            writer.write(frame)


def as_pictures(frames):
    rows = (np.frombuffer(of.to_bytes(), np.uint8).reshape(-1, of.width) for of in frames)
    return [av.VideoFrame.from_ndarray(array, "yuv420p") for array in rows]


def write_matroska(name, frames, stereo_mode):
    with av.open(name, "w") as container:
        stream = container.add_stream("libx264", rate=25, options={"qp": "0"})
        encoder = stream.codec_context
        encoder.width, encoder.height = frames[0].width, frames[0].height
        stream.metadata["stereo_mode"] = stereo_mode
        for picture in [*as_pictures(frames), None]:
            container.mux(stream.encode(picture))


def views_of(spec, **hints):
    return [digests(view.texture.frames()) for view in viewlab.open_sequence(spec, **hints).views]


@pytest.mark.parametrize("packing", AXES)
@pytest.mark.parametrize("first_eye", ["left", "right"])
@pytest.mark.parametrize("name", ["packed.y4m", "packed.yuv", "packed.mkv"])
def test_any_kind_of_file_gives_its_left_and_right_view(eyes, caplog, name, packing, first_eye):
    frames = packed(*(eyes if first_eye == "left" else eyes[::-1]), AXES[packing])
    if name.endswith(".mkv"):
        write_movie(name, as_pictures(frames), "ffv1", "yuv420p")
    else:
        write_planar(name, frames)
    Path("pair.yaml").write_text(
        f"{{packing: {packing}, first_eye: {first_eye}, views: [{{texture: {name}}}], "
        f"size: {frames[0].width}x{frames[0].height}, fps: 25}}"
    )
    assert views_of("pair.yaml") == [*map(digests, eyes)]
    assert caplog.messages == [
        f"{name}: taken apart into two views of 48x32 ({packing}, {first_eye} eye first)"
    ]


@pytest.mark.parametrize(
    ("mode", "packing", "first_eye"),
    [
        ("left_right", "side-by-side", "left"),
        ("right_left", "side-by-side", "right"),
        ("top_bottom", "top-and-bottom", "left"),
        ("bottom_top", "top-and-bottom", "right"),
    ],
)
def test_a_matroska_tag_is_named_and_honoured_when_asked(eyes, caplog, mode, packing, first_eye):
    frames = packed(*(eyes if first_eye == "left" else eyes[::-1]), AXES[packing])
    write_matroska("a.mkv", frames, mode)
    assert views_of("a.mkv") == [digests(frames)]
    assert "not taken apart without --packing auto" in caplog.text
    assert f"({packing}, {first_eye} eye first)" in caplog.text
    caplog.clear()
    for choice in ("auto", packing):
        assert views_of("a.mkv", packing=choice) == [*map(digests, eyes)]
    assert "overruled" not in caplog.text
    other = "right" if first_eye == "left" else "left"
    assert views_of("a.mkv", packing="auto", first_eye=other) == [*map(digests, eyes[::-1])]
    assert f"its own tag ({packing}, {first_eye} eye first) is overruled" in caplog.text


def test_a_frame_packing_message_is_honoured(eyes):
    options = {"qp": "0", "x264-params": "frame-packing=3"}
    write_movie("a.mp4", as_pictures(packed(*eyes, 1)), "libx264", "yuv420p", **options)
    assert views_of("a.mp4", packing="auto") == [*map(digests, eyes)]


def test_the_stereo_box_of_mp4_is_honoured(eyes, caplog):
    write_matroska("a.mkv", packed(*eyes, 0), "top_bottom")
    with av.open("a.mkv") as source, av.open("a.mp4", "w", options={"strict": "-1"}) as copy:
        stream = copy.add_stream_from_template(source.streams.video[0])
        for packet in filter(lambda packet: packet.size, source.demux()):
            packet.stream = stream
            copy.mux(packet)
    # FFmpeg writes Apple's box too, and on reading that may forget the packing.
    assert len(views_of("a.mp4")) == 1
    assert re.search("tagged as stereo|packed into one", caplog.text)
    Path("b.mp4").write_bytes(Path("a.mp4").read_bytes().replace(b"vexu", b"free"))
    assert views_of("b.mp4", packing="auto") == [*map(digests, eyes)]


def test_interleaved_views_are_only_named(eyes, caplog):
    write_matroska("a.mkv", eyes[0], "row_interleaved_lr")
    assert len(views_of("a.mkv")) == 1
    assert caplog.messages[0].endswith("two views packed into one, which are not taken apart")
    with pytest.raises(viewlab.InputError, match=r"a\.mkv: has no tag that FFmpeg reads"):
        views_of("a.mkv", packing="auto")


@pytest.mark.parametrize("seed", range(8))
def test_halves_of_any_size_equal_the_views_in_files_of_their_own(tmp_path, seed):
    random = np.random.default_rng(seed)
    packing, axis = [*AXES.items()][seed % 2]
    left, right = random.integers(0, 256, (2, *random.integers(1, 20, 2), 3), np.uint8)
    for name, rgb in {"l": left, "r": right, "p": np.concatenate([left, right], axis)}.items():
        av.VideoFrame.from_ndarray(rgb, "rgb24").to_image().save(tmp_path / f"{name}.png")
    expected = [views_of(tmp_path / f"{name}.png", fps=1)[0] for name in "lr"]
    assert views_of(tmp_path / "p.png", fps=1, packing=packing) == expected


def test_odd_halves_keep_their_luma_and_are_padded(tmp_path, caplog):
    (whole,) = write_random_clip(tmp_path / "a.y4m", 1, (22, 8))
    views = viewlab.open_sequence(tmp_path / "a.y4m", packing="side-by-side").views
    for view, start in zip(views, (0, 11), strict=True):
        luma, u, _ = next(view.texture.frames()).planes
        assert np.array_equal(luma, whole.planes[0][:, [*range(start, start + 11), start + 10]])
        assert np.array_equal(u, whole.planes[1][:, start // 2 :][:, :6])
    assert "padded 11x8 to 12x8" in caplog.text
    assert "the cut runs through chroma samples" in caplog.text


@pytest.mark.parametrize(
    ("packing", "size"), [("side-by-side", (16, 20)), ("top-and-bottom", (32, 10))]
)
def test_half_resolution_is_named_and_left_as_it_is(tmp_path, caplog, packing, size):
    write_random_clip(tmp_path / "a.y4m", 1, (32, 20))
    format = viewlab.open_sequence(tmp_path / "a.y4m", packing=packing).format
    assert (format.width, format.height) == size
    assert "seem squeezed to half resolution" in caplog.text


def test_a_second_entry_gives_the_right_view_its_raw_depth(eyes):
    write_planar("p.yuv", packed(*eyes, 1))
    depth = write_random_clip(Path("d.yuv"), 2, SIZE, has_chroma=False)
    Path("pair.yaml").write_text(
        "{packing: side-by-side, size: 96x32, fps: 25, "
        "views: [{texture: p.yuv, depth: d.yuv}, {texture: p.yuv, depth: d.yuv}]}"
    )
    assert views_of("pair.yaml") == [*map(digests, eyes)]
    assert digests(viewlab.open_sequence("pair.yaml").views[1].depth.frames()) == digests(depth)


def test_encode_codes_the_halves_as_it_codes_two_files(eyes, command):
    write_planar("p.y4m", packed(*eyes[::-1], 0))
    Path("pair.yaml").write_text("views: [{texture: left.y4m}, {texture: right.y4m}]")
    options = "--condition stereo-bitrate --qp 40 --set preset=fast"
    assert command(f"encode pair.yaml -o a.hevc {options}").status == 0
    flags = "--packing top-and-bottom --first-eye right"
    assert "texture1" in command(f"encode p.y4m -o b.hevc {options} {flags}").out
    assert Path("a.hevc").read_bytes() == Path("b.hevc").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("odd.y4m --packing side-by-side", "odd.y4m: its width of 15 is odd"),
        ("odd.y4m --packing auto", "odd.y4m: has no tag"),
        ("odd.y4m --first-eye right", "odd.y4m: a first eye is given, but no packing"),
        ("courtyard-small --packing side-by-side", "a scene has its own views"),
    ],
)
def test_what_cannot_be_taken_apart_is_refused_in_one_line(eyes, command, arguments, words):
    Path("odd.y4m").write_bytes(b"YUV4MPEG2 W15 H8 F25:1 Cmono\nFRAME\n" + bytes(120))
    status, _, errors = command(f"encode {arguments} -o out.hevc")
    assert (status, errors.count("\n"), Path("out.hevc").exists()) == (2, 1, False)
    assert words in errors


def test_a_movie_with_two_layers_takes_no_packing(data_dir):
    with pytest.raises(viewlab.InputError, match="has two views of its own"):
        views_of(data_dir / "streams/mp4ff_two_views.mp4", packing="side-by-side")
