"""Small encodes in each of the three codecs, for the tests of learned tools."""

import textwrap

import numpy as np
import pytest
import yaml

import viewlab

CONDITIONS = {"hevc": "random-access", "3d-hevc": "3d-hevc", "vvc": "jvet-random-access"}

in_each_codec = pytest.mark.parametrize("codec", CONDITIONS)


def scene(folder, codec, size="104x72", frames=5):
    """A descriptor. The usual size is no whole number of CTUs."""
    views = {"name": "courtyard", "positions": [0, 1], "depth": True}
    keys = {"scene": views if codec == "3d-hevc" else "courtyard", "size": size, "frames": frames}
    (path := folder / "scene.yaml").write_text(yaml.safe_dump(keys | {"fps": 30}))
    return path


def encode(folder, codec, settings=None, *, name="out.bin", size="104x72", frames=5, **options):
    """Returns the stream's path and the figures."""
    options = {"condition": CONDITIONS[codec], "qp": 30} | options
    settings = {"preset": "fast"} | (settings or {})
    source = scene(folder, codec, size, frames)
    return folder / name, viewlab.encode(source, folder / name, settings=settings, **options)


def tool_file(folder, text, name="tools.py"):
    (path := folder / name).write_text(f"import numpy as np, viewlab\n{textwrap.dedent(text)}")
    return path


def pictures_in(path):
    """An .npz file's arrays, by layer and index, and then by name."""
    pictures = {}
    with np.load(path) as file:
        for name in (name for name in file if "/" in name):
            layer, index, own = name.split("/", 2)
            pictures.setdefault((layer, int(index)), {})[own] = file[name]
    return pictures


def recorded_splits(path):
    splits = np.concatenate([of["splits"] for of in pictures_in(path).values()])
    return splits[~splits["is_forced"]]
