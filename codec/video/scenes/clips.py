"""A built-in scene as the views of a sequence."""

from collections.abc import Iterator
from dataclasses import replace

from viewlab.support.errors import InputError
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.scenes.layers import Stage
from viewlab.video.scenes.render import Renderer
from viewlab.video.scenes.settings import SceneSettings
from viewlab.video.view import SourceProjection, View


class _SceneClip(Clip):
    def __init__(self, origin: str, format: VideoFormat, length: int, renderer: Renderer) -> None:
        super().__init__(origin, format, length)
        self._renderer = renderer

    def read(self, indices: range) -> Iterator[Frame]:
        if not self.format.has_chroma:
            return map(self._renderer.depth, indices)
        return (self._renderer.texture(index, self.format.bit_depth) for index in indices)


def scene_views(
    origin: str,
    settings: SceneSettings,
    format: VideoFormat,
    length: int,
    projection: SourceProjection,
) -> list[View]:
    stage = Stage(format.width, format.height, is_panorama=projection == "erp")
    _check(settings, stage)
    depth_format = replace(format, bit_depth=8, has_chroma=False)
    views = []
    for position in settings.positions:
        renderer = Renderer(settings, stage, position)
        view = View(_SceneClip(origin, format, length, renderer))
        if settings.depth:
            depth = _SceneClip(origin, depth_format, length, renderer)
            view = View(view.texture, depth, stage.camera(position))
        views.append(view)
    return views


def _check(settings: SceneSettings, stage: Stage) -> None:
    if stage.width % 2 or stage.height % 2:
        raise InputError(f"a scene needs an even size, not {stage.width}x{stage.height}")
    foreign = {"positions", "depth", "pan"} if stage.is_panorama else {"turn"}
    if given := sorted(foreign & settings.model_fields_set):
        relation = "does not go with" if stage.is_panorama else "needs"
        raise InputError(f"scene.{given[0]} {relation} 'projection: erp'")
