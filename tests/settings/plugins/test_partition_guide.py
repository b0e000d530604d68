"""A guide bounds the CU sizes, and the stream stays standard."""

import av
import numpy as np
import pytest

import viewlab
from helpers.learning import encode, in_each_codec, tool_file
from viewlab.video.ffmpeg import unpack

GUIDE = """
    @viewlab.partition_guide
    def guide(frame, picture, left=(0, 128), right=(0, 128)):
        assert picture.shape == (-(-frame.height // 8), -(-frame.width // 8))
        sides = np.empty((2, *picture.shape), int)
        sides[:, :, :8], sides[:, :, 8:] = (np.reshape(of, (2, 1, 1)) for of in (left, right))
        return sides[0], sides[1]

    @viewlab.partition_guide
    def drawn(frame, picture, seed):
        random = np.random.default_rng([seed, picture.index])
        return np.sort(2 ** random.integers(1, 9, (2, *picture.shape)), axis=0)
"""


def guided(folder, name="guide", text=GUIDE, **params):
    choice = {"name": name, "params": params}
    return {"python": {"files": [str(tool_file(folder, text))], "partition_guide": choice}}


@in_each_codec
@pytest.mark.parametrize(("left", "right"), [((8, 8), (32, 64)), ((16, 16), (8, 32))])
def test_every_cu_keeps_to_its_bounds(tmp_path, codec, left, right):
    settings = guided(tmp_path, left=list(left), right=list(right))
    stream, _ = encode(tmp_path, codec, settings, size="128x64", frames=3)
    for picture in viewlab.inspect(stream):
        if picture.layer.startswith("texture"):
            units = picture.coding_units
            smallest, largest = np.where(units["x"][:, None] < 64, left, right).T
            assert (np.minimum(units["width"], units["height"]) >= smallest).all()
            assert (units["size"] <= largest).all()


@in_each_codec
def test_bounds_that_bind_nothing_change_no_byte(tmp_path, codec):
    free, _ = encode(tmp_path, codec, guided(tmp_path), name="free.bin")
    assert free.read_bytes() == encode(tmp_path, codec)[0].read_bytes()


@pytest.mark.parametrize("codec", ["hevc", "vvc"])
@pytest.mark.parametrize("seed", range(3))
def test_ffmpeg_decodes_a_stream_under_any_bounds(tmp_path, codec, seed):
    settings = guided(tmp_path, "drawn", seed=seed) | {"preset": "reference"}
    stream, _ = encode(tmp_path, codec, settings, size=f"{66 + 36 * seed}x70", frames=3)
    with av.open(stream, format=codec) as container:
        for theirs, ours in zip(container.decode(video=0), viewlab.decode(stream), strict=True):
            assert all(map(np.array_equal, unpack(theirs)[1], ours.frame.planes))


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        ("np.zeros(picture.shape, int)", r"two integer arrays of shape \(9, 13\), not an array"),
        ("np.zeros((2, 3, 3), int)", r"two integer arrays of shape \(9, 13\)"),
        ("np.zeros((2, *picture.shape))", "not an array of float64"),
        ("None", "not None"),
        ("np.full(picture.shape, 32), np.full(picture.shape, 16)", "gives 32 and 16 in row 0"),
        ("1 / 0", "failed in line 4: ZeroDivisionError"),
    ],
)
def test_a_faulty_guide_is_named(tmp_path, result, cause):
    text = f"@viewlab.partition_guide\ndef guide(frame, picture):\n    return {result}"
    with pytest.raises(
        viewlab.InputError, match=f"tools.py: the partition_guide 'guide' .*{cause}"
    ):
        encode(tmp_path, "hevc", guided(tmp_path, text=text))
    assert not (tmp_path / "out.bin").exists()
