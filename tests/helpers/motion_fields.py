"""Pictures whose motion is laid out by hand."""

from collections import defaultdict

import numpy as np

from viewlab.kernels.coding.picture import Picture, Reference
from viewlab.kernels.coding.probe import MotionProbe
from viewlab.kernels.coding.state import PictureState

WIDTH, HEIGHT = 256, 128
DISPARITY_METHODS = {"zero": 0, "global": 1, "nbdv": 2, "depth": 3}


def picture(poc, layer=0, temporal_id=0, is_random_access=False):
    return Picture(WIDTH, HEIGHT, False, poc, layer, temporal_id, is_random_access)


def depth_picture(values):
    depth = picture(0)
    depth.load([np.broadcast_to(values, (HEIGHT, WIDTH)).astype(np.uint8)])
    return depth


def probe(own, list0, list1=(), *, tools=None, links=None, **header):
    """Whatever is not given is zero or off. Another layer's picture is a long-term reference."""
    tools = defaultdict(int, tools or {})
    tools["disparity"] = DISPARITY_METHODS[tools["disparity"] or "nbdv"]
    sizes = {"log2_ctu_size": 6, "log2_min_cu_size": 3, "log2_parallel_merge_level": 2}
    state = PictureState(own, defaultdict(int, tools=tools, **sizes))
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
