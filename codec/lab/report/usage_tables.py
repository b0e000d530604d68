"""Lays out how much each tool was used."""

from statistics import fmean

from viewlab.results.model import Results
from viewlab.results.tables import EMPTY, Entry, Line, Table


def tool_usage(results: Results) -> dict[str, dict[str, float]]:
    """By tool and variant, the share of luma samples, as a mean over the variant's encodes."""
    shares: dict[str, dict[str, list[float]]] = {}
    for point in results.points:
        for tool, share in point.result.tool_usage.items():
            shares.setdefault(tool, {}).setdefault(point.variant, []).append(share)
    return {
        tool: {variant: fmean(values) for variant, values in by_variant.items()}
        for tool, by_variant in shares.items()
    }


def tool_usage_table(results: Results) -> Table | None:
    usage = tool_usage(results)
    lines = [
        Line(name, [Entry(f"{of[name]:.1%}" if name in of else EMPTY) for of in usage.values()])
        for name in results.variants
    ]
    return Table("Tool usage, as shares of luma", ["Variant", *usage], lines) if usage else None
