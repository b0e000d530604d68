"""Encoding one sequence."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from viewlab.api.sequences import as_sequence
from viewlab.codecs.common.scheduler import check_threads
from viewlab.codecs.layer_files import layer_path
from viewlab.lab.roundtrip.trip import round_trip
from viewlab.results.figures import EncodeResult
from viewlab.results.variant_traits import as_stored
from viewlab.settings.conditions import load_condition
from viewlab.settings.named_code import code_files
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import DEFAULT_CONDITION
from viewlab.settings.tools import tools_in
from viewlab.studies.registry import refuse, settings_for
from viewlab.support.errors import CheckError, InputError
from viewlab.support.files import all_or_nothing, atomic_output, move_output, refuse_overwriting
from viewlab.support.pipes import PathArgument, is_piped_output, is_standard_output
from viewlab.support.scratch import scratch_folder, staging_folder
from viewlab.video.clip import note
from viewlab.video.sequence import Sequence, source_clips
from viewlab.video.watched import watched


def encode(
    sequence: Sequence | PathArgument,
    stream: PathArgument,
    *,
    condition: PathArgument = DEFAULT_CONDITION,
    qp: int | None = None,
    kbps: float | None = None,
    frames: int | None = None,
    settings: Mapping[str, object] | None = None,
    threads: int = 1,
    recon: PathArgument | None = None,
    allow_code: bool = False,
    decisions: PathArgument | None = None,
) -> EncodeResult:
    """Encode to the file `stream`, decode that file, and measure rate and PSNR.

    `kbps` is a target for all layers together, in place of `qp`.
    `settings` takes nested or dotted keys, such as `{"tools.sao": False}`. `recon` names a
    .y4m or .yuv file for the decoded pictures, with `{layer}` in it if there are several layers.
    `allow_code` lets the condition's file name Python files and programs. `decisions` names an
    .npz file for all that the search tries.

    Raises InputError for unusable input, and CheckError if encoder and decoder disagree.
    """
    check_threads(threads)
    layers = [settings or {}, _rate_point(qp, kbps)]
    resolved = resolve_settings(
        condition, *(Overlay(values, "settings") for values in layers), allow_code=allow_code
    )
    refuse("encode", as_stored({"": resolved}))
    source = as_sequence(sequence, frames)
    resolved = settings_for(resolved, source)
    inputs = [*source.input_paths, *load_condition(condition).files, *code_files(resolved)]
    for output in (of for of in (stream, recon, decisions) if of is not None):
        refuse_overwriting(output, inputs)
    if recon is not None and is_standard_output(recon) and is_standard_output(stream):
        raise InputError("the stream and the reconstruction cannot both go to standard output")
    recons = [] if recon is None else [layer_path(recon, layer) for layer in source_clips(source)]
    if os.path.realpath(stream) in map(os.path.realpath, recons):
        raise InputError(f"{recon}: the stream and the reconstruction need different paths")
    if decisions is not None:
        if is_standard_output(decisions):
            raise InputError("the decisions need a file, and cannot go to standard output")
        if os.path.realpath(decisions) in map(os.path.realpath, [stream, *recons]):
            raise InputError(f"{decisions}: the decisions need a path of their own")
    with all_or_nothing(keep_after=(CheckError,)), _file_to_read_back(Path(stream)) as path:
        result = round_trip(
            watched(source), resolved, path, threads=threads, recon=recon, decisions=decisions
        ).result
    for tool in tools_in(resolved.encoder.codec):
        if not tool.default and result.tool_usage.get(tool.name) == 0:
            note(source.origin, f"tools.{tool.name} is on, but never used")
    if result.tool_usage.get("loop_filter") == 0:
        note(source.origin, "python.loop_filter is set, but never used for luma")
    return result


def _rate_point(qp: int | None, kbps: float | None) -> dict[str, object]:
    if qp is not None and kbps is not None:
        raise InputError("give either a QP or a target rate, not both")
    if qp is not None:
        return {"qp": qp, "kbps": None}
    return {} if kbps is None else {"kbps": kbps}


@contextmanager
def _file_to_read_back(stream: Path) -> Iterator[Path]:
    """Gives the stream a file of its own to be decoded from, which no command can replace.

    A pipe gets it once it is verified. A file gets it after a failed check too, as the evidence.
    """
    if is_piped_output(stream):
        with atomic_output(stream) as sink, scratch_folder() as folder:
            yield (path := folder / "stream")
            with path.open("rb") as file:
                shutil.copyfileobj(file, sink)
        return
    beside = Path(os.path.realpath(stream)).parent
    with staging_folder(beside, stands_for=stream.parent, blamed=stream) as folder:
        path = folder / stream.name
        try:
            yield path
        except CheckError:
            if path.exists():
                move_output(path, stream)
            raise
        move_output(path, stream)
