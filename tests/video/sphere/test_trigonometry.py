import numpy as np

from viewlab.video.sphere.trigonometry import arctangent, cosine, sine


def test_sine_and_cosine_agree_with_the_library():
    angles = np.linspace(-3, 3, 4801)
    assert np.abs(sine(angles) - np.sin(2 * np.pi * angles)).max() < 1e-11
    assert np.abs(cosine(angles) - np.cos(2 * np.pi * angles)).max() < 1e-11


def test_the_arctangent_agrees_in_every_quadrant_and_at_the_origin():
    y, x = np.mgrid[-50:51, -50:51] / 7
    assert np.abs(arctangent(y, x) - np.arctan2(y, x) / (2 * np.pi)).max() < 1e-11
