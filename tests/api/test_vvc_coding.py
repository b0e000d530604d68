"""What the lab does for HEVC, done for VVC."""

from dataclasses import replace

import pytest

import viewlab
from helpers.coding import made_up_clip
from helpers.experiments import write_experiment
from helpers.hybrids import as_sequence, panning_pairs
from helpers.vvc_coding import assert_all_agree, encode_vvc, vvc_settings
from viewlab.settings.tools import tools_in

VVC = "jvet-random-access"


def qps_in(stream):
    return [set(picture.coding_units["qp"].tolist()) for picture in viewlab.inspect(stream)]


def test_an_experiment_compares_vvc_with_hevc_and_is_cached(tmp_path):
    (tmp_path / "scene.yaml").write_text("{size: 64x48, fps: 30, frames: 2, scene: courtyard}")
    variants = {"hevc": {"bit_depth": 10}, "vvc": {"condition": VVC}}
    path = write_experiment(tmp_path, sequences=["scene.yaml"], frames=2, variants=variants)
    results = viewlab.run_experiment(path, tmp_path / "out", jobs=1)
    assert [point.stream.rpartition(".")[2] for point in results.points] == ["hevc"] * 4 + [
        "vvc"
    ] * 4
    assert results.comparisons["vvc"][-1].cells["y"].bd_rate is not None
    assert "ccalf" in (tmp_path / "out/report.html").read_text()
    assert all(
        of.from_cache for of in viewlab.run_experiment(path, tmp_path / "out", jobs=1).points
    )


def test_the_encoder_counts_the_blocks_that_inspection_finds():
    stream, pictures = encode_vvc(
        made_up_clip("scene", 128, 64, 5), vvc_settings(qp=22, ctu_size=64)
    )
    inspected = list(viewlab.inspect(stream))
    counted = {tool.name for tool in tools_in("vvc") if tool.block_level and tool.default}
    assert pictures[0].tool_samples.keys() == counted
    # Inspection also finds these in units of chroma alone, and the encoder counts luma samples.
    for tool in counted - {"mtt", "dual_tree", "cclm", "joint_cbcr", "lfnst", "transform_skip"}:
        blocks = (picture.blocks_using(tool) for picture in inspected)
        found = sum(int((of[:, 2] * of[:, 3]).sum()) for of in blocks)
        samples = sum(picture.tool_samples[tool] for picture in pictures)
        assert samples == found, tool


def test_a_target_rate_may_need_a_qp_above_hevcs(tmp_path):
    clip, options = made_up_clip("noise", 48, 32, 2), {"condition": "jvet-all-intra"}
    options["settings"] = {"preset": "fast"}
    kbps = viewlab.encode(clip, tmp_path / "a.vvc", qp=54, **options).total.kbps
    result = viewlab.encode(clip, tmp_path / "a.vvc", kbps=kbps, **options)
    assert result.total.kbps == pytest.approx(kbps, rel=0.02)
    assert max(picture.qp for picture in result.pictures) > 51


def test_a_seed_changes_the_stream():
    clip = made_up_clip("scene", 64, 48, 3)
    assert len({encode_vvc(clip, vvc_settings(qp=22, seed=seed))[0] for seed in (0, 1)}) == 2


@pytest.mark.parametrize("tool", ["temporal_filter", "adaptive_qp", "latitude_qp"])
def test_an_encoder_only_tool_changes_the_pictures(tool):
    clip = made_up_clip("scene", 96, 48, 4)
    plain = vvc_settings(qp=27, ctu_size=32, qp_group_size=16)
    on = plain.model_copy(update={"tools": plain.tools.model_copy(update={tool: True})})
    stream, pictures = assert_all_agree(clip, on)
    assert (
        pictures[0].reconstruction.digest() != encode_vvc(clip, plain)[1][0].reconstruction.digest()
    )
    assert (len(qps_in(stream)[0]) > 1) == (tool != "temporal_filter")


def test_a_qp_map_in_python_sets_each_ctus_qp(tmp_path):
    (tmp_path / "tools.py").write_text(
        "import numpy, viewlab\n"
        "@viewlab.qp_map\n"
        "def halves(frame, picture):\n"
        "    return numpy.array([[-4, 6]])\n"
    )
    python = {"files": [str(tmp_path / "tools.py")], "qp_map": "halves"}
    settings = vvc_settings("jvet-all-intra", qp=30, ctu_size=32, python=python)
    assert qps_in(assert_all_agree(made_up_clip("noise", 64, 32, 1), settings)[0]) == [{26, 36}]


def test_a_panorama_is_padded_and_wraps_around(tmp_path, monkeypatch):
    monkeypatch.setattr("viewlab.studies.sphere.meter.SPHERE_METRICS", {})  # they are slow
    clip = replace(made_up_clip("graphics", 64, 32, 2), projection="erp")
    settings = {"preset": "fast", "ctu_size": 32}
    result = viewlab.encode(clip, tmp_path / "a.vvc", condition="jvet-360-vvc", settings=settings)
    elements = {
        of.name: of.value
        for unit in viewlab.trace_headers(tmp_path / "a.vvc")
        for of in unit.elements
    }
    assert elements["pps_pic_width_in_luma_samples"] == 64 + 16
    assert elements["pps_pic_width_minus_wraparound_offset"] == 16 // 4
    assert "wraparound_mc" in result.tool_usage


def test_a_regression_set_holds_its_encodes(tmp_path):
    path = write_experiment(tmp_path, condition=VVC, frames=1, qp=[45], variants={"anchor": {}})
    viewlab.record_regression(path, tmp_path / "golden", jobs=1)
    assert [stream.suffix for stream in tmp_path.glob("golden/streams/*/*")] == [".vvc"]
    assert viewlab.check_regression(tmp_path / "golden", jobs=1).passed


def test_hybrid_3dtv_is_refused(tmp_path):
    settings = {"encoder.codec": "vvc", "hybrid.right_size": "32x24"}
    with pytest.raises(viewlab.InputError, match=r"codec=vvc does not apply to hybrid 3DTV"):
        viewlab.hybrid_encode(as_sequence(panning_pairs((80, 48), 1)), tmp_path, settings=settings)
