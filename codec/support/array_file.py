"""Writes a NumPy `.npz` file array by array, so that none has to wait in memory."""

import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from viewlab.support.files import atomic_output, file_errors
from viewlab.support.pipes import PathArgument, output_name


class ArrayFile:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._name = archive, name

    def add(self, arrays: Mapping[str, ArrayLike], folder: str = "") -> None:
        for name, array in arrays.items():
            # A member without a date of its own gives the same bytes at any time.
            member = zipfile.ZipInfo(f"{folder}{name}.npy")
            with (
                file_errors(self._name, "write"),
                self._archive.open(member, "w", force_zip64=True) as file,
            ):
                np.lib.format.write_array(file, np.asarray(array), allow_pickle=False)


@contextmanager
def array_file(path: PathArgument, format: str, version: int) -> Iterator[ArrayFile]:
    """A file that names its format, and that takes its name only if the block succeeds."""
    with atomic_output(path) as file, zipfile.ZipFile(file, "w") as archive:
        arrays = ArrayFile(archive, output_name(path))
        arrays.add({"format": format, "format_version": version})
        yield arrays
