"""Encodes made-up clips in VVC, and holds the result against up to three decoders."""

import os
import random
import subprocess
import tempfile
from pathlib import Path

from helpers.clips import digests
from helpers.coding import KINDS, made_up_clip, settings_of
from helpers.vvenc import ffmpeg_frames, hash_count, samples_of
from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.registry import own_codec
from viewlab.codecs.streams import decode
from viewlab.settings.tools import tools_in
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence

VTM_DECODER = os.environ.get("VIEWLAB_VTM_DECODER")

CONDITIONS = ("jvet-random-access", "jvet-low-delay", "jvet-low-delay-p", "jvet-all-intra")
SWITCHES = [
    tool
    for tool in tools_in("vvc")
    if not tool.codecs["vvc"].is_fixed and tool.kind != "research" and tool.name != "latitude_qp"
]

_MOST_SAMPLES = 50_000  # in a clip


def vvc_settings(condition="jvet-random-access", **values):
    return settings_of(condition, **{"preset": "fast"} | values)


def without_chroma(sequence):
    frames = [Frame(frame.planes[:1], frame.bit_depth) for frame in sequence.frames()]
    return Sequence.from_frames(frames, 25)


def encode_vvc(sequence, settings, *, threads=1, **facts):
    """The stream of one pass, and its coded pictures in display order."""
    source = EncoderInput(sequence, **facts)
    pictures = list(own_codec(settings).pictures(source, threads=threads))
    stream = b"".join(picture.data for picture in pictures)
    return stream, sorted(pictures, key=lambda picture: picture.index)


def vtm_samples(stream):
    """What VTM's decoder writes. It fails for a wrong hash."""
    with tempfile.TemporaryDirectory() as folder:
        coded, decoded = Path(folder, "in.vvc"), Path(folder, "out.yuv")
        coded.write_bytes(stream)
        words = [VTM_DECODER, "-b", coded, "-o", decoded, "-d", "0"]
        run = subprocess.run(words, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        return decoded.read_bytes()


def assert_all_agree(sequence, settings, **options):
    stream, pictures = encode_vvc(sequence, settings, **options)
    frames = [picture.reconstruction for picture in pictures]
    assert len(frames) == hash_count(stream) == sequence.frame_count
    assert digests(picture.frame for picture in decode(stream)) == digests(frames)
    if settings.tools.is_on("wraparound_mvp"):  # only viewlab has it
        return stream, pictures
    if VTM_DECODER:
        assert vtm_samples(stream) == samples_of(frames)
    if frames[0].bit_depth > 8:  # at 8 bits, FFmpeg misses the MD5s of conformance streams
        assert digests(ffmpeg_frames(stream)) == digests(frames)
    return stream, pictures


def drawn_tools(seed):
    """Each switch at random, and then as its needs demand."""
    draw = random.Random(f"tools {seed}")
    on = {tool.name: draw.random() < (0.6 if tool.default else 0.4) for tool in SWITCHES}
    for tool in SWITCHES:
        for need in tool.needs:
            if on[tool.name]:
                on[need.key.removeprefix("tools.")] = need.value
    return on


def drawn_qp(seed):
    """Any 64 seeds in a row have every QP."""
    return (27 + 23 * seed) % 64


def drawn_case(seed, **fixed_tools):
    """A clip and its settings. The conditions take turns, every fifth with its own tools."""
    draw = random.Random(seed)
    tools = (drawn_tools(seed) if seed % 5 else {}) | fixed_tools
    ctu_size = draw.choice((32, 64, 128, 128))
    least_width = ctu_size + 8 if tools.get("wraparound_mc") else 2
    size, count = None, draw.choice((1, 2, 3, 5, 5, 9, 9, 19, 33))
    while size is None or count * size[0] * size[1] > _MOST_SAMPLES:
        size = draw.randrange(least_width, 282, 2), draw.randrange(2, 150, 2)
    condition = CONDITIONS[(seed + seed // 64) % len(CONDITIONS)]
    rare = {
        "bit_depth": 8,
        "merge_candidates": draw.randint(1 + tools.get("gpm", True), 5),
        "cb_qp_offset": draw.choice((-12, 5)),
        "cr_qp_offset": draw.choice((12, -3)),
        "qp_group_size": draw.choice((8, 16, 32)),
        "refresh": "idr",
        "intra_period": draw.randint(1, 12),
        "vvc.affine_amvr": condition != "jvet-random-access",
        "vvc.tc_offsets": [draw.randint(-12, 12) for _ in range(3)],
        "vvc.chroma_qp_table": [[9, 9], [20, 30], [40, 30]],
        "search.vvc.intra_tree_depth": draw.randrange(4),
        "search.vvc.inter_tree_depth": draw.randrange(4),
    }
    settings = settings_of(
        condition,
        preset=draw.choice(("fast", "fast", "reference", "reference", "thorough")),
        qp=drawn_qp(seed),
        ctu_size=ctu_size,
        tools=tools,
        **{key: value for key, value in rare.items() if draw.random() < 0.2},
    )
    clip = made_up_clip(draw.choice(("scene", *KINDS)), *size, count, draw.choice((8, 10)), seed)
    return without_chroma(clip) if draw.random() < 0.1 else clip, settings
