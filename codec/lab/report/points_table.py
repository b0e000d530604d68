"""Lays out the figures of every encode."""

from collections.abc import Mapping

from viewlab.lab.report.captions import Circumstances
from viewlab.results.model import Results
from viewlab.results.tables import EMPTY, Entry, Line, Table

_CACHED = "from the cache, as an earlier run measured it"


def points_table(results: Results, point_heading: str, metrics: Mapping[str, str]) -> Table:
    """Rate, quality and times of every encode. `metrics` are the figures' names, by heading."""
    lines = []
    for point in results.points:
        result = point.result
        psnrs = map(result.total.quality.get, metrics.values())
        texts = [
            str(point.point),
            f"{result.kbps:.2f}",
            *(EMPTY if psnr is None else f"{psnr:.3f}" for psnr in psnrs),
        ]
        times = [
            Entry(f"{seconds:.2f}", note=1 if point.from_cache else None)
            if seconds
            else Entry(EMPTY)
            for seconds in (result.encode_seconds, result.decode_seconds)
        ]
        lines.append(Line(f"{point.variant}, {point.sequence}", [*map(Entry, texts), *times]))
    headings = ["Encode", point_heading, "kbps", *metrics, "Enc s", "Dec s"]
    notes = [_CACHED] if any(point.from_cache for point in results.points) else []
    if any(point.reused_from for point in results.points):
        notes = ["from the cache or the reused anchor, as an earlier run measured it"]
    circumstances, variants = Circumstances(results), list(results.variants)
    caption = f"Rate, quality and CPU time of each encode{circumstances.setting(variants)}"
    remarks = circumstances.origins(variants, has_times=True)
    return Table("Rate points", headings, lines, notes, remarks=remarks, caption=caption)
