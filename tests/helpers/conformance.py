"""VVC's conformance streams, and the MD5 of their output as the suite publishes it."""

import csv
import hashlib
import os
from pathlib import Path

import viewlab

RUNS_ALL = os.environ.get("VIEWLAB_CONFORMANCE") == "all"


def listed_streams():
    """The rows of vvc/expected.csv in VIEWLAB_DATA, each with its `path`, by names like ALF_A."""
    for folder in filter(None, os.environ.get("VIEWLAB_DATA", "").split(os.pathsep)):
        if (table := Path(folder, "vvc", "expected.csv")).is_file():
            rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
            return {
                row["file"].rsplit("_", 2)[0]: row | {"path": table.parent / row["file"]}
                for row in rows
            }
    return {}


def output_md5(stream, threads=1):
    """Of the cropped pictures, each at its own size, in 16-bit little-endian above 8 bits."""
    md5 = hashlib.md5()
    for picture in viewlab.decode(stream, threads=threads):
        for plane in picture.frame.planes:
            md5.update(plane.astype(plane.dtype.newbyteorder("<"), order="C", copy=False))
    return md5.hexdigest()
