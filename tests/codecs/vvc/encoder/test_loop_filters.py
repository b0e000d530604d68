"""The loop filters find what turns a rebuilt picture into a target that is derived from it."""

from typing import NamedTuple

import numpy as np
import pytest

from helpers.vvc_coding import assert_all_agree, encode_vvc, vvc_settings
from viewlab.codecs.common.padding import padded_picture
from viewlab.codecs.vvc.encoder import picture_job
from viewlab.codecs.vvc.encoder.loop_filters import choose_filters
from viewlab.codecs.vvc.encoder.loop_filters_history import FilterHistory, HeldSet
from viewlab.codecs.vvc.syntax.alf import AlfData
from viewlab.codecs.vvc.syntax.aps import Aps, ApsType
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence

LUMA_PLACES = [(0, 3), (1, 2), (0, 2), (-1, 2), (2, 1), (1, 1), (0, 1), (-1, 1), (-2, 1)]
LUMA_PLACES += [(3, 0), (2, 0), (1, 0)]
CHROMA_PLACES = [(0, 2), (1, 1), (0, 1), (-1, 1), (2, 0), (1, 0)]
BLUR = [0, 0, -3, 0, 0, 6, 20, 6, 0, 0, -3, 20]  # alike in all four of a class's orientations
NO_FILTERS = {f"tools.{name}": False for name in ("sao", "alf", "ccalf", "lmcs")}


def settings_with(*tools, **values):
    on = {f"tools.{name}": True for name in tools}
    return vvc_settings("jvet-all-intra", qp=27, ctu_size=64, **NO_FILTERS | on | values)


@pytest.fixture(scope="module")
def clip():
    """One picture of noise, faint enough that nothing is clipped to the range of samples."""
    random = np.random.default_rng(1)
    shapes = (56, 72), (28, 36), (28, 36)
    planes = [random.integers(400, 600, shape).astype(np.uint16) for shape in shapes]
    return Sequence.from_frames([Frame(planes, 10)], 25)


@pytest.fixture(scope="module")
def rebuilt(clip):
    _, [picture] = encode_vvc(clip, settings_with())
    return [plane.astype(int) for plane in picture.reconstruction.planes]


class Outcome(NamedTuple):
    planes: list[np.ndarray]
    sent: AlfData | None
    tool_samples: dict[str, int]
    history: FilterHistory


@pytest.fixture
def filter_towards(clip, monkeypatch):
    def run(target, *tools, lambda_q16=1 << 14, weights=None, history=None):
        source = padded_picture([np.rint(plane).astype(np.uint16) for plane in target])
        held, chosen = history or FilterHistory(), []

        def redirected(state, _source, header, plan, _history, **_):
            prices = {"lambda_q16": lambda_q16, "weights": weights}
            chosen.append(choose_filters(state, source, header, plan, held, **prices))
            earlier = [Aps(ApsType.ALF, each.aps_id, alf=each.data) for each in held.sets]
            return chosen[0]._replace(units=earlier + chosen[0].units)

        monkeypatch.setattr(picture_job, "choose_filters", redirected)
        _, [picture] = assert_all_agree(clip, settings_with(*tools))
        planes = [plane.astype(int) for plane in picture.reconstruction.planes]
        units, history, tool_samples, _ = chosen[0]
        return Outcome(planes, units[0].alf if units else None, tool_samples, history)

    return run


def moved(plane, x, y):
    return np.pad(plane, 3, "edge")[3 + y :, 3 + x :][: len(plane), : plane.shape[1]]


def features(plane, places, limit=1024):
    pairs = [[moved(plane, x, y) - plane, moved(plane, -x, -y) - plane] for x, y in places]
    return np.clip(pairs, -limit, limit).sum(axis=1)


def filtered(plane, places, taps, limit=1024):
    return plane + np.tensordot(taps, features(plane, places, limit), 1) / 128


def test_a_known_blur_is_found_and_all_classes_share_it(rebuilt, filter_towards):
    target = [filtered(rebuilt[0], LUMA_PLACES, BLUR), *rebuilt[1:]]
    planes, sent, *_ = filter_towards(target, "alf")
    assert [each.coefficients for each in sent.luma_filters] == [BLUR]
    assert not sent.alf_luma_clip_flag
    assert not sent.chroma_filters
    assert np.abs(planes[0] - target[0]).max() <= 0.5


def test_a_known_clipping_is_found(rebuilt, filter_towards):
    target = [filtered(rebuilt[0], LUMA_PLACES, BLUR, limit=32), *rebuilt[1:]]
    planes, sent, *_ = filter_towards(target, "alf")
    [(taps, clip_indices)] = sent.luma_filters
    assert taps == BLUR
    assert {index for tap, index in zip(taps, clip_indices, strict=True) if tap} == {2}
    assert np.abs(planes[0] - target[0]).max() <= 0.5


def test_the_solver_agrees_with_numpy(rebuilt, filter_towards):
    random = np.random.default_rng(2)
    cb = filtered(rebuilt[1], CHROMA_PLACES, random.uniform(-25, 25, 6))
    cb[:, 32:] = rebuilt[1][:, 32:]  # the second CTU
    cb[:, :32] += random.normal(0, 6, (28, 32))
    rows = features(rebuilt[1], CHROMA_PLACES)[:, :, :32].reshape(6, -1)
    exact = 128 * np.linalg.lstsq(rows.T, (cb - rebuilt[1])[:, :32].ravel(), rcond=None)[0]
    planes, sent, *_ = filter_towards([rebuilt[0], cb, rebuilt[2]], "alf", lambda_q16=1 << 16)
    [(taps, _)] = sent.chroma_filters
    assert np.abs(taps - exact).max() < 1
    assert np.array_equal(planes[1][:, 32:], rebuilt[1][:, 32:])


def test_cb_and_cr_get_an_alternative_each(rebuilt, filter_towards):
    taps = [[0, 0, 30, 0, 0, 0], [0, 0, 0, 0, 0, -20]]
    chroma = [filtered(*pair) for pair in zip(rebuilt[1:], [CHROMA_PLACES] * 2, taps, strict=True)]
    _, sent, *_ = filter_towards([rebuilt[0], *chroma], "alf")
    assert sorted(each.coefficients for each in sent.chroma_filters) == sorted(taps)


def test_a_known_correction_from_luma_is_found(rebuilt, filter_towards):
    luma = rebuilt[0]
    detail = 16 * (moved(luma, -1, 0) - luma) - 4 * (moved(luma, 0, 1) - luma)
    target = [luma, rebuilt[1], rebuilt[2] + detail[::2, ::2] / 128]
    _, sent, tool_samples, _ = filter_towards(target, "alf", "ccalf")
    assert (sent.cc_cb_filters, sent.cc_cr_filters) == ([], [[0, 16, 0, 0, -4, 0, 0]])
    assert tool_samples["ccalf"] == luma.size


def test_weights_decide_which_blocks_a_filter_serves(rebuilt, filter_towards):
    luma = filtered(rebuilt[0], LUMA_PLACES, BLUR)
    luma[24:] = 2 * rebuilt[0][24:] - luma[24:]
    weights = np.ones((7, 9), np.uint16)
    weights[:3] = 2048
    planes, *_ = filter_towards([luma, *rebuilt[1:]], "alf", weights=weights.tobytes())
    assert np.abs(planes[0] - luma)[:24].mean() < 0.5


def test_a_known_band_offset_is_found(rebuilt, filter_towards):
    target = [plane + 5 * (plane >> 5 == 15) for plane in rebuilt]
    planes, _, tool_samples, _ = filter_towards(target, "sao")
    assert all(map(np.array_equal, planes, target))
    assert tool_samples == {"sao": rebuilt[0].size, "alf": 0, "ccalf": 0}


def test_a_picture_without_error_gets_no_filter(rebuilt, filter_towards):
    planes, sent, tool_samples, _ = filter_towards(rebuilt, "sao", "alf", "ccalf")
    assert all(map(np.array_equal, planes, rebuilt))
    assert sent is None
    assert not any(tool_samples.values())


def test_a_later_picture_reuses_a_set(rebuilt, filter_towards):
    target = [filtered(rebuilt[0], LUMA_PLACES, BLUR), *rebuilt[1:]]
    first = filter_towards(target, "alf")
    later = filter_towards(target, "alf", history=first.history)
    assert later.sent is None
    assert np.array_equal(later.planes[0], first.planes[0])


def history_of(temporal_ids):
    history = FilterHistory()
    for temporal_id in temporal_ids:
        history = history.after([], HeldSet.of(history.free_id, AlfData(), 10, temporal_id))
    return history


def test_a_picture_may_not_use_the_sets_of_higher_sub_layers():
    assert [each.aps_id for each in history_of([0, 2, 1, 3]).usable_at(1)] == [2, 0]


def test_higher_sub_layers_never_push_out_the_sets_of_lower_ones():
    history = history_of([0, 1, *[3] * 20])
    assert [each.temporal_id for each in history.sets] == [0, 1, 3, 3, 3, 3, 3]
    assert len({history.free_id, *(each.aps_id for each in history.sets)}) == 8


def test_the_set_that_was_used_longest_ago_goes_first():
    history = history_of([0] * 7).after([0], HeldSet.of(7, AlfData(), 10))
    assert history.free_id == 1
