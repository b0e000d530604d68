"""Describes the sequences of an experiment that has only logs, and so needs no pictures."""

from contextlib import suppress
from pathlib import Path

from viewlab.results.model import SequenceInfo
from viewlab.support.errors import InputError
from viewlab.support.validation import validate
from viewlab.support.yaml_text import read_yaml
from viewlab.video.descriptor import Descriptor
from viewlab.video.lookup import DESCRIPTOR_SUFFIXES, locate, short_name
from viewlab.video.readers import VIDEO_SUFFIXES


def unread_sequence(spec: str, folder: Path, frames: int | None) -> SequenceInfo:
    """What a descriptor says, if there is one. The rest is 0, for the logs to fill in.

    A descriptor's length is not taken, since a test may code a part, or every eighth picture.
    """
    suffix = Path(spec).suffix.lower()
    name, path = short_name(Path(spec)) if suffix in VIDEO_SUFFIXES else spec, None
    if suffix in DESCRIPTOR_SUFFIXES:
        path = locate(spec, folder)
    else:
        with suppress(InputError):
            name = short_name(path := locate(spec, folder))
    if path is None or path.suffix.lower() not in DESCRIPTOR_SUFFIXES:
        return SequenceInfo(name, None, 0, 0, "0", 0, frames or 0, "")
    own = validate(Descriptor, read_yaml(path), str(path))
    return SequenceInfo(
        own.name or path.stem,
        own.sequence_class,
        *(own.size or (0, 0)),
        str(own.fps / own.step if own.fps else 0),
        own.bit_depth or 0,
        frames or 0,
        "",
    )
