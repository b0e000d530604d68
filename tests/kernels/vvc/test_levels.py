"""The encoder's transforms, quantisers and level writers, judged by the decoder's processes."""

import itertools

import numpy as np
import pytest

from viewlab.kernels.vvc.levels_probe import Probe

ONE_BIT = 1024
SIDES = (1, 2, 4, 8, 16, 32, 64)
HORIZONTAL, VERTICAL = 18, 50
QUANTISERS = {
    "dependent": {},
    "dependent_blind": {"uses_rdoq": False},
    "rdoq": {"is_dependent": False},
    "rdoq_hiding": {"is_dependent": False, "hides_signs": True},
    "dead_zone": {"is_dependent": False, "uses_rdoq": False},
    "dead_zone_hiding": {"is_dependent": False, "uses_rdoq": False, "hides_signs": True},
}
each_quantiser = pytest.mark.parametrize("quantiser", QUANTISERS.values(), ids=QUANTISERS)


def kinds_of_block():
    """Each shape, with each way to transform it."""
    for shape in itertools.product(SIDES, SIDES):
        short, long = sorted(shape)
        if short * long >= 16:
            yield shape, {}
        if short >= 2 and long <= 32:
            yield shape, {"is_chroma": True}
            yield shape, {"is_chroma": True, "skips": True}
        if short >= 4:
            yield shape, {"is_partial": True}
            yield shape, {"secondary": 1, "mode": 7 * sum(shape) % 67}
            yield shape, {"secondary": 2, "mode": 11 * sum(shape) % 67}
        if short >= 4 and long <= 32:
            yield shape, {"is_chroma": True, "secondary": 1}
            yield from ((shape, {"transforms": index}) for index in range(1, 5))
            yield from (
                (shape, {"is_differential": True, "mode": mode}) for mode in (HORIZONTAL, VERTICAL)
            )


def usual_worth(qp, bit_depth=10):
    return round(2**26 / (0.604 * 2 ** ((qp + 6 * (bit_depth - 8) - 12) / 3)))


def textured(random, shape, strength, limit=1023):
    """Noise whose low frequencies are the strongest, as a residual's are."""
    down, across = np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij")
    falloff = 1 / (0.05 + np.hypot(down, across))
    noise = np.fft.ifft2(np.fft.fft2(random.normal(size=shape)) * falloff).real
    scaled = strength * noise / np.sqrt(np.mean(falloff**2))
    # The transforms of NumPy 1 give their result column by column.
    return scaled.clip(-limit, limit).astype(np.int16, order="C")


def squared_error(probe, residual):
    return int(np.sum((probe.rebuilt().astype(np.int64) - residual) ** 2))


def true_cost(probe, residual, worth, bits):
    return (probe.count() if bits else 0) + (squared_error(probe, residual) * worth >> 16)


def assert_read_back(probe, note):
    chosen, found = probe.chosen(), probe.read(probe.write())
    assert np.array_equal(chosen.pop("levels"), found.pop("levels")), note
    assert chosen == found, note


@each_quantiser
def test_the_reader_finds_what_was_chosen(quantiser):
    random, coded = np.random.default_rng(1), 0
    for shape, kind in kinds_of_block():
        qp = int(random.integers(-12, 45))
        probe = Probe(qp, **quantiser)
        strength = 2 ** ((qp + 8) / 6) * random.choice([0.4, 1, 4])
        for _ in range(2):
            probe.transform(textured(random, shape, strength), **kind)
            if probe.quantise(usual_worth(qp))[1]:
                assert_read_back(probe, (shape, kind, qp))
                probe.adapt()
                coded += 1
    assert coded > 400


@each_quantiser
@pytest.mark.parametrize("bit_depth", [8, 10])
def test_extreme_residuals_qps_and_worths_give_valid_levels(quantiser, bit_depth):
    random, top = np.random.default_rng(2), (1 << bit_depth) - 1
    for shape, kind in kinds_of_block():
        qp = int(random.choice([48 - 6 * bit_depth, 63, random.integers(64)]))
        worth = int(random.choice([3, 2 ** (48 - 2 * bit_depth), usual_worth(qp, bit_depth)]))
        signs = [[1], [-1], [-1, 1], [0] * 30 + [1]][random.integers(4)]
        residual = (top * random.choice(signs, shape)).astype(np.int16)
        probe = Probe(qp, bit_depth=bit_depth, **quantiser)
        probe.transform(residual, **kind)
        cost, bits = probe.quantise(worth)
        empty_cost = int(np.sum(residual.astype(np.int64) ** 2)) * worth >> 16
        assert 0 <= bits <= cost <= empty_cost, (shape, kind, qp, worth)
        assert 0 <= probe.estimate(worth) <= empty_cost, (shape, kind, qp, worth)
        if bits:
            assert true_cost(probe, residual, worth, bits) < 1.05 * empty_cost + ONE_BIT
            assert_read_back(probe, (shape, kind, qp, worth))


def test_the_inverse_transform_undoes_the_forward_one():
    """The residual is first cut down to what the transform can keep."""
    random, probe = np.random.default_rng(3), Probe(-8, is_dependent=False)
    for shape, kind in kinds_of_block():
        residual = textured(random, shape, 60)
        for _ in range(2):
            probe.transform(residual, **kind)
            probe.quantise(2**28)
            error, residual = squared_error(probe, residual), probe.rebuilt().copy()
        assert residual.any()
        assert error < 0.7 * residual.size, (shape, kind)


@each_quantiser
def test_the_cost_is_that_of_the_rebuilt_residual_and_the_written_bits(quantiser):
    """The trellis guesses a few contexts, which now and then errs by several bits."""
    random, ratios = np.random.default_rng(4), []
    for shape, kind in kinds_of_block():
        qp = int(random.integers(17, 40))
        probe, worth = Probe(qp, **quantiser), usual_worth(qp)
        residual = textured(random, shape, 2 ** ((qp + 8) / 6) * random.choice([0.4, 1, 2]))
        probe.transform(residual, **kind)
        cost, bits = probe.quantise(worth)
        expected = true_cost(probe, residual, worth, bits)
        assert cost == pytest.approx(expected, rel=0.1, abs=4 * ONE_BIT), (shape, kind, qp)
        ratios.append(cost / expected)
    assert np.mean(ratios) == pytest.approx(1, abs=0.004)
    assert np.mean(np.abs(np.subtract(ratios, 1))) < 0.008


def test_lfnst_leaves_levels_only_where_its_index_may_be_coded():
    random, probe = np.random.default_rng(5), Probe(10)
    for shape, kind in kinds_of_block():
        if "secondary" in kind:
            probe.transform(textured(random, shape, 100), **kind)
            probe.quantise(usual_worth(10))
            assert 0 < probe.chosen()["last"] < (8 if shape in ((4, 4), (8, 8)) else 16)


def total_cost(kind, **quantiser):
    random, probe, worth, total = (
        np.random.default_rng(6),
        Probe(27, **quantiser),
        usual_worth(27),
        0,
    )
    for shape in [(4, 4), (8, 8), (4, 16), (16, 16), (32, 16)] * 30:
        residual = textured(random, shape, random.choice([20, 40, 80]))
        probe.transform(residual, **kind)
        _, bits = probe.quantise(worth)
        total += true_cost(probe, residual, worth, bits)
        if bits:
            probe.adapt()
    return total


def test_each_finer_quantiser_lowers_the_cost():
    costs = {name: total_cost({}, **quantiser) for name, quantiser in QUANTISERS.items()}
    assert costs["dependent"] < costs["rdoq_hiding"] < costs["rdoq"] < costs["dead_zone"]
    assert costs["dependent"] < costs["dependent_blind"] < costs["dead_zone"]
    assert costs["dead_zone_hiding"] < costs["dead_zone"]


@pytest.mark.parametrize("kind", [{"skips": True}, {"is_differential": True, "mode": VERTICAL}])
def test_rdoq_beats_rounding_without_a_transform(kind):
    assert total_cost(kind) < total_cost(kind, uses_rdoq=False)


def test_levels_are_dropped_once_their_flag_costs_more_than_they_save():
    probe, worth = Probe(32), usual_worth(32)
    probe.transform(np.full((8, 8), 40, np.int16))
    empty_cost = 64 * 40**2 * worth >> 16
    cost, bits = probe.quantise(worth)
    assert bits > 0
    assert probe.quantise(worth, empty_cost - cost - ONE_BIT) == (cost, bits)
    assert probe.quantise(worth, empty_cost - cost + ONE_BIT) == (empty_cost, 0)


@pytest.mark.parametrize("is_dependent", [True, False])
def test_the_estimate_is_near_the_cost_and_finds_a_good_transform(is_dependent):
    random, worth = np.random.default_rng(7), usual_worth(27)
    probe = Probe(27, is_dependent=is_dependent)
    kinds = [{}, {"transforms": 1}, {"transforms": 4}, {"secondary": 1}, {"skips": True}]
    estimates, costs = np.empty((2, 200, len(kinds)))
    for block, shape in enumerate([(4, 4), (8, 8), (4, 16), (16, 16)] * 50):
        residual = textured(random, shape, random.choice([15, 30, 60]))
        for column, kind in enumerate(kinds):
            probe.transform(residual, **kind)
            estimates[block, column] = probe.estimate(worth)
            costs[block, column], bits = probe.quantise(worth)
            if bits:
                probe.adapt()
    assert estimates.sum(axis=0) == pytest.approx(costs.sum(axis=0), rel=0.08)
    picked = costs[np.arange(len(costs)), estimates.argmin(axis=1)]
    assert picked.sum() < min(1.03 * costs.min(axis=1).sum(), costs[:, 0].sum())


@pytest.mark.parametrize("kind", [{"skips": True}, {"is_differential": True, "mode": HORIZONTAL}])
def test_bits_are_exact_without_a_transform(kind):
    random, probe, coded = np.random.default_rng(9), Probe(27), 0
    for shape in [(4, 4), (8, 8), (16, 4), (16, 16)] * 30:
        spikes = random.random(shape) < random.choice([0.03, 0.2, 1])
        probe.transform((spikes * random.integers(-400, 400, shape)).astype(np.int16), **kind)
        if bits := probe.quantise(usual_worth(27))[1]:
            assert bits == probe.count()
            coded += 1
    assert coded > 80
