"""Compares two runs of an experiment, such as before and after a change to the code."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace

from viewlab.lab.comparison.variants import with_comparisons
from viewlab.results.figures import EncodeResult
from viewlab.results.model import Pairing, Point, Results
from viewlab.settings.overlays import Overlay
from viewlab.settings.rate_points import RatePoint, RatePoints
from viewlab.support.errors import InputError

BEFORE, AFTER = "before", "after"


@dataclass(frozen=True)
class StreamPair:
    """One encode in both runs. `same_pictures` is None in hybrid 3DTV, which keeps no hashes."""

    variant: str
    sequence: str
    point: RatePoint
    same_pictures: bool | None
    same_rate: bool


@dataclass(frozen=True)
class Difference:
    """A setting, input or version. The value is None in a run that lacks it."""

    subject: str
    before: object
    after: object


@dataclass(frozen=True)
class RunComparison:
    """Two runs compared. `variants` has results of `before` and `after` for each shared one."""

    variants: dict[str, Results]
    streams: list[StreamPair]
    differences: list[Difference]


def compare_results(before: Results, after: Results) -> RunComparison:
    """Compares two runs over the encodes that both have."""
    if before.point_kind != after.point_kind:
        raise InputError(f"one run is by {before.point_kind} and the other by {after.point_kind}")
    later = {(point.variant, point.sequence, point.point): point for point in after.points}
    pairs: dict[str, list[tuple[Point, Point]]] = defaultdict(list)
    for old in before.points:
        if new := later.get((old.variant, old.sequence, old.point)):
            pairs[old.variant].append((old, new))
    if not pairs:
        raise InputError("the runs have no encode of the same variant, sequence and rate point")
    return RunComparison(
        {variant: _as_variants(before, after, variant, own) for variant, own in pairs.items()},
        [_stream_pair(old, new.result) for own in pairs.values() for old, new in own],
        list(_differences(before, after)),
    )


def _as_variants(
    before: Results, after: Results, variant: str, pairs: list[tuple[Point, Point]]
) -> Results:
    variants = {BEFORE: before.variants[variant], AFTER: after.variants[variant]}
    points = [replace(old, variant=BEFORE) for old, _ in pairs]
    sources = [{of.name: of.input_hash for of in run.sequences} for run in (before, after)]
    for _, new in pairs:
        # A run of logs alone has read no pictures, and so has no hash.
        is_same_source = len({hashes.get(new.sequence) for hashes in sources} - {""}) < 2
        notes = [*new.notes, *([] if is_same_source else ["the two runs coded different input"])]
        points.append(replace(new, variant=AFTER, notes=notes))
    shared: dict[str, list[RatePoint]] = {}
    for old, _ in pairs:
        shared.setdefault(old.sequence, []).append(old.point)
    sequences = [sequence for sequence in after.sequences if sequence.name in shared]
    results = Results(
        name=variant,
        versions=after.versions,
        point_kind=after.point_kind,
        rate_points=shared,
        variants=variants,
        sequences=sequences,
        comparisons={},
        failures=[],
        points=points,
    )
    pairings = {AFTER: Pairing(AFTER, BEFORE)}
    return with_comparisons(results, pairings, RatePoints(after.point_kind, shared))


def _stream_pair(old: Point, new: EncodeResult) -> StreamPair:
    was, now = ({(of.layer, of.index): of.md5 for of in own.pictures} for own in (old.result, new))
    same_pictures = was == now if was and now else None
    same_rate = old.result.kbps == new.kbps
    return StreamPair(old.variant, old.sequence, old.point, same_pictures, same_rate)


def _differences(before: Results, after: Results) -> Iterator[Difference]:
    yield from _changed("version of ", before.versions, after.versions)
    for kind, describe in {"variant": _settings, "sequence": _inputs}.items():
        old, new = describe(before), describe(after)
        for name in old | new:
            if name in old and name in new:
                yield from _changed(f"{kind} {name}: ", old[name], new[name])
            else:
                presence = ("present" if name in of else None for of in (old, new))
                yield Difference(f"{kind} {name}", *presence)
    yield from _changed("", *({"failed jobs": len(of.failures)} for of in (before, after)))


def _settings(results: Results) -> dict[str, Mapping[str, object]]:
    return {name: Overlay(settings, name).leaves() for name, settings in results.variants.items()}


def _inputs(results: Results) -> dict[str, Mapping[str, object]]:
    points = RatePoints(results.point_kind, results.rate_points)
    return {
        of.name: asdict(of) | {results.point_kind: list(points.of(of.name))}
        for of in results.sequences
    }


def _changed(
    prefix: str, old: Mapping[str, object], new: Mapping[str, object]
) -> Iterator[Difference]:
    for key in {**old, **new}:
        if old.get(key) != new.get(key):
            yield Difference(prefix + key, old.get(key), new.get(key))
