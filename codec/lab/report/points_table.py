"""Lays out the figures of every encode."""

from viewlab.results.figures import COMPENSATED_PSNR, END_TO_END_WS_PSNR
from viewlab.results.model import Results
from viewlab.results.tables import COMPENSATED, EMPTY, ORIGINAL, Entry, Line, Table
from viewlab.results.variant_traits import compensates, is_hybrid
from viewlab.settings.rate_points import POINT_HEADINGS

_CACHED = "from the cache, as an earlier run measured it"


def point_heading(results: Results) -> str:
    return "Side kbps" if is_hybrid(results.variants) else POINT_HEADINGS[results.point_kind]


def points_table(results: Results) -> Table:
    """Rate, quality and times of every encode."""
    metrics = {"Y dB": "psnr_y", "U dB": "psnr_u", "V dB": "psnr_v"}
    if any(point.result.coding_format for point in results.points):
        metrics["E2E WS Y dB"] = END_TO_END_WS_PSNR
    if compensates(results.variants):
        del metrics["Y dB"]
        luma = {f"Y dB, {ORIGINAL}": "psnr_y", f"Y dB, {COMPENSATED}": COMPENSATED_PSNR}
        metrics = luma | metrics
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
            for seconds in (result.encode_seconds, result.decode_seconds)
        ]
        lines.append(Line(f"{point.variant}, {point.sequence}", [*map(Entry, texts), *times]))
    headings = ["Encode", point_heading(results), "kbps", *metrics, "Enc s", "Dec s"]
    notes = [_CACHED] if any(point.from_cache for point in results.points) else []
    return Table("Rate points", headings, lines, notes)
