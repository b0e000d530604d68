"""Reads a stack of configuration files, and writes their condition and descriptors."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from viewlab.settings.importing.cfg_file import CfgLine, read_cfg
from viewlab.settings.importing.condition import condition_of
from viewlab.settings.importing.configuration import Configuration, Ledger
from viewlab.settings.importing.descriptors import SequenceDescription
from viewlab.settings.importing.key_declaration import ALL, SOURCE, Dialect
from viewlab.settings.importing.key_table import key_named, likeliest_dialect
from viewlab.settings.importing.layers import cfg_layers
from viewlab.settings.importing.outcome import (
    WIDTH,
    ImportedConfig,
    caveat_lines,
    wrapped,
)
from viewlab.settings.importing.yaml_writing import yaml_text
from viewlab.settings.overlays import Tree
from viewlab.support.errors import InputError
from viewlab.support.files import all_or_nothing, atomic_output, refuse_overwriting, regular_input
from viewlab.support.names import unused_name
from viewlab.support.pipes import PathArgument
from viewlab.support.validation import named
from viewlab.video.lookup import DESCRIPTOR_SUFFIXES

_SIGNATURE = "Written by viewlab import-config"
_COMMENT_WIDTH = WIDTH - len("# ")


def import_config(
    files: Iterable[PathArgument],
    output: PathArgument,
    *,
    dialect: str | None = None,
    keep_temporal_ids: bool = False,
) -> ImportedConfig:
    """Turn files of HM, HTM or VTM into the condition `output`, and descriptors beside it.

    A later file overrides an earlier one. The result says what became of each key.
    """
    paths, target = list(map(Path, files)), Path(output)
    if not paths:
        raise InputError("there is no configuration file to import")
    if target.suffix.lower() not in DESCRIPTOR_SUFFIXES:
        raise InputError(f"{target}: a condition's file ends in .yaml or .yml")
    contents = [read_cfg(path) for path in paths]
    cameras = [path for path, own in zip(paths, contents, strict=True) if own is None]
    lines = [line for own in contents for line in own or ()]
    config = Configuration(_dialect_of(lines, dialect, paths[0]), lines, Ledger())
    layers = cfg_layers(config)
    origin = ", ".join(map(str, paths))
    condition = condition_of(config, layers, origin, keep_temporal_ids=keep_temporal_ids)

    stacks = _sequence_stacks(config, lines)
    descriptors: dict[Path, Tree] = {}
    inputs, notes = list(paths), list(config.ledger.notes)
    for own, camera_file in zip(stacks, _paired(cameras, len(stacks)), strict=True):
        sequence = SequenceDescription(own, target.parent)
        path = _descriptor_path(sequence.name, target, descriptors)
        descriptors[path] = sequence.descriptor(layers, camera_file) | {"name": path.stem}
        inputs += sequence.inputs
        notes += sequence.notes
    for own in (config, *stacks):
        own.judge_the_rest()

    keys = tuple(config.ledger.imported_keys(lines))
    imported = ImportedConfig(config.dialect, target, tuple(descriptors), keys, tuple(notes))
    texts = _texts(
        replace(imported, notes=tuple(config.ledger.notes)), condition, descriptors, paths
    )
    _write(texts, target, inputs)
    return imported


def _dialect_of(lines: Sequence[CfgLine], stated: str | None, first: Path) -> Dialect:
    names = [line.key for line in lines]
    dialect = likeliest_dialect(names)
    if not any(key_named(dialect, name) for name in names):
        raise InputError(f"{first}: holds no key of HM, HTM or VTM")
    if stated is None:
        return dialect
    return named({str(name): name for name in ALL}, stated.lower(), "dialect")


def _sequence_stacks(config: Configuration, lines: Sequence[CfgLine]) -> list[Configuration]:
    """The configuration of each sequence: all files but those of the other sequences."""
    structural = {line.file for line in lines if line.key == "GOPSize"}
    sized = (line.file for line in lines if line.key == "SourceWidth" and line.value)
    homes = list(dict.fromkeys(file for file in sized if file not in structural))
    if len(homes) <= 1:
        is_self_described = config.text("InputFile").lower().endswith(".y4m")
        return [config] if "SourceWidth" in config.stated or is_self_described else []
    stacks = []
    for home in homes:
        own = [line for line in lines if line.file == home or line.file not in homes]
        stacks.append(Configuration(config.dialect, own, config.ledger))
        stacks[-1].facts = config.facts
        _decline_own_coding(stacks[-1], config)
    return stacks


def _decline_own_coding(own: Configuration, shared: Configuration) -> None:
    """Lists where a sequence would be coded otherwise than the one condition says."""
    for name, line in shared.stated.items():
        key = key_named(own.dialect, name)
        if key and key.kind == "mapped" and key.needs != SOURCE:
            if own.text(name).split() != line.value.split():
                own.decline(name, f"all sequences share one condition, which has {line.value}")
            elif own.stated.get(name) != line:
                own.mark(name, "overridden")


def _paired(cameras: Sequence[Path], sequences: int) -> list[Path | None]:
    """The camera file of each sequence. They go together in the order given."""
    if cameras and len(cameras) != sequences:
        found = f"{len(cameras)} for {sequences}" if sequences else "no file has SourceWidth"
        raise InputError(f"{cameras[-1]}: each camera file needs one sequence's file, but {found}")
    return [*cameras] if cameras else [None] * sequences


def _descriptor_path(name: str, condition: Path, others: Iterable[Path]) -> Path:
    """Beside the condition, and apart from the other outputs where letter case does not count."""
    taken = [path.stem for path in (condition, *others) if path.suffix.lower() == ".yaml"]
    return condition.with_name(f"{unused_name(name, taken)}.yaml")


def _texts(
    imported: ImportedConfig, condition: Tree, descriptors: dict[Path, Tree], given: Sequence[Path]
) -> dict[Path, str]:
    names = ", ".join(path.name for path in given)
    heading = wrapped(f"{_SIGNATURE}, from {names}.", width=_COMMENT_WIDTH)
    comments = [*heading, *caveat_lines(imported, _COMMENT_WIDTH)]
    description = {"description": f"Imported from files of {imported.dialect.upper()}."}
    texts = {imported.condition: yaml_text(comments, description | condition)}
    return texts | {path: yaml_text(heading, keys) for path, keys in descriptors.items()}


def _write(texts: dict[Path, str], condition: Path, inputs: Sequence[Path]) -> None:
    with all_or_nothing():
        for path, text in texts.items():
            refuse_overwriting(path, inputs)
            if path != condition:
                _refuse_replacing_users_file(path)
            with atomic_output(path) as file:
                file.write(text.encode())


def _refuse_replacing_users_file(path: Path) -> None:
    """The user did not name this output, so it replaces only what an import wrote."""
    if path.exists():
        with regular_input(path) as file:
            if not file.read(_COMMENT_WIDTH).startswith(f"# {_SIGNATURE}".encode()):
                raise InputError(
                    f"{path}: the sequence's descriptor would replace this file, which no import "
                    "wrote; move it, or write the condition to another folder"
                )
