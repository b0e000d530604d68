import json

import numpy as np
import pytest
from scipy.signal import fftconvolve
from skimage.metrics import structural_similarity

import viewlab
from helpers.clips import write_random_clip
from viewlab.cli import main
from viewlab.metrics.ssim import in_decibels, ms_ssim, ssim

WEIGHTS = np.array([0.0448, 0.2856, 0.3001, 0.2363, 0.1333])


def noisy_pair(shape, bits=8):
    rng, peak = np.random.default_rng(1), (1 << bits) - 1
    clean = (np.indices(shape).sum(0) % 64 / 96 + rng.random(shape) / 4) * peak
    noisy = (0.9 * clean + rng.normal(0, peak / 12, shape)).clip(0, peak)
    return [viewlab.Frame((of.astype("u1" if bits == 8 else "u2"),), bits) for of in (clean, noisy)]


@pytest.mark.parametrize(("shape", "bits"), [((11, 11), 8), ((45, 70), 8), ((64, 33), 10)])
def test_ssim_is_scikit_images(shape, bits):
    pair = noisy_pair(shape, bits)
    expected = structural_similarity(
        *(frame.planes[0] for frame in pair),
        gaussian_weights=True,
        use_sample_covariance=False,
        data_range=(1 << bits) - 1,
    )
    assert ssim(*pair) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(("side", "scales"), [(176, 5), (160, 4), (32, 2), (16, 1)])
def test_ms_ssim_is_the_papers_product_over_the_scales_that_fit(side, scales):
    pair = noisy_pair((side, 192))
    x, y = (frame.planes[0].astype(float) for frame in pair)
    window = np.exp(-((np.indices((11, 11)) - 5) ** 2).sum(0) / (2 * 1.5**2))
    c1, c2, expected = 2.55**2, 7.65**2, 1
    for scale, weight in enumerate(WEIGHTS[:scales] * WEIGHTS.sum() / WEIGHTS[:scales].sum(), 1):
        mx, my, xx, yy, xy = (
            fftconvolve(of, window / window.sum(), "valid") for of in (x, y, x * x, y * y, x * y)
        )
        sx, sy = np.sqrt(xx - mx**2), np.sqrt(yy - my**2)
        term = (
            (2 * sx * sy + c2) / (sx**2 + sy**2 + c2) * (xy - mx * my + c2 / 2) / (sx * sy + c2 / 2)
        )
        if scale == scales:
            term *= (2 * mx * my + c1) / (mx**2 + my**2 + c1)
        else:
            x, y = (of.reshape(len(of) // 2, 2, -1, 2).mean((1, 3)) for of in (x, y))
        expected *= term.mean() ** weight
    assert ms_ssim(*pair) == pytest.approx(expected, abs=1e-9)


def test_flat_pictures_differ_by_the_last_scales_luminance_alone():
    dark, bright = (viewlab.Frame((np.full((161, 163), level, "u1"),)) for level in (50, 150))
    luminance = (2 * 50 * 150 + 2.55**2) / (50**2 + 150**2 + 2.55**2)
    assert ms_ssim(dark, bright) == pytest.approx(luminance ** WEIGHTS[-1])
    assert in_decibels(0.99) == pytest.approx(20)


def test_the_command_gives_both(tmp_path, capsys):
    write_random_clip(clip := tmp_path / "a.y4m", size=(32, 24))
    command = ["metrics", clip, clip, "--metric", "ssim", "--metric", "ms_ssim", "--json"]
    with pytest.raises(SystemExit, match="0"):
        main(list(map(str, command)))
    output = capsys.readouterr().out
    assert [json.loads(output)[name] for name in ("ssim", "ms_ssim")] == pytest.approx([1, 1])


def test_a_picture_smaller_than_the_window_is_refused():
    with pytest.raises(viewlab.InputError, match="at least 11x11"):
        ssim(*noisy_pair((10, 40)))
