"""Rate-quality curves, and reading them from CSV files and from encoders' logs."""

import glob
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from viewlab.arguments import check_fields
from viewlab.errors import InputError, parse_errors
from viewlab.files import PathArgument, file_errors
from viewlab.metrics.curve_table import read_points
from viewlab.metrics.encoder_logs import Summary, is_encoder_log, read_summaries
from viewlab.plain_text import read_text

_LOG_SUFFIXES = (".log", ".txt", ".out")


@dataclass(frozen=True)
class Curve:
    """Rate and quality at each point, in any order. Messages call the curve by its `name`."""

    rates: Sequence[float]
    qualities: Sequence[float]
    name: str = ""
    metric: str | None = None

    def __post_init__(self) -> None:
        check_fields(self)


def read_curve(path: PathArgument) -> Curve:
    """Read a CSV file's rates, in kbps, and qualities, or the summaries in HM or VTM logs.

    Logs are one file, a folder's .log, .txt and .out files, or those that a pattern matches.
    """
    if logs := _several_files(Path(path)):
        return _log_curve(path, [of for log in logs for of in _summaries(log, read_text(log))])
    text = read_text(path)
    return (
        _log_curve(path, _summaries(path, text)) if is_encoder_log(text) else _csv_curve(path, text)
    )


def _several_files(path: Path) -> list[Path]:
    """Empty if the path names a single file."""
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


def _summaries(path: PathArgument, text: str) -> list[Summary]:
    if not is_encoder_log(text):
        raise InputError(f"{path}: not the log of an HM or VTM encoder, or an unfinished one")
    with parse_errors(path):
        return read_summaries(text)


def _log_curve(path: PathArgument, summaries: list[Summary]) -> Curve:
    rates, psnrs = zip(*summaries, strict=True)
    return Curve(list(rates), list(psnrs), str(path), "PSNR")


def _csv_curve(path: PathArgument, text: str) -> Curve:
    with parse_errors(path):
        rates, qualities, metric = read_points(text)
    return Curve(rates, qualities, str(path), metric)
