import pickle
import sys

import pytest

from helpers.clips import digests, pipe_of, write_random_clip
from viewlab.support.errors import InputError
from viewlab.video.sequence import Sequence, open_sequence


@pytest.fixture
def path(tmp_path):
    return tmp_path / "clip.y4m"


@pytest.mark.parametrize(
    ("suffix", "options"), [(".y4m", {}), (".yuv", {"size": "16x8", "fps": 25})]
)
def test_standard_input_can_be_read_again_and_again(path, monkeypatch, suffix, options):
    frames = write_random_clip(path.with_suffix(suffix))
    with pipe_of(path.with_suffix(suffix).read_bytes()) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        sequence = open_sequence("-", **options)
    assert digests(sequence.frames()) == digests(sequence.frames()) == digests(frames)


def test_the_hash_is_the_same_from_a_path_a_pipe_and_memory(path):
    frames = write_random_clip(path)
    with pipe_of(path.read_bytes()) as pipe:
        piped = open_sequence(f"/dev/fd/{pipe.fileno()}")
    in_memory = Sequence.from_frames(iter(frames), 25)
    assert piped.content_hash() == open_sequence(path).content_hash() == in_memory.content_hash()


def test_the_hash_follows_the_pictures_and_the_rate(path):
    frames = write_random_clip(path)
    variants = [(frames, 25), (frames, 50), (frames[:2], 25), (frames[::-1], 25)]
    assert len({Sequence.from_frames(*variant).content_hash() for variant in variants}) == 4


def test_a_pickled_sequence_reads_the_same_from_another_folder(path, monkeypatch):
    frames = write_random_clip(path)
    monkeypatch.chdir(path.parent)
    pickled = pickle.dumps(open_sequence(path.name).first(2))
    monkeypatch.chdir(path.parent.parent)
    assert digests(pickle.loads(pickled).frames()) == digests(frames[:2])


@pytest.mark.parametrize(("count", "cause"), [(4, "only 3 frames"), (0, "at least 1")])
def test_a_count_that_the_sequence_cannot_give_is_refused(path, count, cause):
    write_random_clip(path)
    with pytest.raises(InputError, match=f"clip.y4m: .*{cause}"):
        open_sequence(path).first(count)


def test_frames_in_memory_must_exist_and_match(path):
    first, second, _ = write_random_clip(path)
    with pytest.raises(InputError, match="one or more Frame objects"):
        Sequence.from_frames([], 25)
    with pytest.raises(InputError, match="frame 1: expected a picture of 16x8 8-bit"):
        Sequence.from_frames([first, second.at_bit_depth(10)], 25)
