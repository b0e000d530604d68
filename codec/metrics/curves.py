"""Rate-quality curves, and reading them from CSV files and from encoders' logs."""

import glob
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from viewlab.metrics.curve_table import read_points
from viewlab.metrics.encoder_logs import is_encoder_log, read_encodes
from viewlab.metrics.log_points import LOGGED_RATE, LoggedPoint, logged_point
from viewlab.metrics.quality_columns import is_weighted, metric_of
from viewlab.metrics.rate_columns import KBPS, rate_columns
from viewlab.support.arguments import check_fields
from viewlab.support.csv_text import bare_title
from viewlab.support.errors import InputError, parse_errors
from viewlab.support.files import file_errors
from viewlab.support.pipes import PathArgument
from viewlab.support.plain_text import read_text

_LOG_SUFFIXES = (".log", ".txt", ".out")


@dataclass(frozen=True)
class Reading:
    """What the file of a curve says beside its points.

    `column` is the title of the qualities, and `columns` has all that could have been chosen.
    `material` says what a log's encoder was given, such as the number of pictures. The rates
    are in `rate_unit`, whatever the unit of their `rate_column`, which is one of `rate_columns`.
    """

    column: str = ""
    columns: Sequence[str] = ()
    material: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    rate_unit: str | None = None
    rate_column: str = ""
    rate_columns: Sequence[str] = ()


@dataclass(frozen=True)
class Curve:
    """Rate and quality at each point, in any order. Messages call the curve by its `name`."""

    rates: Sequence[float]
    qualities: Sequence[float]
    name: str = ""
    metric: str | None = None
    reading: Reading = field(default=Reading(), init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def rate_unit(self) -> str | None:
        """The unit of the `rates`, such as `kbps`, `bpp` or `bits`, if they come from a file."""
        return self.reading.rate_unit


def read_curve(path: PathArgument, quality: str | None = None, rate: str | None = None) -> Curve:
    """Read a CSV file's rates and qualities, or the summaries in encoders' logs.

    Logs are one file, a folder's .log, .txt and .out files, or those that a pattern matches.
    `quality` is the title of the column to read; by default it is luma PSNR, if there is such.
    `psnr_yuv` is the 6:1:1 mean of the planes' PSNRs. `rate` is the title or the unit of the rates'
    column. Rates over time become kbps, sizes become bits, and bits per pixel stay.
    """
    for name, title in {"quality": quality, "rate": rate}.items():
        if title is not None and not bare_title(title):
            raise InputError(f"{name}: {title!r} is not the title of a column")
    if logs := _several_files(Path(path)):
        return _log_curve(path, ((log, read_text(log)) for log in logs), quality, rate)
    if is_encoder_log(text := read_text(path)):
        return _log_curve(path, [(path, text)], quality, rate)
    with parse_errors(path):
        table = read_points(text, quality, rate)
    warnings = []
    if is_weighted(quality) and not is_weighted(table.column):
        warnings.append(
            f"{path}: lacks the PSNRs of Y, U and V, so {table.column!r} is taken for their 6:1:1 "
            "mean; under that title, HM and its like print another formula"
        )
    reading = Reading(
        table.column, table.columns, {}, warnings, table.unit, table.rate_column, table.rate_columns
    )
    return _curve(path, table.rates, table.qualities, quality, reading)


def differences(first: Mapping[str, str], second: Mapping[str, str]) -> list[str]:
    """In words, where two descriptions of material both speak and disagree."""
    return [
        f"{key} ({value} and {second[key]})"
        for key, value in first.items()
        if second.get(key, value) != value
    ]


def _several_files(path: Path) -> list[Path]:
    """The files that a path stands for. The list is empty if it names a single file."""
    with file_errors(path):
        if path.is_dir():
            found = [file for file in path.iterdir() if file.suffix.lower() in _LOG_SUFFIXES]
            lack = f"holds no {', '.join(_LOG_SUFFIXES)} file"
        elif not path.exists() and re.search(r"[*?[]", str(path)):
            found, lack = list(map(Path, glob.glob(str(path)))), "matches no file"  # noqa: PTH207
        else:
            return []
    if not found:
        raise InputError(f"{path}: {lack}")
    return sorted(found)


def _log_curve(
    path: PathArgument,
    logs: Iterable[tuple[PathArgument, str]],
    quality: str | None,
    rate: str | None,
) -> Curve:
    if not rate_columns([LOGGED_RATE], rate):
        raise InputError(f"{path}: encoders' logs give their rate in {KBPS}, not as {rate!r}")
    points: list[LoggedPoint] = []
    for log, text in logs:
        if not is_encoder_log(text):
            raise InputError(f"{log}: not a log of HM, HTM, VTM or VVenC, or an unfinished one")
        with parse_errors(log):
            for encode in read_encodes(text):
                points.append(logged_point(encode, quality))
                if found := differences(points[0].material, points[-1].material):
                    raise ValueError(
                        f"the encode that starts at line {encode.line} differs from the first in "
                        f"its {found[0]}; it is unfinished, or of another curve"
                    )
    first, material = points[0], dict(points[0].material)
    warnings = list(dict.fromkeys(text for point in points for text in point.warnings))
    # Scripts may copy the source under a name for each encode, so other names are no error.
    match list(dict.fromkeys(point.input for point in points if point.input)):
        case [only]:
            material["input file"] = only
        case [one, other, *_]:
            warnings.append(f"its encodes have different input files, such as {one} and {other}")
    warnings = [f"{path}: {of}" for of in warnings]
    reading = Reading(first.column, first.columns, material, warnings, KBPS, LOGGED_RATE)
    return _curve(path, [of.kbps for of in points], [of.quality for of in points], quality, reading)


def _curve(
    path: PathArgument,
    rates: list[float],
    qualities: list[float],
    wanted: str | None,
    reading: Reading,
) -> Curve:
    curve = Curve(rates, qualities, str(path), metric_of(wanted or reading.column))
    object.__setattr__(curve, "reading", reading)
    return curve
