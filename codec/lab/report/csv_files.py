"""Writes points.csv, bdrate.csv and times.csv."""

from collections.abc import Iterator
from pathlib import Path

from viewlab.results.model import Results, Row, TimeSpread
from viewlab.studies.registry import evaluate
from viewlab.support.csv_text import write_csv
from viewlab.video.layer_names import ALL_LAYERS


def write_points(results: Results, path: Path) -> None:
    rows: list[dict[str, object]] = []
    metrics = dict.fromkeys(["psnr_y", "psnr_u", "psnr_v"])
    evaluation = evaluate(results.variants, results.points)
    for point in [*results.points, *results.repeated_points]:
        for name in [*point.result.layers, ALL_LAYERS]:
            layer = point.result.layer(name)
            figures = dict(layer.quality)
            for further in evaluation.figures:
                figures |= further(point.result, name)
            metrics |= dict.fromkeys(figures)
            rows.append(
                {
                    "variant": point.variant,
                    "sequence": point.sequence,
                    "point": point.point,
                    "layer": name,
                    "kbps": layer.kbps,
                    **figures,
                    "encode_seconds": _seconds(point.result.encode_seconds),
                    "decode_seconds": _seconds(point.result.decode_seconds),
                    "from_cache": int(point.from_cache),
                    "stream": point.layer_streams.get(name, point.stream),
                    "repeat": point.repeat,
                    "log": point.log,
                }
            )
    columns = ["variant", "sequence", "point", "layer", "kbps", *metrics]
    columns += ["encode_seconds", "decode_seconds", "from_cache", "stream", "repeat", "log"]
    write_csv(path, columns, ([row.get(column) for column in columns] for row in rows))


def write_bd_rates(results: Results, path: Path) -> None:
    write_csv(
        path,
        ["variant", "sequence", "measure", "bd_rate", "note", "low", "high"],
        (
            [variant, row.name, measure, cell.bd_rate, cell.note, cell.low, cell.high]
            for variant, row in _rows(results)
            for measure, cell in row.cells.items()
        ),
    )


def write_times(results: Results, path: Path) -> None:
    def bounds(spread: TimeSpread | None) -> list[float | None]:
        return [spread.low, spread.high] if spread else [None, None]

    columns = ["variant", "sequence", "encode_time", "decode_time"]
    write_csv(
        path,
        [*columns, "encode_low", "encode_high", "decode_low", "decode_high"],
        (
            [
                *(variant, row.name, row.encode_time, row.decode_time),
                *bounds(row.encode_spread),
                *bounds(row.decode_spread),
            ]
            for variant, row in _rows(results)
        ),
    )


def _seconds(seconds: float) -> float | None:
    return round(seconds, 4) if seconds else None


def _rows(results: Results) -> Iterator[tuple[str, Row]]:
    for variant, rows in results.comparisons.items():
        yield from ((variant, row) for row in rows if row.kind != "class")
