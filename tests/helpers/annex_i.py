"""Seeded cases for 3D-HEVC's encoder, and HTM's decoder as their judge.

`PYTHONPATH=tests python -m helpers.annex_i FOLDER` stores some streams with HTM's hashes.
"""

import csv
import hashlib
import os
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from helpers.coding import encode, settings_of
from viewlab.codecs.streams import decode
from viewlab.settings.tools import tools_in
from viewlab.video.clip import MemoryClip
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence, open_sequence
from viewlab.video.view import CameraTrack, View

HTM_DECODER = os.environ.get("VIEWLAB_HTM_DECODER")
STANDARD_TOOLS = [tool.name for tool in tools_in("3d-hevc") if tool.default is True]
STORED_SEEDS = (0, 2, 4, 6, 7, 8, 9, 10, 11, 14, 22, 23, 30, 31, 32, 34, 35, 154)  # short streams
# HTM miscounts the CTUs of a row unless both sides or neither are a multiple of their size.
SIZES = ((64, 64), (128, 64), (72, 40), (136, 72), (104, 56), (90, 50), (200, 104))


@cache
def scene(width, height):
    """The built-in scene's three views, held in memory."""
    views = open_sequence("courtyard-3view", size=(width, height)).first(10).views
    return Sequence("scene", tuple(changed(view) for view in views))


def changed(view, texture=None, depth=None):
    """A view whose frames have gone through these functions."""
    clips = (
        MemoryClip(
            "scene", list(map(change or (lambda frame: frame), clip.frames())), clip.format.fps
        )
        for clip, change in ((view.texture, texture), (view.depth, depth))
    )
    return View(*clips, view.camera)


def drawn_sequence(draw):
    """The scene, perhaps with unequal cameras, coarse or noisy depth, or a changing depth range."""
    sequence = scene(*draw.choice(SIZES)).first(draw.choice((3, 5, 9, 10)))
    noise = np.random.default_rng(draw.getrandbits(32))
    step, grain, has_track = (
        draw.choice((1, 1, 8, 40)),
        draw.choice((0, 0, 30)),
        draw.random() < 0.3,
    )

    def depth(frame):
        plane = frame.planes[0] // step * step + noise.integers(0, grain + 1, frame.planes[0].shape)
        return Frame([plane.clip(0, 255).astype(np.uint8)])

    def view_at(position, view):
        gain = 1 - position * draw.choice((0, 0.1))
        view = changed(
            view, lambda of: Frame([(p * gain).astype(np.uint8) for p in of.planes]), depth
        )
        if has_track:
            first = view.camera_at(0)
            cameras = (
                first.model_copy(update={"z_near": first.z_near * (1 - index / 20)})
                for index in range(sequence.frame_count)
            )
            view = replace(view, camera=CameraTrack(Path("cameras"), tuple(cameras)))
        return view

    return Sequence("drawn", tuple(view_at(*each) for each in enumerate(sequence.views)))


def drawn_case(seed):
    """A sequence, and settings with any of the standard's tools."""
    draw = random.Random(seed)
    chance = draw.choice((0.5, 0.8, 1))
    tools = {name: draw.random() < chance for name in STANDARD_TOOLS}
    # HTM's decoder refines disparities only if depth-based partitions are on too. It cannot
    # rebuild its own encoder's pictures otherwise.
    tools["depth_partitions"] |= tools["depth_refinement"]
    values = {
        "encoder.codec": "3d-hevc",
        "qp": draw.choice((12, 20, 25, 30, 35, 45)),
        "preset": draw.choice(("reference", "reference", "fast")),
        "multiview": {"views": draw.choice((2, 3)), "depth": draw.random() < 0.9},
        "intra_period": draw.choice((8, 24)),
        "merge_candidates": draw.choice((5, 5, 5, 1, 3)),
        "tools": tools | {"adaptive_qp": draw.random() < 0.15},
    }
    condition = draw.choice((*["3d-hevc"] * 5, "low-delay", "low-delay-p", "all-intra"))
    if condition == "all-intra":
        del values["intra_period"]
    return drawn_sequence(draw), settings_of(condition, **values)


def layer_md5s(frames):
    """By layer, the MD5 of its frames in turn, from pairs of a layer and a frame."""
    md5s = defaultdict(hashlib.md5)
    for layer, frame in frames:
        for plane in frame.planes:
            md5s[layer].update(plane.tobytes())
    return {layer: md5.hexdigest() for layer, md5 in md5s.items()}


def decoded_md5s(stream):
    return layer_md5s((picture.layer, picture.frame) for picture in decode(stream))


def htm_md5s(stream, pictures):
    """The MD5 of each layer that HTM's decoder writes, for our coded pictures."""
    layers = dict.fromkeys(picture.layer for picture in pictures)
    frame_count = len(pictures) // len(layers)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "in.bit").write_bytes(stream)
        arguments = [HTM_DECODER, "-b", "in.bit", "-o", "out.yuv"]
        run = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, check=False)
        assert run.returncode == 0, run.stdout[-400:] + run.stderr
        assert "ERROR" not in run.stdout
        md5s = {}
        for index, layer in enumerate(layers):
            frames = np.fromfile(folder / f"out_{index}.yuv", np.uint8).reshape(frame_count, -1)
            # HTM writes depth with grey chroma.
            length = frames.shape[1] * (2 if layer.startswith("depth") else 3) // 3
            md5s[layer] = hashlib.md5(frames[:, :length].tobytes()).hexdigest()
        return md5s


def listed_md5s(folder):
    """By file and layer, the MD5s in a folder's `expected.csv`."""
    listed = defaultdict(dict)
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        listed[row["file"]][row["layer"]] = row["md5"]
    return listed


def store(folder):
    folder.mkdir(parents=True, exist_ok=True)
    lines = ["file,layer,md5"]
    for seed in STORED_SEEDS:
        stream, pictures = encode(*drawn_case(seed))
        (folder / (name := f"seed{seed:02}.hevc")).write_bytes(stream)
        md5s = htm_md5s(stream, pictures)
        lines += [f"{name},{layer},{md5}" for layer, md5 in md5s.items()]
    (folder / "expected.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    store(Path(sys.argv[1]))
