import av
import pytest

import viewlab
from helpers.clips import write_random_clip
from viewlab.analysis.bench.contenders import X265
from viewlab.analysis.bench.peers import stored_points
from viewlab.analysis.bench.workload import open_workload


def test_x265_here_repeats_its_stored_point(data_dir, tmp_path):
    clip = viewlab.open_sequence("basketball").first(17)
    stored = stored_points("x265-veryslow", clip)[37].result
    stream = tmp_path / "x265.hevc"
    result = X265("veryslow").encode(clip, 37, stream).result
    assert result.kbps == pytest.approx(stream.stat().st_size * 8 * 50 / 17 / 1000)
    # The margins allow for another version of x265.
    assert result.kbps == pytest.approx(stored.kbps, rel=0.02)
    assert result.quality["psnr_y"] == pytest.approx(stored.quality["psnr_y"], abs=0.2)
    # x265 4.4, in PyAV 19, has 0.7 dB less in chroma than the 4.3 that made the point.
    chroma_margin = 0.2 if av.__version__.startswith("18.") else 1
    assert result.quality == pytest.approx(stored.quality, abs=chroma_margin)


def test_other_clips_of_the_same_names_are_not_compared_with_hm(tmp_path, monkeypatch):
    for name in ("basketball", "foreman", "mobile"):
        write_random_clip(tmp_path / f"{name}.y4m", count=17)
    monkeypatch.setenv("VIEWLAB_DATA", str(tmp_path))
    with open_workload() as workload:
        assert not workload.has_stored_points
        assert [clip.name for clip in workload.clips] == ["courtyard", "meadow"]
