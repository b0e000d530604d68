"""What the fuzzer's suites share. Each numbers its own runs."""

import random
import zlib


class Suite:
    """Each target is a method that returns a checksum of what was read, or raises."""

    shares: dict[str, int]  # of the runs, in percent, by target
    suffix: str

    def __init__(self, scratch):
        self._scratch = scratch
        self.tools_met = set()

    def pick(self, number):
        """The target of a run, and its source of chance."""
        draw = random.Random(number)
        return getattr(self, draw.choices(list(self.shares), self.shares.values())[0]), draw

    def _note_tools(self, picture):
        self.tools_met.update(tool for tool, blocks in picture.tool_blocks.items() if len(blocks))
        return picture

    def _saved(self, data, suffix=None):
        """As a file, so that the input of a run that crashes is there to look at."""
        path = self._scratch / f"input{suffix or self.suffix}"
        path.write_bytes(data)
        return path

    def _output(self, name):
        return self._scratch / "output" / name


def checksum(pictures):
    value = 0
    for picture in pictures:
        for plane in picture.frame.planes:
            value = zlib.crc32(plane.tobytes(), value)
    return value
