import json
import time

import av
import numpy as np
import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.experiments import read_rows, write_experiment
from helpers.reports import tables_of
from viewlab.lab.execution.jobs import plan_jobs
from viewlab.lab.experiment.definition import load_experiment
from viewlab.video.sphere.conversion import Converter

KINDS = ("e2e_ws_", "codec_ws_", "")


@pytest.fixture(scope="module")
def panorama(tmp_path_factory):
    path = tmp_path_factory.mktemp("panorama") / "panorama.yaml"
    path.write_text("{scene: courtyard, projection: erp, size: 256x128, fps: 30, frames: 2}")
    return path


def encode(source, folder, settings=None, **options):
    settings = {"preset": "fast"} | (settings or {})
    options = {"condition": "jvet-360"} | options
    return viewlab.encode(source, folder / "out.hevc", settings=settings, **options)


def luma(path):
    frames = viewlab.open_sequence(path).frames()
    return np.array([frame.planes[0] for frame in frames], float)


def ws_psnr(errors):
    height = errors.shape[1]
    weights = np.cos((np.arange(height) + 0.5 - height / 2) * np.pi / height)
    mse = np.average((errors**2).mean(axis=2), axis=1, weights=weights)
    return np.mean(10 * np.log10(255**2 / mse))


def test_padded_erp_is_measured_without_its_padding(panorama, tmp_path):
    result = encode(panorama, tmp_path, recon=tmp_path / "recon.y4m")
    decoded = luma(tmp_path / "recon.y4m")
    assert decoded.shape == (2, 128, 272)
    errors = decoded[:, :, 8:-8] - luma(panorama)
    assert result.total.quality["e2e_ws_psnr_y"] == pytest.approx(ws_psnr(errors))
    assert result.total.quality["codec_ws_psnr_y"] == pytest.approx(ws_psnr(errors))
    edges = errors[:, :, np.r_[:120, 184:256]]
    assert result.boundary.quality["e2e_ws_psnr_y"] == pytest.approx(ws_psnr(edges))
    assert result.boundary.quality["codec_ws_psnr_y"] == pytest.approx(ws_psnr(edges))


def test_the_boundary_rate_leaves_out_the_bits_of_the_middle(tmp_path):
    shares = []
    for noisy in (slice(0, 64), slice(64, 128)):
        plane = np.full((128, 256), 128, np.uint8)
        plane[:, noisy] = np.random.default_rng(1).integers(0, 256, (128, 64))
        source = viewlab.Sequence.from_frames([viewlab.Frame((plane,))], 30)
        result = encode(source, tmp_path, {"sphere.projection": "erp"})
        shares.append(result.boundary.kbps / result.kbps)
    assert 0.95 < shares[0] < 1
    assert shares[1] < 0.05


def test_end_to_end_figures_include_the_loss_of_conversion(panorama, tmp_path):
    settings = {"sphere": {"projection": "eac", "size": "96x64"}, "bit_depth": 10}
    result = encode(panorama, tmp_path, settings, qp=10)
    quality = result.total.quality
    for metric in ("ws_psnr_y", "s_psnr_y", "cpp_psnr_y"):
        assert 20 < quality[f"e2e_{metric}"] < quality[f"codec_{metric}"] - 5
    assert result.boundary is None


def test_conversion_is_not_encoding_time(panorama, tmp_path, monkeypatch):
    delays = []
    convert = Converter.__call__
    for name in ("process_time", "thread_time"):
        clock = getattr(time, name)
        monkeypatch.setattr(time, name, lambda clock=clock: clock() + sum(delays))
    monkeypatch.setattr(Converter, "__call__", lambda *call: delays.append(1e6) or convert(*call))
    assert 0 < encode(panorama, tmp_path).encode_seconds < 1e5


def test_latitude_qp_moves_quality_to_the_equator_in_a_standard_stream(tmp_path):
    write_random_clip(tmp_path / "noise.y4m", count=2, size=(128, 64))
    settings = {"tools": {"latitude_qp": True, "adaptive_qp": True}, "ctu_size": 16}
    encode(tmp_path / "noise.y4m", tmp_path, settings, recon=tmp_path / "recon.y4m")
    decoded = luma(tmp_path / "recon.y4m")
    with av.open(tmp_path / "out.hevc") as container:
        assert np.array_equal([of.to_ndarray()[:64] for of in container.decode()], decoded)
    errors = (decoded[:, :, 8:-8] - luma(tmp_path / "noise.y4m")) ** 2
    assert errors[:, :16].mean() > 1.5 * errors[:, 16:48].mean()


@pytest.mark.parametrize(
    ("source", "condition", "settings", "message"),
    [
        ("courtyard", "jvet-360", {}, "jvet-360 .* courtyard is not described with"),
        ("courtyard", "low-delay", {"tools.latitude_qp": True}, "latitude_qp needs 360-degree"),
        ("courtyard-3view", "jct3v", {"sphere.projection": "erp"}, "takes one view"),
        ("courtyard-360", "jvet-360", {"sphere.size": "big"}, "sphere.size.*expected a size"),
        ("courtyard-360", "jvet-360", {"sphere": {"projection": "cmp", "size": "64x64"}}, "64x64"),
    ],
)
def test_what_cannot_be_coded_on_a_sphere_is_refused(
    tmp_path, source, condition, settings, message
):
    with pytest.raises(viewlab.InputError, match=message):
        encode(source, tmp_path, settings, condition=condition)
    assert not list(tmp_path.iterdir())


def test_a_plain_file_that_is_not_two_to_one_is_refused(tmp_path):
    write_random_clip(tmp_path / "square.y4m", size=(16, 16))
    with pytest.raises(viewlab.InputError, match=r"square.y4m: .* 16x16 is not 2:1"):
        encode(tmp_path / "square.y4m", tmp_path)


def test_an_experiment_gives_the_jvet_measures(panorama, tmp_path):
    variants = {
        "anchor": {},
        "erp": {"sphere.projection": "erp"},
        "cmp": {"sphere.projection": "cmp"},
    }
    keys = {"condition": "jvet-360", "sequences": [str(panorama)], "frames": 1}
    out = tmp_path / "out"
    results = viewlab.run_experiment(
        write_experiment(tmp_path, variants=variants, **keys), out, jobs=1
    )
    cells = {
        (row["variant"], row["measure"]): row
        for row in read_rows(out / "bdrate.csv")
        if row["sequence"] == "panorama"
    }
    whole = [kind + plane for kind in KINDS for plane in "yuv"]
    assert [name for of, name in cells if of == "erp"] == whole + [
        f"boundary_{name}" for name in whole
    ]
    assert (
        float(cells["erp", "e2e_ws_y"]["bd_rate"]) < 0
    )  # a still picture gains nothing by padding
    assert "coding formats differ" in cells["erp", "boundary_y"]["note"]
    assert cells["cmp", "boundary_y"]["note"] == "cmp is neither ERP nor padded ERP"
    point = read_rows(out / "points.csv")[0]
    stored = json.loads((out / "results.json").read_text())["points"][0]["result"]
    assert float(point["boundary_kbps"]) == stored["boundary"]["kbps"]
    assert float(point["e2e_cpp_psnr_v"]) == stored["pictures"][0]["quality"]["e2e_cpp_psnr_v"]
    titles = [table.title for table in tables_of(results, "bd-rate")]
    assert titles[:2] == ["erp against anchor", "erp against anchor, boundary columns"]


def test_a_regression_set_codes_the_same_format_again(panorama, tmp_path):
    variants = {"cube": {"sphere.projection": "cmp", "tools.latitude_qp": True}}
    keys = {"condition": "jvet-360", "sequences": [str(panorama)], "frames": 1, "qp": [32]}
    experiment = write_experiment(tmp_path, variants=variants, **keys)
    viewlab.record_regression(experiment, tmp_path / "set", jobs=1)
    assert viewlab.check_regression(tmp_path / "set", jobs=1).passed


def test_wrapping_around_a_cubemap_is_refused(tmp_path):
    settings = {"sphere.projection": "eac", "tools.wraparound_mc": True}
    with pytest.raises(viewlab.InputError, match=r"tools.wraparound_mc .* sphere.projection=eac"):
        encode("courtyard-360", tmp_path, settings)


@pytest.mark.parametrize(("name", "curves"), [("wraparound", 2 * 5), ("sphere-tools", 3)])
def test_the_encoder_accepts_every_variant_of_the_shipped_experiments(name, curves):
    experiment = load_experiment(name, {"sequences": "courtyard-360"})
    assert len(plan_jobs(experiment)) == 4 * curves
