import json
from dataclasses import replace

import pytest

import viewlab
from helpers.conformance import listed_streams
from viewlab.analysis.bench.contenders import JVET_MATCHES, X265, JvetPeer, Viewlab
from viewlab.analysis.bench.peers import BenchPoint, stored_multiview_points, stored_points
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.sections import SECTIONS, compression
from viewlab.analysis.bench.workload import MULTIVIEW_QPS, open_workload
from viewlab.cli import main
from viewlab.cli.bench import bench
from viewlab.lab.execution.executor import LocalExecutor
from viewlab.results.figures import LayerResult, psnr_by_name
from viewlab.video.sequence import Sequence


@pytest.fixture(scope="module")
def runner(tmp_path_factory):
    with open_workload(quick=True) as workload:
        yield Runner(workload, tmp_path_factory.mktemp("bench"), LocalExecutor(1))


@pytest.fixture(autouse=True)
def _each_clip_is_hashed_once(monkeypatch):
    """The replayed encodes look up their points by a clip's hash, which reads all of it."""
    hashes, content_hash = {}, Sequence.content_hash

    def kept(clip):
        key = clip.name, clip.frame_count
        return hashes.get(key) or hashes.setdefault(key, content_hash(clip))

    monkeypatch.setattr(Sequence, "content_hash", kept)


def run_command(capsys, line):
    with pytest.raises(SystemExit) as ending:
        main(["bench", *line.split()])
    return ending.value.code, *capsys.readouterr()


def test_without_stored_points_the_anchor_is_x265(runner):
    findings = SECTIONS["random-access"](runner)
    means = {row["encoder"]: row for row in findings.rows if row["clip"] == "mean"}
    assert findings.facts == {"anchor": "x265-veryslow", "time_scale": None}
    assert list(means) == ["viewlab-reference", "x265-medium", "x265-veryslow"]
    assert (means["x265-veryslow"]["bd_rate_y"], means["x265-veryslow"]["speed"]) == (0, 1)
    assert means["x265-medium"]["bd_rate_y"] > 0


def test_hm_is_as_much_slower_here_as_x265_is(data_dir, tmp_path, monkeypatch):
    def replay(peer, rate_factor, time_factor):
        def encode(_, clip, qp, stream):
            point = stored_points(peer, clip)[qp]
            result = replace(point.result, kbps=rate_factor * point.result.kbps)
            return BenchPoint(result, time_factor * point.seconds)

        return encode

    monkeypatch.setattr(X265, "encode", replay("x265-veryslow", 1, 3))
    monkeypatch.setattr(Viewlab, "encode", replay("hm-all-intra", 1.1, 0.5))
    with open_workload() as workload:
        findings = SECTIONS["all-intra"](Runner(workload, tmp_path, LocalExecutor(1)))
    assert findings.facts == {"anchor": "hm-all-intra", "time_scale": pytest.approx(3)}
    assert [row["clip"] for row in findings.rows] == ["basketball", "foreman", "mobile", "mean"]
    for row in findings.rows:
        assert [row["bd_rate_y"], row["bd_rate_v"], row["speed"]] == pytest.approx([10, 10, 6])


@pytest.mark.parametrize(("program", "time_ratio"), [("vvencFFapp", 6 / 2), ("", 6 / 4)])
def test_vvenc_is_timed_in_the_run_or_scaled_like_x265(
    data_dir, tmp_path, monkeypatch, program, time_ratio
):
    def replayed(peer, clip, qp, rate_factor, time_factor):
        point = stored_points(peer, clip)[qp]
        result = replace(point.result, kbps=rate_factor * point.result.kbps)
        return BenchPoint(result, time_factor * point.seconds)

    peers = {ours: peer.name for ours, peer in JVET_MATCHES}
    monkeypatch.setenv("VIEWLAB_VVENC", program)
    monkeypatch.setattr(Viewlab, "encode", lambda of, *at: replayed(peers[of], *at[:2], 0.9, 6))
    monkeypatch.setattr(JvetPeer, "encode", lambda of, *at: replayed(of.name, *at[:2], 5, 2))
    monkeypatch.setattr(X265, "encode", lambda of, *at: replayed(of.name, *at[:2], 1, 4))
    with open_workload() as workload:
        rows = SECTIONS["jvet"](Runner(workload, tmp_path, LocalExecutor(1))).rows
    assert [(row["preset"], row["against"]) for row in rows if row["clip"] == "mean"] == [
        ("thorough", "vvenc-medium"),
        ("reference", "vvenc-medium"),
        ("fast", "vvenc-fast"),
        ("reference+temporal_filter+adaptive_qp", "vvenc-medium-prefilter"),
    ]
    for row in rows:
        assert [row["bd_rate_y"], row["time_ratio"]] == pytest.approx([-10, time_ratio])


def test_without_vvenc_or_its_clips_a_note_names_both(runner, monkeypatch):
    monkeypatch.delenv("VIEWLAB_VVENC", raising=False)
    findings = SECTIONS["jvet"](runner)
    assert findings.rows == []
    assert "VIEWLAB_DATA, or its program in VIEWLAB_VVENC" in findings.notes[0]


def test_htms_own_points_give_its_published_savings(data_dir, tmp_path, monkeypatch):
    def replay_htm(self, clip, qp, stream):
        peer = ("htm-3d-texture" if self.tools else "htm-mv") if self.drops_depth else "htm-3d"
        return stored_multiview_points(peer, clip)[MULTIVIEW_QPS.index(qp)]

    monkeypatch.setattr(Viewlab, "encode", replay_htm)
    monkeypatch.setattr(
        X265, "encode", lambda self, clip, qp, _: stored_points(self.name, clip)[qp]
    )
    with open_workload() as workload:
        rows = SECTIONS["multiview"](Runner(workload, tmp_path, LocalExecutor(1))).rows
    savings = {(row["tools"], row["clip"]): -round(row["bd_rate_dependent"], 1) for row in rows}
    clips = ("ballroom", "square", "street", "art_cards")
    assert [savings["texture", clip] for clip in clips] == [14.2, 18.9, 9.3, 17.1]
    assert savings["all", "mean"] == 20.1
    assert all(row["bd_rate_texture"] == 0 for row in rows)
    assert all(row["peer_bd_rate_dependent"] == row["bd_rate_dependent"] for row in rows)
    assert rows[0]["speed"] == pytest.approx(1)


def test_without_htms_clips_the_tools_are_held_against_our_anchor_alone(runner):
    means = {row["tools"]: row for row in SECTIONS["multiview"](runner).rows}
    assert means["none"]["bd_rate_dependent"] == 0
    assert means["all"]["bd_rate_dependent"] < 0
    assert (means["all"]["bd_rate_texture"], means["all"]["speed"]) == (None, None)


def test_a_plane_whose_curves_do_not_overlap_gets_a_reason_instead_of_a_figure():
    def points(v_offset):
        qualities = [psnr_by_name([psnr, psnr, psnr + v_offset]) for psnr in (30, 33)]
        return [
            BenchPoint(LayerResult(*pair), 1) for pair in zip((100, 200), qualities, strict=True)
        ]

    figures, refusals = compression.compare_points(points(0), points(10))
    assert (figures["bd_rate_u"], figures["bd_rate_v"]) == (0, None)
    assert [refusal[:13] for refusal in refusals] == ["V: no overlap"]


def test_memory_is_the_childs_own_and_does_not_follow_the_clip(runner):
    ballast = b"x" * 300_000_000
    findings = SECTIONS["memory"](runner)
    assert [row["frames"] for row in findings.rows] == [33, 330, 33]
    assert all(10 < row["peak_megabytes"] < len(ballast) / 1e6 for row in findings.rows)
    assert findings.facts["memory_ratio"] == pytest.approx(1, abs=0.1)


def test_the_memory_of_360_degree_video_is_that_of_a_whole_job(runner):
    findings = SECTIONS["sphere-memory"](runner)
    (row,) = findings.rows
    assert "144x72, jvet-360-vvc" in findings.title
    assert (row["frames"], 10 < row["peak_megabytes"] < 500) == (65, True)


def test_the_kernels_take_a_part_of_the_whole_time(runner):
    rows = SECTIONS["python"](runner).rows
    assert {row["preset"] for row in rows} == {"reference", "fast"}
    assert all(0 < row["kernel_seconds"] < row["seconds"] for row in rows)


def test_compensation_is_timed_beside_x265_at_the_large_size(runner):
    findings = SECTIONS["intensity"](runner)
    (row,) = findings.rows
    assert findings.title.endswith("one 64x64 picture")
    assert row["time_ratio"] == row["seconds"] / row["x265_seconds"]


def test_ffmpeg_checks_the_hashes_while_it_is_timed(runner, tmp_path, monkeypatch):
    real_encode = Viewlab.encode

    def encode_with_wrong_hash(self, clip, qp, stream):
        point = real_encode(self, clip, qp, stream)
        data = bytearray(stream.read_bytes())
        data[-3] ^= 0x40
        stream.write_bytes(data)
        return point

    monkeypatch.setattr(Viewlab, "encode", encode_with_wrong_hash)
    with pytest.raises(viewlab.CheckError, match="FFmpeg refuses"):
        SECTIONS["decoding"](Runner(runner.workload, tmp_path, runner.executor))


@pytest.fixture
def small_conformance(runner, tmp_path, monkeypatch):
    """A runner whose large streams are two of 416x240, with two and three pictures."""
    listed = listed_streams() or pytest.skip("VIEWLAB_DATA names no folder with vvc/expected.csv")
    rows = [listed[name] for name in ("DCI_A", "JCCR_A", "DMVR_B")]
    lines = ["file,size,frames", *("{path},{size},{frames}".format_map(row) for row in rows)]
    (tmp_path / "vvc").mkdir()
    (tmp_path / "vvc/expected.csv").write_text("\n".join(lines))
    monkeypatch.setenv("VIEWLAB_DATA", str(tmp_path))
    workload = replace(runner.workload, large_size=(416, 240), largest_size=(128, 128))
    return Runner(workload, tmp_path, runner.executor)


def test_the_conformance_total_is_a_ratio_of_sums(small_conformance):
    *rows, total = SECTIONS["conformance"](small_conformance).rows
    assert [row["pictures"] for row in (*rows, total)] == [2, 3, 5]
    ours, theirs = (sum(row[key] for row in rows) for key in ("bare_seconds", "ffmpeg_seconds"))
    assert (total["stream"], total["bare_time_ratio"]) == ("total", ours / theirs)


def test_the_decoders_memory_does_not_follow_the_stream(small_conformance):
    _, short, long = rows = SECTIONS["conformance-memory"](small_conformance).rows
    assert [(row["threads"], row["pictures"]) for row in rows] == [(1, 11), (2, 11), (2, 33)]
    assert long["peak_megabytes"] == pytest.approx(short["peak_megabytes"], rel=0.1)


def test_without_conformance_streams_a_note_names_them(capsys):
    status, out, _ = run_command(capsys, "--quick --only conformance --only conformance-memory")
    assert (status, out.count("This needs streams of 64x64")) == (0, 2)


def test_json_holds_the_chosen_sections_and_nothing_else(capsys):
    status, out, _ = run_command(capsys, "--quick --json --only dsp --only threads --only decoding")
    sections = json.loads(out)["sections"]
    assert (status, list(sections)) == (0, ["decoding", "threads", "dsp"])
    row = sections["threads"]["rows"][0]
    assert row["speed"] == row["one_thread_seconds"] / row["two_threads_seconds"]
    row = sections["decoding"]["rows"][0]
    assert row["time_ratio"] == row["seconds"] / row["ffmpeg_seconds"]
    assert row["two_threads_speed"] > 0
    assert {"satd", "interpolate"} <= {row["kernel"] for row in sections["dsp"]["rows"]}


def test_parallel_jobs_give_the_same_bd_rates(capsys, runner):
    status, out, _ = run_command(capsys, "--quick --only low-delay --jobs 2")
    assert status == 0
    assert f"{SECTIONS['low-delay'](runner).rows[-1]['bd_rate_y']:+.2f}%" in out


def test_an_unknown_section_is_refused_with_a_hint(capsys):
    status, out, err = run_command(capsys, "--only thread")
    assert (status, out) == (2, "")
    assert err == "viewlab: unknown benchmark section 'thread'; did you mean 'threads'?\n"


def test_the_help_names_every_section():
    assert [name for name in SECTIONS if name not in bench.__doc__] == []
