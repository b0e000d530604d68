from statistics import fmean

import pytest

import viewlab
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.planning.perturbation import perturbed_lambda
from viewlab.codecs.hevc.encoder.layer_sources import layer_sources
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings

LAMBDA = 1 << 22


def test_seed_zero_changes_nothing():
    assert {perturbed_lambda(LAMBDA, 0, 1, index) for index in range(50)} == {LAMBDA}


def test_the_changes_are_small_and_centred():
    changes = [perturbed_lambda(LAMBDA, 7, 0, index) / LAMBDA - 1 for index in range(10_000)]
    assert (min(changes), max(changes)) == pytest.approx((-1 / 64, 1 / 64), rel=0.01)
    assert fmean(changes) == pytest.approx(0, abs=3e-4)


def test_a_seed_changes_the_lambda_of_each_layer_and_picture_in_its_own_way():
    sequence = viewlab.open_sequence("courtyard-stereo").first(3)

    def plans(seed):
        settings = resolve_settings("jct3v", Overlay({"seed": seed}, "test"))
        return [
            plan
            for layer in layer_sources(EncoderInput(sequence), settings)
            for plan in layer.plans()
        ]

    pairs = [pair for seed in (1, 2) for pair in zip(plans(0), plans(seed), strict=True)]
    assert len({new.lambda_q16 / old.lambda_q16 for old, new in pairs}) == len(pairs) >= 12
    assert all(new.qp == old.qp for old, new in pairs)
