"""Pictures whose motion is laid out by hand."""

from collections import defaultdict

import numpy as np

from viewlab.codecs.hevc.syntax.research_tools import ResearchTools
from viewlab.kernels.common.picture import Picture, Reference
from viewlab.kernels.hevc.coding import MotionProbe, PictureState

WIDTH, HEIGHT = 256, 128


def picture(poc, layer=0, temporal_id=0, is_random_access=False):
    return Picture(WIDTH, HEIGHT, False, poc, layer, temporal_id, is_random_access)


def depth_picture(values):
    depth = picture(0)
    depth.load([np.broadcast_to(values, (HEIGHT, WIDTH)).astype(np.uint8)])
    return depth


def probe(own, list0, list1=(), *, tools=None, links=None, **header):
    """Whatever is not given is zero or off. Another layer's picture is a long-term reference."""
    values = {"disparity": "nbdv", "wraparound_offset": 0} | (tools or {})
    parameters = defaultdict(int, log2_ctu_size=6, log2_min_cu_size=3, log2_parallel_merge_level=2)
    parameters["disparity_source"] = ResearchTools(disparity=values["disparity"]).disparity_source()
    parameters["wraparound_offset"] = values["wraparound_offset"]
    state = PictureState(own, parameters, tools=[name for name in values if values[name] is True])
    state.link_layers(**links or {})
    header = defaultdict(int, {"slice_type": 0 if list1 else 1, "max_num_merge_cand": 5} | header)
    lists = [
        [Reference(other, other.layer != own.layer) for other in entries]
        for entries in (list0, list1)
    ]
    return MotionProbe(state, header, lists)


def forward(reference, x, y):
    """Motion in list 0 alone."""
    return (reference, x, y), None
