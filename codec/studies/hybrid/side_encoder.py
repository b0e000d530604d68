"""Chooses each picture's modes and vectors, cleans them up, and makes the side stream's packets."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from viewlab.kernels.studies.hybrid import FRESH_MODELS, Matches, choose_field, write_field
from viewlab.kernels.studies.intensity.disparity_search import search_disparities
from viewlab.settings.hybrid import HybridSettings
from viewlab.studies.hybrid import cleanup
from viewlab.studies.hybrid.cleanup import Modes, Prices
from viewlab.studies.hybrid.ingredients import Field, Ingredients, checksum, signed_difference
from viewlab.studies.hybrid.scaling import Bytes, byte_planes
from viewlab.studies.hybrid.side_rate import Budget, Steering
from viewlab.studies.hybrid.side_stream import Description, Packet, packet_bits
from viewlab.video.frame import Frame

_WIDTHS_PER_REACH = 8
_VERTICAL_REACH = 8


class Views(NamedTuple):
    """One instant: the two base streams' pictures, and what the right view should look like."""

    left: Frame
    right: Frame
    original: Frame


class _Picture(NamedTuple):
    index_in_clip: int
    ingredients: Ingredients
    matches: Matches


class _CodedField(NamedTuple):
    field: Field
    data: bytes
    models_after: bytes


class _Draft(NamedTuple):
    picture: _Picture
    modes: Modes


_Decisions = Iterator[tuple[_Picture, _CodedField]]


class _FieldCoder:
    """Codes one picture after another, each within its share of the bits."""

    def __init__(self, budget: Budget, has_detail: bool) -> None:
        self._budget, self._has_detail = budget, has_detail
        self._steering = Steering()
        self._last: _CodedField | None = None

    def code(
        self, picture: _Picture, prices: Prices | None = None, edge_price: int = 0
    ) -> _CodedField:
        if prices is None:
            prices = cleanup.no_prices(picture.matches.errors[0].shape)
        last = None if self._budget.is_refresh(picture.index_in_clip) else self._last
        previous, models = (last.field, last.models_after) if last else (None, FRESH_MODELS)

        def trial(lagrangian: int) -> tuple[_CodedField, int]:
            field = choose_field(picture.matches, previous, models, lagrangian, prices, edge_price)
            coded = _CodedField(field, *write_field(field, previous, models, self._has_detail))
            return coded, packet_bits(coded.data, is_refresh=last is None)

        self._last = self._steering.meet(self._budget.share(picture.index_in_clip), trial)
        return self._last


def encode_side(
    instants: Iterable[Views], description: Description, settings: HybridSettings
) -> Iterator[Packet]:
    count = description.frame_count
    total_bits = 1000 * Fraction(str(settings.side_kbps)) * count / description.fps
    budget = Budget(total_bits, count, settings.refresh_period)
    pictures = (_analyse(index, views, settings.detail) for index, views in enumerate(instants))
    for picture, coded in _decide(pictures, budget, settings):
        is_refresh = budget.is_refresh(picture.index_in_clip)
        budget.spend(packet_bits(coded.data, is_refresh=is_refresh))
        rebuilt = checksum(picture.ingredients.rebuild(coded.field))
        yield Packet(
            picture.index_in_clip, description if is_refresh else None, rebuilt, coded.data
        )


def _analyse(index: int, views: Views, has_detail: bool) -> _Picture:
    ingredients = Ingredients(views.left, views.right, has_detail=has_detail)
    original, left, enlarged = (
        byte_planes(frame)[0] for frame in (views.original, views.left, ingredients.enlarged)
    )
    borrowings = [(original, ingredients.left)]
    if ingredients.detail:
        borrowings.append((signed_difference(original, enlarged), ingredients.detail))
    reach = -(-views.left.width // _WIDTHS_PER_REACH)
    disparities = search_disparities(
        original, _as_bright_as(original, left), reach, _VERTICAL_REACH
    )
    return _Picture(index, ingredients, Matches(original, enlarged, borrowings, disparities))


def _as_bright_as(model: Bytes, plane: Bytes) -> Bytes:
    """A plane with the model's brightness, lest SAD prefer a wrong block that is as bright."""
    own, wanted = (of[::4, ::4].astype(np.int64) for of in (plane, model))
    offset = round(int(wanted.sum() - own.sum()) / own.size)
    return np.asarray(np.add(plane, offset, dtype=np.int16).clip(0, 255), np.uint8)


def _decide(pictures: Iterator[_Picture], budget: Budget, settings: HybridSettings) -> _Decisions:
    """Decides each picture's modes. A clean-up starts from drafts coded without one."""
    coder = _FieldCoder(budget, settings.detail)
    if settings.cleanup == "none":
        return ((picture, coder.code(picture)) for picture in pictures)
    drafter = _FieldCoder(budget, settings.detail)

    def draft(picture: _Picture) -> _Draft:
        field, is_spatial = drafter.code(picture).field, settings.cleanup in ("spatial", "both")
        return _Draft(picture, cleanup.without_islands(field) if is_spatial else field["mode"])

    drafts = map(draft, pictures)
    if settings.cleanup == "joint":
        return _decide_jointly(drafts, coder, settings)
    # Coding again with the modes fixed finds a vector for each unit that turned to DC, and lets
    # PDC refer to what the receiver holds.
    return (
        (picture, coder.code(picture, cleanup.prices_that_force(modes)))
        for picture, modes in (drafts if settings.cleanup == "spatial" else _steadied(drafts))
    )


def _steadied(drafts: Iterator[_Draft]) -> Iterator[_Draft]:
    before: Modes | None = None
    for (picture, modes), following in _with_following(drafts):
        if before is not None and following:
            modes = cleanup.without_flips(before, modes, following.modes)
        before = modes
        yield _Draft(picture, modes)


def _decide_jointly(
    drafts: Iterator[_Draft], coder: _FieldCoder, settings: HybridSettings
) -> _Decisions:
    recent: list[Modes] = []
    for (picture, _), following in _with_following(drafts):
        prices = cleanup.prices_against_returning(recent[0], recent[-1]) if recent else None
        if prices is not None and following:
            prices += cleanup.prices_of_leaving(
                recent[-1],
                following.modes,
                following.picture.matches.errors,
                settings.temporal_price,
            )
        coded = coder.code(picture, prices, settings.spatial_price)
        recent = [*recent[-1:], coded.field["mode"]]
        yield picture, coded


def _with_following(drafts: Iterator[_Draft]) -> Iterator[tuple[_Draft, _Draft | None]]:
    """Each draft with the one that follows it, which is the encoder's one picture of delay."""
    current = next(drafts)
    for following in drafts:
        yield current, following
        current = following
    yield current, None
