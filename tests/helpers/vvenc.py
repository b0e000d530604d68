"""Tiny streams from VVenC, with its presets and options drawn at random."""

import os
import random
import subprocess
import tempfile
from pathlib import Path

import av

from helpers.coding import KINDS, made_up_clip
from helpers.foreign_streams import to_frame
from helpers.vvc_headers import nal_units
from viewlab.codecs.common.picture_hash import DECODED_PICTURE_HASH
from viewlab.codecs.common.sei import read_sei
from viewlab.codecs.vvc.syntax.nal import NalType

VVENC = os.environ.get("VIEWLAB_VVENC")

_MOST_SAMPLES = 40_000  # in a clip, since the slower presets take seconds even for these
_SWITCHES = (
    *("DualITree", "JointCbCr", "MTSImplicit", "MIP", "LMChroma", "MRL", "BDOF", "DMVR", "PROF"),
    *("ALF", "CCALF", "UseNonLinearAlfLuma", "UseNonLinearAlfChroma", "SAO", "SbTMVP", "MTS"),
    *("AffineType", "AllowDisFracMMVD", "ChromaTS", "CabacInitPresent", "EntryPointsPresent"),
    *("HorCollocatedChroma", "VerCollocatedChroma", "AccessUnitDelimiter", "WaveFrontSynchro"),
    *("DisableLoopFilterAcrossTiles", "IDRRefParamList"),
)
# For most tools 0 is off, and the higher levels search less.
_CHOICES = {
    **dict.fromkeys(_SWITCHES, (0, 1)),
    **dict.fromkeys(("Affine", "Geo", "SMVD", "AMVR", "MMVD", "CIIP", "SBT"), (0, 1, 2)),
    **dict.fromkeys(("LFNST", "ISP", "BCW"), (0, 1, 2)),
    **dict.fromkeys(("CbQpOffset", "CrQpOffset", "CbCrQpOffset"), range(-8, 9)),
    **dict.fromkeys(("LoopFilterBetaOffset_div2", "LoopFilterTcOffset_div2"), range(-12, 13)),
    **dict.fromkeys(("LoopFilterCbTcOffset_div2", "LoopFilterCrBetaOffset_div2"), range(-12, 13)),
    "TransformSkipLog2MaxSize": (2, 3, 4, 5),
    "MaxNumMergeCand": (5, 6),
    "MaxNumAffineMergeCand": (1, 3, 5),
    "MaxNumGeoCand": (2, 3, 4),
    "MaxMTTDepth": (0, 1, 2, 3),
}


def drawn_case(
    seed, *, widths=range(16, 202, 2), heights=range(16, 138, 2), counts=(2, 3, 5, 9, 18)
):
    """A clip, and the options to code it with."""
    draw = random.Random(seed)
    size, count = None, draw.choice(counts)
    while size is None or count * size[0] * size[1] > _MOST_SAMPLES:
        size = draw.choice(widths), draw.choice(heights)
    kind = draw.choice((*KINDS, "scene"))
    lowest_qp = 16 if kind == "noise" else 0  # VVenC's buffer holds two bytes for a luma sample
    clip = made_up_clip(kind, *size, count, seed=seed)
    options = {
        "preset": draw.choice(("faster", "fast", "fast", "medium", "medium", "slow", "slower")),
        "QP": max(draw.choice((0, 63, *range(64))), lowest_qp),
        "InternalBitDepth": draw.choice((8, 10, 10)),
        "SEIDecodedPictureHash": draw.choice((1, 1, 2, 3)),
        "PerceptQPA": int(draw.random() < 0.3),
        "MCTF": 0,
        "BIM": 0,
        "IBC": 0,
        "Level": 6.2,  # which allows any tiles
    }
    options |= {
        name: draw.choice(values) for name, values in _CHOICES.items() if draw.random() < 0.4
    }
    return clip, options | _order(draw) | _blocks(draw, *size) | _rare_tools(draw)


def _order(draw):
    if draw.random() < 0.15:
        return {"GOPSize": 1, "IntraPeriod": 1}
    if draw.random() < 0.3:
        return {"GOPSize": 8, "IntraPeriod": -1, "PicReordering": 0, "DecodingRefreshType": "none"}
    size = draw.choice((16, 32))
    refresh = draw.choice(("cra", "idr", "cra_cre", "idr_no_radl"))
    return {"GOPSize": size, "IntraPeriod": size, "DecodingRefreshType": refresh}


def _blocks(draw, width, height):
    ctu_size = draw.choice((32, 64, 128))
    options = dict.fromkeys(("CTUSize", "MaxBTNonISlice"), ctu_size)
    options |= dict.fromkeys(("MaxTTNonISlice", "MaxBTChromaISlice"), min(ctu_size, 64))
    options["Log2MaxTbSize"] = 5 if ctu_size == 32 else draw.choice((5, 6))
    if draw.random() < 0.4:
        columns, rows = (draw.randint(1, -(-side // ctu_size)) for side in (width, height))
        options["Tiles"] = f"{columns}x{rows}"
    elif draw.random() < 0.2:
        options["TreatAsSubPic"] = 1
    return options


def _rare_tools(draw):
    groups = (
        {"IBC": 1},
        {"TransformSkip": 1, "BDPCM": 1},
        {"TransformSkip": 0, "BDPCM": 0},
        {"DepQuant": 0, "SignHideFlag": draw.randrange(2), "RDOQ": draw.randrange(2)},
        {"TMVPMode": 0, "SbTMVP": 0},
        {"ChromaFormatIDC": 400},
        {"LoopFilterDisable": 1, "EncDbOpt": 0},
    )
    return {name: value for of in groups if draw.random() < 0.2 for name, value in of.items()}


def samples_of(frames):
    return b"".join(plane.tobytes() for frame in frames for plane in frame.planes)


def run_vvenc(clip, options):
    """The stream, and the encoder's own reconstruction as raw samples."""
    with tempfile.TemporaryDirectory() as folder:
        source, stream, rebuilt = (Path(folder, name) for name in ("in.yuv", "out.vvc", "out.yuv"))
        source.write_bytes(samples_of(clip.frames()))
        files = {"InputFile": source, "BitstreamFile": stream, "ReconFile": rebuilt}
        size = f"{clip.format.width}x{clip.format.height}"
        options = options | files | {"Size": size, "FrameRate": 25, "Threads": 0}
        words = [f"--{name}={value}" for name, value in options.items()]
        run = subprocess.run([VVENC, *words], capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        return stream.read_bytes(), rebuilt.read_bytes()


def hash_count(stream):
    suffixes = [unit for unit in nal_units(stream) if unit.nal_unit_type == NalType.SUFFIX_SEI]
    messages = [message for unit in suffixes for message in read_sei(unit.rbsp)]
    return sum(message.payload_type == DECODED_PICTURE_HASH for message in messages)


def ffmpeg_frames(stream):
    decoder = av.CodecContext.create("vvc", "r")
    decoder.thread_count = 1
    packets = [*decoder.parse(stream), *decoder.parse(None), None]
    return [to_frame(picture) for packet in packets for picture in decoder.decode(packet)]
