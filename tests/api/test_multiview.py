import json
import re
from statistics import fmean

import pytest
import yaml

import viewlab
from helpers.experiments import read_rows, write_experiment
from viewlab.cli import main
from viewlab.lab.execution.jobs import plan_jobs
from viewlab.lab.experiment.definition import load_experiment
from viewlab.video.synthesis import synthesized_views

TEXTURES = ["texture0", "texture1", "texture2"]
DEPTHS = ["depth0", "depth1", "depth2"]
NBDV = {"tools.inter_view_motion": True, "tools.ddv": True}


def write_scene(folder, name="scene", positions=(0, -1, 1), depth=True):
    scene = {"name": "courtyard", "positions": list(positions), "depth": depth}
    path = folder / f"{name}.yaml"
    path.write_text(yaml.safe_dump({"size": "100x60", "fps": 30, "frames": 3, "scene": scene}))
    return path


def encode(folder, settings=None, **options):
    settings = {"preset": "fast"} | (settings or {})
    return viewlab.encode(
        write_scene(folder), folder / "a.hevc", condition="jct3v", settings=settings, **options
    )


def total_curve(results, variant):
    encodes = [
        of.result for of in results.points if (of.variant, of.sequence) == (variant, "three")
    ]
    return viewlab.Curve([of.kbps for of in encodes], [of.psnr_y for of in encodes])


def test_each_layer_is_measured_against_its_own_source(tmp_path):
    result = encode(tmp_path, recon=tmp_path / "{layer}.y4m")
    assert sorted(result.layers) == DEPTHS + TEXTURES
    for position, view in enumerate(viewlab.open_sequence(tmp_path / "scene.yaml").views):
        for layer, clip in zip((TEXTURES[position], DEPTHS[position]), view.clips, strict=True):
            decoded = viewlab.open_sequence(tmp_path / f"{layer}.y4m").frames()
            psnrs = [
                viewlab.psnr(*(viewlab.Frame(frame.planes[:1]) for frame in pair))[0]
                for pair in zip(clip.frames(), decoded, strict=True)
            ]
            assert result.layers[layer].quality["psnr_y"] == pytest.approx(fmean(psnrs))
    assert result.kbps == pytest.approx(sum(layer.kbps for layer in result.layers.values()))
    texture_psnrs = [result.layers[layer].quality["psnr_y"] for layer in TEXTURES]
    assert result.psnr_y == pytest.approx(fmean(texture_psnrs))


def test_synthesized_psnr_compares_views_from_the_stream_with_views_from_the_source(tmp_path):
    result = encode(tmp_path, frames=1)
    decoded = {picture.layer: picture for picture in viewlab.decode(tmp_path / "a.hevc")}
    tests = synthesized_views(
        [
            (decoded[texture].frame, decoded[depth].frame, decoded[depth].camera)
            for texture, depth in zip(TEXTURES, DEPTHS, strict=True)
        ]
    )
    references = synthesized_views(
        [
            (next(view.texture.frames()), next(view.depth.frames()), view.camera_at(0))
            for view in viewlab.open_sequence(tmp_path / "scene.yaml").views
        ]
    )
    psnrs = [viewlab.psnr(*pair)[0] for pair in zip(references, tests, strict=True)]
    assert len(psnrs) == 6
    assert result.total.quality["synthesized_psnr_y"] == pytest.approx(fmean(psnrs))


def test_several_layers_never_go_into_one_file(tmp_path):
    with pytest.raises(viewlab.InputError, match=r"put \{layer\} in the path"):
        encode(tmp_path, recon=tmp_path / "all.y4m")
    assert [path.name for path in tmp_path.iterdir()] == ["scene.yaml"]
    encode(tmp_path, frames=1)
    with pytest.raises(viewlab.InputError, match=r"put \{layer\} in the path"):
        viewlab.decode_to_file(tmp_path / "a.hevc", tmp_path / "all.y4m")
    assert not (tmp_path / "all.y4m").exists()


def test_a_texture_tools_usage_does_not_depend_on_coding_the_depth(tmp_path):
    with_depth, without = (encode(tmp_path, NBDV | {"multiview.depth": on}) for on in (True, False))
    for tool in ("inter_view_motion", "sao"):
        assert with_depth.tool_usage[tool] == without.tool_usage[tool]
    assert without.tool_usage["inter_view_motion"] > 0
    assert with_depth.disparity == without.disparity


def test_the_vector_from_a_views_own_depth_is_nearer_the_truth_than_zero(tmp_path):
    tools = {"tools.inter_view_motion": True, "multiview.order": "depth_first"}
    zero, depth = (
        encode(tmp_path, tools | {"tools.disparity": source}, qp=20).disparity
        for source in ("zero", "depth")
    )
    assert (list(zero.sources), list(depth.sources)) == (["none"], ["depth"])
    assert depth.error < zero.error / 2


def test_json_has_the_layers_and_the_disparity_sources(tmp_path, capsys):
    options = "--condition jct3v --set preset=fast --set tools.inter_view_motion=true --json"
    with pytest.raises(SystemExit):
        main(["encode", str(write_scene(tmp_path)), "-o", str(tmp_path / "a"), *options.split()])
    figures = json.loads(capsys.readouterr().out)
    assert sorted(figures["layers"]) == DEPTHS + TEXTURES
    assert 20 < figures["synthesized_psnr_y"] < 60
    assert sum(use["share"] for use in figures["disparity"]["sources"].values()) == pytest.approx(1)


def test_a_run_gives_the_multiview_table_and_further_comparisons(tmp_path):
    write_scene(tmp_path, "three")
    write_scene(tmp_path, "flat", positions=(0, 1), depth=False)
    experiment = write_experiment(
        tmp_path,
        condition="jct3v",
        sequences=["three.yaml", "flat.yaml"],
        variants={"anchor": {}, "nbdv": NBDV, "no-depth": {"multiview.depth": False}},
        comparisons=[{"variant": "nbdv", "against": "no-depth"}],
    )
    out = tmp_path / "out"
    results = viewlab.run_experiment(experiment, out, jobs=1)
    assert viewlab.load_results(out) == results
    expected = viewlab.bd_rate(total_curve(results, "no-depth"), total_curve(results, "nbdv"))
    assert results.bd_rate("nbdv against no-depth", "three", "total") == expected.bd_rate

    cells = [row for row in read_rows(out / "bdrate.csv") if row["variant"] == "nbdv"]
    filled = [(row["sequence"], row["measure"]) for row in cells if row["bd_rate"]]
    measures = [*TEXTURES, "texture", "depth", "total", "synthesized"]
    assert [measure for name, measure in filled if name == "three"] == measures
    assert [measure for name, measure in filled if name == "flat"] == [
        *TEXTURES[:2],
        "texture",
        "total",
    ]
    assert all(row["bd_rate"] or row["note"] for row in cells)
    assert {row["layer"] for row in read_rows(out / "points.csv")} == {*TEXTURES, *DEPTHS, "all"}
    assert {row["variant"] for row in read_rows(out / "times.csv")} == set(results.comparisons)

    assert list(results.disparity) == ["nbdv"]
    assert results.disparity["nbdv"]["three"].error > 0
    assert results.disparity["nbdv"]["flat"].error is None
    page = (out / "report.html").read_text(encoding="utf-8")
    curves = re.search(r'<section id="curves">.*?</section>', page, re.DOTALL)[0]
    assert curves.count("<svg") == len(measures) + 4
    assert "nbdv against no-depth" in page
    assert '<section id="disparity">' in page


@pytest.mark.parametrize(
    ("against", "message"), [("ancor", "did you mean 'anchor'"), ("no-sao", "with itself")]
)
def test_a_comparison_needs_two_known_variants(tmp_path, against, message):
    path = write_experiment(tmp_path, comparisons=[{"variant": "no-sao", "against": against}])
    with pytest.raises(viewlab.InputError, match=f"comparisons: .*{message}"):
        load_experiment(path, {})


def test_a_regression_set_holds_every_layer(tmp_path):
    write_scene(tmp_path)
    experiment = write_experiment(
        tmp_path, condition="jct3v", sequences=["scene.yaml"], qp=[35], variants={"nbdv": NBDV}
    )
    viewlab.record_regression(experiment, tmp_path / "set", jobs=1)
    assert viewlab.check_regression(tmp_path / "set", jobs=1).passed

    manifest = tmp_path / "set" / "regression.json"
    recorded = json.loads(manifest.read_text())
    picture = next(of for of in recorded["cases"][0]["pictures"] if of["layer"] == "depth2")
    picture["samples_md5"] = "0" * 32
    manifest.write_text(json.dumps(recorded))
    (regression,) = viewlab.check_regression(tmp_path / "set", jobs=1).regressions
    assert regression.detail.startswith("depth2 picture 0 is the first that differs")


@pytest.mark.parametrize(("name", "variants"), [("nbdv", 4), ("multiview-demo", 3)])
def test_the_encoder_accepts_every_variant_of_the_shipped_experiments(name, variants):
    experiment = load_experiment(name, {"sequences": "courtyard-3view"})
    assert len(plan_jobs(experiment)) == 4 * variants
