"""Writes the small, valid files that the fuzzer damages: `python -m fuzz.seeds FOLDER`."""

import io
import logging
import random
import sys
from functools import partial
from pathlib import Path

import av

import viewlab
from fuzz.vvc_drawn import drawn_stream
from helpers.annex_i import drawn_case, scene
from helpers.coding import encode, made_up_clip, settings_of
from helpers.foreign_streams import x265_stream
from helpers.hybrids import as_sequence, panning_pairs
from helpers.views import made_up_views
from helpers.vvc_coding import encode_vvc, vvc_settings
from helpers.vvc_headers import joined
from viewlab.settings.tools import tools_in
from viewlab.video.sphere.names import NamedProjection
from viewlab.video.writers import open_writer

_SWITCHES = [tool for tool in tools_in("hevc") if tool.kind == "research" and tool.default is False]
_MOTION = {f"tools.{tool.name}": True for tool in _SWITCHES if tool.layers == "all"}
_ALL = {f"tools.{tool.name}": True for tool in _SWITCHES}
_NO_NBDV = _ALL | {"tools.ddv": False, "tools.depth_refinement": False}

# By name: the number of views, the condition and its settings.
_OWN = {
    "plain": (1, "random-access", {}),
    "ten-bit": (1, "low-delay", {"bit_depth": 10, "ctu_size": 16, "tools.adaptive_qp": True}),
    "motion-b": (1, "random-access", _MOTION),
    "motion-p": (1, "low-delay-p", _MOTION | {"ctu_size": 16}),
    "motion-ten-bit": (1, "low-delay", _MOTION | {"bit_depth": 10, "ctu_size": 32}),
    "stereo": (2, "jct3v", {"multiview.depth": False}),
    "nbdv": (2, "jct3v", _ALL),
    "nbdv-low-delay": (2, "low-delay", _ALL | {"ctu_size": 32, "bit_depth": 10}),
    "global": (3, "low-delay-p", _NO_NBDV | {"tools.disparity": "global"}),
    "depth": (
        2,
        "jct3v",
        _NO_NBDV | {"tools.disparity": "depth", "multiview.order": "depth_first"},
    ),
}

# Seeds of `drawn_case` for 3D-HEVC. Between them they use each of its tools.
_3D_CASES = (23, 30, 32, 34, 35)
_3D_RESEARCH = {
    "ddv": {"tools.ddv": True, "ctu_size": 16},
    "depth": {
        "tools.disparity": "depth",
        "tools.depth_refinement": False,
        "multiview.order": "depth_first",
    },
}

# For the parts of the standard that viewlab's encoder does not use.
_X265 = {
    "wavefronts": ("wpp=1:slices=2:ctu=16:hash=2:weightb=1", "yuv420p"),
    "lossless": ("cu-lossless=1:tskip=1:scaling-list=default:constrained-intra=1", "yuv420p10le"),
    "monochrome": ("rect=1:amp=1:hash=3:keyint=2:open-gop=1:repeat-headers=1", "gray"),
    "buffered": (
        "hrd=1:vbv-maxrate=90:vbv-bufsize=90:bitrate=60:aud=1:temporal-layers=2",
        "yuv420p",
    ),
}

_OPTIONAL = dict.fromkeys(("ibc", "bdpcm", "wraparound_mc", "sign_hiding"), True)
# By name: the kind of clip, the condition and its settings.
_OWN_VVC = {
    "random-access": ("scene", "jvet-random-access", {"preset": "reference", "qp": 22}),
    "leading": ("scene", "jvet-random-access", {"intra_period": 2, "ctu_size": 32}),
    "low-delay": ("scene", "jvet-low-delay", {"bit_depth": 8, "ctu_size": 64}),
    "delta-qp": ("scene", "jvet-low-delay-p", {"qp_group_size": 16, "tools.adaptive_qp": True}),
    "screen": (
        "graphics",
        "jvet-random-access",
        {"ctu_size": 32, "tools": _OPTIONAL | {"dependent_quantisation": False}},
    ),
    "wrapped": (
        "scene",
        "jvet-random-access",
        {"ctu_size": 32, "qp": 20, "tools": {"wraparound_mc": True, "wraparound_mvp": True}},
    ),
}
_VVC_SEEDS = 40  # of valid headers, but with noise as slice data


def write_seeds(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, (views, condition, values) in _OWN.items():
        clip = made_up_views(views, 48, 40, 3) if views > 1 else made_up_clip("scene", 88, 72, 4)
        values = {"preset": "fast", "multiview.views": None, "qp": 27} | values
        (folder / f"{name}.hevc").write_bytes(encode(clip, settings_of(condition, **values))[0])
    for seed in _3D_CASES:
        (folder / f"3d-{seed}.hevc").write_bytes(encode(*drawn_case(seed))[0])
    for name, values in _3D_RESEARCH.items():
        stream, _ = encode(scene(72, 40).first(3), settings_of("3d-hevc", qp=25, **values))
        (folder / f"3d-{name}.hevc").write_bytes(stream)
    for name, (options, pixels) in _X265.items():
        stream = x265_stream(options, frames=4, size=(64, 64), pixel_format=pixels)
        (folder / f"{name}.hevc").write_bytes(stream)
    for name, (kind, condition, values) in _OWN_VVC.items():
        settings = vvc_settings(condition, **{"qp": 27} | values)
        named = NamedProjection.usual("gcmp") if name in ("leading", "wrapped") else None
        stream, _ = encode_vvc(made_up_clip(kind, 72, 56, 4), settings, projection=named)
        (folder / f"own-{name}.vvc").write_bytes(stream)
    for seed in range(_VVC_SEEDS):
        draw = random.Random(seed)
        units = drawn_stream(draw, partial(draw.randbytes, 600))
        (folder / f"drawn-{seed}.vvc").write_bytes(joined(units))
    _write_movie(folder / "movie.mp4", x265_stream(frames=2, size=(64, 64)))
    for bit_depth in (8, 10):
        clip = made_up_clip("noise", 6, 4, 3, bit_depth)
        with open_writer(folder / f"{bit_depth}.y4m", clip.format) as writer:
            for frame in clip.frames():
                writer.write(frame)
    for has_detail, size in ((False, (80, 48)), (True, (138, 70))):
        settings = {"right_size": "32x24", "detail": has_detail, "side_kbps": 20}
        pair = as_sequence(panning_pairs(size, 3, noise=9))
        viewlab.hybrid_encode(pair, folder / f"{size[0]}.hybrid", settings={"hybrid": settings})


def _write_movie(path, stream):
    with av.open(io.BytesIO(stream), format="hevc") as source, av.open(str(path), "w") as movie:
        track = movie.add_stream_from_template(source.streams.video[0])
        for index, packet in enumerate(each for each in source.demux() if each.size):
            packet.stream, packet.pts, packet.dts = track, index, index
            movie.mux(packet)


if __name__ == "__main__":
    logging.disable()
    write_seeds(Path(sys.argv[1]))
