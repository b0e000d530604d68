"""Tasks with files, for Dask workers to import."""

import os
from dataclasses import dataclass


@dataclass
class Reverse:
    expected_cost: float
    needed_files = ("in/text",)

    @property
    def files(self):
        return [f"out/{self.expected_cost}"]

    def run(self, folder):
        (folder / "out").mkdir()
        (folder / self.files[0]).write_text((folder / "in/text").read_text()[::-1])
        return folder


class Fault(Reverse):
    def run(self, folder):
        raise KeyError("oops")


class Killer(Reverse):
    def run(self, folder):
        os._exit(1)
