"""Draws settings from the ends of their ranges, and pictures that are hard or trivial to code."""

from fractions import Fraction
from typing import Literal, get_args, get_origin

import numpy as np

from viewlab.video.clip import MemoryClip
from viewlab.video.frame import Frame, chroma_shape, sample_type
from viewlab.video.sequence import Sequence
from viewlab.video.view import Camera, View

PATTERNS = ("black", "white", "flashes", "checkerboard", "noise", "speckle")


def ends(section, name):
    """A setting's choices, or its least and greatest value. Empty if the schema gives neither."""
    field = section.model_fields[name]
    if field.annotation is bool:
        return [False, True]
    for kind in (field.annotation, *get_args(field.annotation)):
        if get_origin(kind) is Literal:
            return list(get_args(kind))
    limits = (getattr(rule, end, None) for end in ("ge", "le") for rule in field.metadata)
    return [limit for limit in limits if limit is not None]


def drawn_ends(draw, section, chance, without=()):
    """Each of the section's bounded settings goes to one of its ends with this chance."""
    choices = {name: ends(section, name) for name in section.model_fields if name not in without}
    return {name: draw.choice(of) for name, of in choices.items() if of and draw.random() < chance}


def pattern_frames(pattern, size, count, bit_depth=8, seed=0, has_chroma=True):
    """`flashes` and `checkerboard` turn into their negatives, the worst case for prediction."""
    random, top = np.random.default_rng(seed), (1 << bit_depth) - 1
    width, height = size
    shapes = [(height, width), *[chroma_shape(height, width)] * 2 * has_chroma]

    def plane(shape, index):
        samples = {
            "black": 0,
            "white": top,
            "flashes": index % 2 * top,
            "checkerboard": (np.indices(shape).sum(axis=0) + index) % 2 * top,
            "noise": random.integers(0, top + 1, shape),
            "speckle": random.integers(0, 2, shape) * top,
        }
        return np.full(shape, samples[pattern], sample_type(bit_depth))

    return [Frame([plane(shape, index) for shape in shapes], bit_depth) for index in range(count)]


def pattern_views(draw, view_count, size, count, bit_depth=8, has_chroma=True):
    """Unrelated patterns for each texture and depth map, seen by near or very distant cameras."""

    def clip(bit_depth, has_chroma):
        pattern, seed = draw.choice(PATTERNS), draw.randrange(100)
        frames = pattern_frames(pattern, size, count, bit_depth, seed, has_chroma)
        return MemoryClip(pattern, frames, Fraction(25))

    focal, depth_bits = draw.choice([1, 8, 500]), draw.choice([8, 10])
    views = (
        View(
            clip(bit_depth, has_chroma),
            clip(depth_bits, False),
            Camera(focal=focal, position=(-1) ** view * view, z_near=1, z_far=100),
        )
        for view in range(view_count)
    )
    return Sequence("patterns", tuple(views))
