"""The values, and the files, that stand for the placeholders in a program's arguments."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from pathlib import Path

import numpy as np

from viewlab.codecs.common.layer_choice import ChosenLayer
from viewlab.codecs.common.planning.gop_structure import intra_period
from viewlab.codecs.common.planning.qp_cascade import layer_qp
from viewlab.settings.encoder import LAYER_PLACEHOLDER, EncoderSettings, placeholders_in
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.support.files import atomic_output
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.layer_names import BASE_LAYER, view_of
from viewlab.video.sequence import Sequence, source_clips
from viewlab.video.view import View
from viewlab.video.writers import open_writer

_BASE_INPUTS = {"input": "input.yuv", "input_y4m": "input.y4m"}
_NEED_CAMERAS = {"cameras", "view_ids"}


def check_layer_placeholders(
    encoder: EncoderSettings, layers: list[ChosenLayer], sequence: Sequence
) -> None:
    """Refuses arguments that name a layer which is not coded, or do not name one that is."""
    names = [layer.name for layer in layers]
    for key, arguments in (("command", encoder.command), ("decode", encoder.decode)):
        named = set(filter(LAYER_PLACEHOLDER.fullmatch, placeholders_in(arguments)))
        for name in sorted(named.difference(names)):
            raise InputError(
                f"encoder.{key} has {{{name}}}, but the coded layers are {', '.join(names)}; "
                "see multiview.views and multiview.depth"
            )
    given = placeholders_in(encoder.command)
    for name in names[1:] if encoder.command else ():
        if name not in given:
            raise InputError(
                f"encoder.command lacks {{{name}}}, though that layer is to be coded; "
                "see multiview.views and multiview.depth"
            )
    for name in sorted(given & _NEED_CAMERAS):
        for layer in layers:
            if not sequence.views[layer.view].camera_at(0):
                raise InputError(f"{{{name}}} needs cameras, but view {layer.view} has none")


def format_values(stream: Path, format: VideoFormat, count: int) -> dict[str, object]:
    return {
        "stream": stream,
        "width": format.width,
        "height": format.height,
        "fps": _decimal(format.fps),
        "fps_fraction": f"{format.fps.numerator}/{format.fps.denominator}",
        "frames": count,
        "bit_depth": format.bit_depth,
    }


def coding_values(settings: Settings, sequence: Sequence) -> dict[str, object]:
    kbps = settings.kbps or 0
    return {
        "intra_period": intra_period(settings, sequence.format.fps) or -1,
        "qp": settings.qp,
        "depth_qp": min(max(layer_qp(settings, 0, is_depth=True), 0), settings.max_qp),
        "kbps": _decimal(kbps),
        "bps": round(1000 * kbps),
    }


def written_inputs(
    folder: Path, settings: Settings, sequence: Sequence, layers: Mapping[str, VideoFormat]
) -> dict[str, object]:
    """Writes the files that the encoder's arguments name, and gives their placeholders' values."""
    wanted, clips = placeholders_in(settings.encoder.command), source_clips(sequence)
    values: dict[str, object] = {}
    files = {name: (BASE_LAYER, file) for name, file in _BASE_INPUTS.items()}
    files |= {layer: (layer, f"{layer}.yuv") for layer in layers}
    for name in wanted & files.keys():
        layer, file = files[name]
        values[name] = folder / file
        _write_video(clips[layer].frames(), layers[layer], folder / file)
    if wanted & _NEED_CAMERAS:
        views = sequence.views[: 1 + max(map(view_of, layers))]
        ids = _ids_from_the_left(views)
        values |= {"view_ids": " ".join(map(str, ids)), "cameras": folder / "cameras.cfg"}
        with atomic_output(folder / "cameras.cfg") as cameras:
            for view_id, view in zip(ids, views, strict=True):
                cameras.writelines(f"{view_id} {row}\n".encode() for row in _camera_rows(view))
    return values


def _write_video(frames: Iterable[Frame], format: VideoFormat, path: Path) -> None:
    """Depth gets grey chroma, since HTM reads every layer as 4:2:0."""
    with open_writer(path, replace(format, has_chroma=True)) as writer:
        for source in frames:
            frame = source.at_bit_depth(format.bit_depth)
            if not format.has_chroma:
                luma = frame.planes[0]
                grey = np.full_like(luma[::2, ::2], 1 << format.bit_depth - 1)
                frame = Frame((luma, grey, grey), format.bit_depth)
            writer.write(frame)


def _ids_from_the_left(views: tuple[View, ...]) -> list[int]:
    """Each view's place in the row of cameras. HTM wants them numbered in that order."""
    positions = [view.known_cameras[0].position for view in views]
    return [int(rank) for rank in np.argsort(np.argsort(positions, kind="stable"))]


def _camera_rows(view: View) -> Iterable[str]:
    """The lines of a camera file, less their first column, for each run of equal pictures."""
    for camera, run in groupby(range(view.texture.frame_count), view.camera_at):
        assert camera
        frames = list(run)
        values = camera.focal, camera.position, camera.shift, camera.z_near, camera.z_far
        yield " ".join(map(repr, (frames[0], frames[-1], *values)))


def _decimal(number: Fraction | float) -> str:
    return f"{float(number):.6f}".rstrip("0").removesuffix(".")
