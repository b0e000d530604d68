"""Makes a sequence's descriptor from a configuration."""

import os
import re
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from viewlab.settings.importing.configuration import Configuration
from viewlab.settings.importing.layers import CfgLayer
from viewlab.settings.importing.outcome import printable
from viewlab.settings.importing.sphere import sphere_of_descriptor
from viewlab.settings.overlays import Tree
from viewlab.support.errors import first_few
from viewlab.support.plain_text import UNREADABLE
from viewlab.support.validation import validate
from viewlab.video.camera_file import CameraFile
from viewlab.video.descriptor import Descriptor
from viewlab.video.lookup import find_data_file, short_name

_PREFIXES_OF_FILES = ("seqCfg_", "360test_")
_HTM_SAMPLE = "newspaper"


class SequenceDescription:
    """One sequence. `folder` is where its descriptor will lie."""

    def __init__(self, config: Configuration, folder: Path) -> None:
        self._config, self._folder = config, folder
        self._missing: list[str] = []
        self._input = "InputFile_0" if config.dialect == "htm" else "InputFile"
        self._home = config.stated.get("SourceWidth") or config.stated[self._input]
        self.name = self._name()
        self.notes: list[str] = []
        self.inputs: list[Path] = []  # the files that the configuration names, as far as found

    def descriptor(self, layers: Sequence[CfgLayer], camera_file: Path | None) -> Tree:
        config = self._config
        keys: Tree = {"name": self.name} | self._format() | self._selection()
        keys |= sphere_of_descriptor(config, keys.get("frames"))
        numbers = config.numbers("BaseViewCameraNumbers")
        views: list[Tree] = [{} for layer in layers if not layer.is_depth]
        for layer in sorted(layers, key=lambda layer: layer.is_depth):
            component = "depth" if layer.is_depth else "texture"
            views[layer.view][component] = self._video(layer, numbers)
        keys |= self._cameras(views, numbers, camera_file)
        if self._missing:
            keys["source"] = f"the files that go with {printable(self._home.file.name)}"
        if unseen := [name for name in self._missing if not find_data_file(name)]:
            self.notes.append(
                f"{self.name}: put {first_few(unseen, 6)} beside the descriptor, or in a folder "
                "of VIEWLAB_DATA."
            )
        named_in = config.stated.get(self._input)
        is_layered = "NumberOfLayers" in config.stated and not self._is_anothers(self._input)
        if named_in and named_in.file != self._home.file and is_layered:
            self.notes.append(
                f"{self.name}: {self._home.file.name} names no video files, so they are those of "
                f"{named_in.file.name}. If they are not this sequence's, edit the descriptor."
            )
        keys["views"] = views
        validate(Descriptor, keys, str(self._home.file))
        return keys

    def _name(self) -> str:
        """That of the sequence's own file, or of its video if one file holds everything."""
        config, name = self._config, self._home.file.stem
        size = config.stated.get("GOPSize")
        if size and size.file == self._home.file and self._input in config.stated:
            name = short_name(Path(PureWindowsPath(config.text(self._input).strip('"')).name))
        for prefix in _PREFIXES_OF_FILES:
            name = name.removeprefix(prefix) or name
        return printable(name).replace(UNREADABLE, "_").strip() or "sequence"

    def _format(self) -> Tree:
        config = self._config
        keys: Tree = {}
        config.honour("SourceWidth", "SourceHeight", "FrameRate", "InputBitDepth")
        if "SourceWidth" in config.stated:
            if "SourceHeight" not in config.stated:
                raise self._home.fault("no file gives the SourceHeight to it")
            keys["size"] = f"{config.integer('SourceWidth')}x{config.integer('SourceHeight')}"
        if rate := config.text("FrameRate"):
            is_ratio = re.fullmatch(r"\d+[/:]\d+", rate)
            keys["fps"] = rate if is_ratio else config.numbers("FrameRate")[0]
        if "size" in keys or "InputBitDepth" in config.stated:
            keys["bit_depth"] = config.integer("InputBitDepth")
        return keys

    def _selection(self) -> Tree:
        config = self._config
        names = "FrameSkip", "TemporalSubsampleRatio", "FramesToBeEncoded"
        config.honour(*names)
        start, step, count = map(config.integer, names)
        # The count is of the source's frames, before every `step`th is taken.
        frames = -(-count // max(step, 1))
        chosen = {"start": (start, 0), "step": (step, 1), "frames": (frames, 0)}
        return {key: value for key, (value, default) in chosen.items() if value != default}

    def _video(self, layer: CfgLayer, numbers: Sequence[float]) -> str:
        config = self._config
        name = f"InputFile_{layer.number}" if config.dialect == "htm" else "InputFile"
        if self._is_anothers(name):
            config.decline(
                name, "it names a file of Newspaper, which HTM's base file has as a sample"
            )
        elif name in config.stated:
            config.honour("InputPathPrefix")
            return self._located(name, config.text("InputPathPrefix"))
        camera = numbers[layer.view] if layer.view < len(numbers) else layer.view
        tags = f"_{camera:g}" * (config.dialect == "htm") + "_depth" * layer.is_depth
        self._missing.append(f"{self.name}{tags}.yuv")
        return self._missing[-1]

    def _is_anothers(self, key: str) -> bool:
        """Three of JCT-3V's sequences have one size, so a mix-up among them would go unnoticed."""
        line = self._config.stated.get(key)
        if line is None or line.file == self._home.file:
            return False
        return (
            line.value.startswith(f"{_HTM_SAMPLE}cc_") and _HTM_SAMPLE not in self.name.casefold()
        )

    def _cameras(self, views: list[Tree], numbers: Sequence[float], given: Path | None) -> Tree:
        config = self._config
        if given is None and "CameraParameterFile" not in config.stated:
            config.mark("BaseViewCameraNumbers", "no_effect", "there is no camera file")
            return {}
        if len(numbers) < len(views):
            reason = "the cameras need BaseViewCameraNumbers, with a number for each view"
            if given:
                raise self._home.fault(f"{given.name}: {reason}")
            for name in {"CameraParameterFile", "BaseViewCameraNumbers"} & config.stated.keys():
                config.decline(name, reason)
            return {}
        config.honour("BaseViewCameraNumbers")
        for view, number in zip(views, numbers, strict=False):
            view["camera_number"] = number
        if given is None:
            return {"camera_file": self._located("CameraParameterFile")}
        cameras = CameraFile(given)
        for view in views:
            cameras.track(view["camera_number"], range(0))  # refuses a camera that it lacks
        config.mark("CameraParameterFile", "overridden")
        return {"camera_file": self._from_descriptor(given)}

    def _located(self, key: str, prefix: str = "") -> str:
        """A file's path from the descriptor, or its bare name if it is not on this machine.

        The reference encoders start from the current folder, which is often that of the file.
        """
        line = self._config.stated[key]
        self._config.honour(key)
        written = prefix + line.value.strip('"')
        for folder in (Path(), line.file.parent):
            path = folder / written.replace("\\", "/")
            # Path.is_file raises for a folder that is closed to us, as another user's may be.
            if os.path.isfile(path):  # noqa: PTH113
                self.inputs.append(path)
                return self._from_descriptor(path)
        name = PureWindowsPath(written).name
        if UNREADABLE in name:
            raise line.fault("the name is not UTF-8 text; save the file as UTF-8")
        self._missing.append(name)
        return name

    def _from_descriptor(self, path: Path) -> str:
        """An absolute path stays so. Links are followed, as `..` does not lead back through one."""
        if path.is_absolute():
            return str(path)
        return os.path.relpath(path.parent.resolve() / path.name, self._folder.resolve())
