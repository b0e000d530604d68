"""Finds the file of one rate point by a pattern of `encoder.files`."""

import glob
from fractions import Fraction
from pathlib import Path

from viewlab.results.model import SequenceInfo
from viewlab.settings.encoder import PLACEHOLDER
from viewlab.settings.rate_points import RatePoint
from viewlab.support.errors import InputError, first_few

_MAX_LISTED = 3


class MissingFileError(InputError):
    """No file has the name that a pattern gives."""


def find_file(pattern: str, sequence: SequenceInfo, point: RatePoint) -> Path:
    """The one file that a pattern names. Only its own `*` is a wildcard, never a name's."""
    values: dict[str, object] = {
        "sequence": sequence.name,
        "class": sequence.sequence_class,
        "width": sequence.width,
        "height": sequence.height,
        "fps": round(Fraction(sequence.fps)),
    }
    values = {name: of for name, of in values.items() if of} | {"qp": point, "kbps": point}
    for name in PLACEHOLDER.findall(pattern):
        if name not in values:
            raise InputError(f"{pattern}: {sequence.name} has no descriptor that gives its {name}")
    parts = [PLACEHOLDER.sub(lambda of: str(values[of[1]]), part) for part in pattern.split("*")]
    name = "*".join(parts)
    # Path.glob takes no absolute pattern.
    found = [] if "\0" in name else sorted(glob.glob("*".join(map(glob.escape, parts))))  # noqa: PTH207
    if not (files := [path for path in map(Path, found) if path.is_file()]):
        raise MissingFileError(f"{name}: no such file")
    if len(files) > 1:
        listed = first_few([path.name for path in files], _MAX_LISTED)
        raise InputError(f"{name}: could be any of {listed}")
    if not files[0].stat().st_size:
        raise InputError(f"{files[0]}: the file is empty")
    return files[0]
