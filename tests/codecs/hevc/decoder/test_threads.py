"""Any number of threads gives the same pictures, also of a damaged stream."""

import random
import threading
from dataclasses import replace

import numpy as np
import pytest

from helpers.foreign_streams import joined, nal_units, x265_stream
from helpers.layered_streams import layered_stream
from helpers.manual import ROOT
from viewlab import CheckError, InputError, StreamError, decode, encode, inspect
from viewlab.codecs.hevc.syntax.nal import NalType, is_slice

GOP = (0, 4, 2, 1, 3, 8, 6, 5, 7)
OWN_STREAMS = sorted((ROOT / "tests/regression/streams").glob("*/*_qp27.hevc"))


def outcome(stream, threads, **options):
    """What identifies each picture, and the error's class and line."""
    pictures = []
    try:
        for each in decode(stream, threads=threads, **options):
            pictures += [(each.poc, each.layer, each.index, each.frame.digest())]
    except (StreamError, CheckError) as error:
        return pictures, f"{type(error).__name__}: {error}"
    return pictures, None


@pytest.mark.parametrize("options", ["bframes=3", "bframes=0:slices=3", "keyint=1", "keyint=4"])
def test_x265_streams(options):
    stream = x265_stream(f"hash=1:{options}", size=(160, 256))
    pictures, error = outcome(stream, 1)
    assert (len(pictures), error) == (9, None)
    assert outcome(stream, 2) == outcome(stream, 7) == (pictures, None)


@pytest.mark.parametrize("path", OWN_STREAMS, ids=lambda path: path.parent.name)
def test_own_streams_with_their_layers_and_tools(path):
    assert outcome(path, 4) == (outcome(path, 1)[0], None)


def test_a_picture_waits_for_rows_far_below_its_own(tmp_path):
    scene = np.random.default_rng(0).integers(0, 255, (160, 8), np.uint8).repeat(8, 0).repeat(8, 1)
    chroma = bytes([128]) * (64 * 256 // 2)
    clip, stream = tmp_path / "rising_64x256_25fps.yuv", tmp_path / "a.hevc"
    clip.write_bytes(b"".join(scene[56 * i :][:256].tobytes() + chroma for i in range(8)))
    settings = {"ctu_size": 16, "search.range": 256, "search.grid_search_size": 8}
    encode(clip, stream, condition="low-delay-p", settings=settings)
    lowest = max(each.prediction_units["vector"].max(initial=0) for each in inspect(stream))
    assert lowest >= 56
    assert outcome(stream, 8) == (outcome(stream, 1)[0], None)


def test_the_streams_of_hm_and_htm(data_dir):
    for path in [*data_dir.glob("streams/h*.hevc"), *data_dir.glob("3d/step1*.hevc")]:
        assert outcome(path, 3) == (outcome(path, 1)[0], None), path.name


def cut_data(units, at):
    units[at] = replace(units[at], rbsp=units[at].rbsp[:12])


def cut_header(units, at):
    units[at] = replace(units[at], rbsp=b"\x80")


def spoil_hash(units, at):
    sei = units[at + 1]
    assert sei.nal_unit_type == NalType.SUFFIX_SEI
    units[at + 1] = replace(sei, rbsp=sei.rbsp[:3] + bytes([sei.rbsp[3] ^ 1]) + sei.rbsp[4:])


def slice_places(units):
    return [at for at, unit in enumerate(units) if is_slice(unit.nal_unit_type)]


@pytest.mark.parametrize("damage", [cut_data, cut_header, spoil_hash])
@pytest.mark.parametrize("place", range(len(GOP)))
def test_the_pictures_before_the_damage_come_out(damage, place):
    units = nal_units(x265_stream("hash=1:bframes=3:qp=10"))
    digests = {picture.poc: picture.frame.digest() for picture in decode(joined(units))}
    damage(units, slice_places(units)[place])
    pictures, error = outcome(joined(units), 1)
    whole = enumerate(sorted(GOP[:place]))
    assert pictures == [(poc, "texture0", index, digests[poc]) for index, poc in whole]
    assert error.startswith("CheckError" if damage is spoil_hash else "StreamError")
    assert outcome(joined(units), 4) == (pictures, error)


@pytest.mark.parametrize("threads", [1, 4])
def test_a_wrong_hash_is_reported_before_the_damaged_header_behind_it(threads):
    units = nal_units(x265_stream("hash=1:bframes=3:qp=10"))
    spoil_hash(units, slice_places(units)[2])
    cut_header(units, slice_places(units)[3])
    pictures, error = outcome(joined(units), threads)
    assert [poc for poc, *_ in pictures] == [0, 4]
    assert "the MD5 of plane Y" in error


def test_a_picture_with_a_damaged_second_slice_is_not_given_out():
    units = nal_units(x265_stream("bframes=0:slices=2"))
    at = slice_places(units)[5]
    units[at] = replace(units[at], rbsp=b"\x40")
    pictures, error = outcome(joined(units), 1)
    assert [poc for poc, *_ in pictures] == [0, 1]
    assert f"NAL unit at byte {len(joined(units[:at]))}" in error


@pytest.mark.parametrize("threads", [1, 3])
def test_the_layers_before_a_damaged_one_come_out(threads):
    units = nal_units(layered_stream())
    cut_header(units, slice_places(units)[6])
    pictures, error = outcome(joined(units), threads)
    layers = ["texture0", "depth0", "texture1", "depth1"]
    expected = [(0, layer) for layer in layers] + [(4, layer) for layer in layers[:2]]
    assert [picture[:2] for picture in pictures] == expected
    assert error.startswith("StreamError")


@pytest.mark.parametrize("check_hashes", [True, False])
def test_random_damage_has_one_outcome(check_hashes, caplog):
    clean = x265_stream("hash=1:bframes=3:keyint=4:slices=2", size=(160, 256))
    draw, errors = random.Random(0), set()
    for _ in range(40):
        stream = bytearray(clean)
        for _ in range(2):
            stream[draw.randrange(len(stream))] ^= 1 << draw.randrange(8)
        outcomes = []
        for threads in (1, 3):
            caplog.clear()
            found = outcome(bytes(stream), threads, check_hashes=check_hashes)
            outcomes.append((*found, caplog.messages))
        assert outcomes[0] == outcomes[1]
        errors.add(outcomes[0][1])
    assert len(errors) > 5


def test_an_abandoned_stream_leaves_no_thread():
    before = set(threading.enumerate())
    pictures = decode(x265_stream("bframes=3") * 4, threads=3)
    next(pictures)
    assert len(set(threading.enumerate()) - before) == 3
    del pictures
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("threads", [0, 257])
def test_the_count_is_checked_at_the_call(threads):
    with pytest.raises(InputError, match=f"from 1 to 256, not {threads}"):
        decode(b"", threads=threads)
