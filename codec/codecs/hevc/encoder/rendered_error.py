"""View-synthesis optimisation: sets up the error model by which a depth picture is decided."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.codecs.common.padding import padded_picture
from viewlab.codecs.hevc.encoder.annex_i import DEPTH_BITS
from viewlab.codecs.hevc.encoder.geometry import checked_line
from viewlab.codecs.hevc.encoder.layer_sources import LayerSource
from viewlab.kernels.common.picture import Picture
from viewlab.kernels.synthesis.error_model import RenderedError
from viewlab.settings.search import SearchSettings
from viewlab.video.cameras import LINE_SHIFT, QUARTERS, rightward_position
from viewlab.video.layer_names import layer_name
from viewlab.video.view import Camera

# A bit of depth is dearer than one of the base view's texture, whose error shows in more views and
# lasts through prediction. Half and twice this factor cost a few tenths of a percent.
_LAMBDA_FACTOR = Fraction(7, 2)
# The sum over the three renderings of (share in the blend * share of the disparity) squared.
_ERROR_PER_DISPARITY = Fraction(17, 128)
_UNIT_WEIGHT = 4096
_LEAST_WEIGHT = 150  # on flat texture, which would else leave the depth free
_SLOPES_PER_BLOCK = 128


@dataclass(frozen=True)
class Scene:
    """What judging one depth picture takes: its view, and the nearest one to each side."""

    view: int
    cameras: Mapping[int, Camera]
    sources: Mapping[str, SourcePicture]
    coded_layers: tuple[str, ...]  # those of the sources that are coded before it
    lambda_q16: int

    @classmethod
    def around(
        cls, depth: LayerSource, layers: Sequence[LayerSource], sources: Sequence[SourcePicture]
    ) -> "Scene":
        index = sources[0].plan.index
        cameras = {of.view: camera for of in layers if (camera := of.source.camera_at(index))}
        row = sorted(cameras, key=lambda view: rightward_position(cameras[view]))
        place = row.index(depth.view)
        views = row[max(place - 1, 0) : place + 2]
        near = [pair for pair in zip(layers, sources, strict=True) if pair[0].view in views]
        return cls(
            depth.view,
            {view: cameras[view] for view in views},
            {layer.name: source for layer, source in near},
            tuple(of.name for of, _ in near if of.info.layer_id < depth.info.layer_id),
            round(_LAMBDA_FACTOR * sources[0].plan.lambda_q16),
        )

    def model(
        self, coded: Mapping[str, Picture], search: SearchSettings
    ) -> tuple[RenderedError, bytes]:
        """The model, and the weight of each 8x8 block's own squared error that stands for it."""
        own, pictures = self.cameras[self.view], self._pictures(self.view, coded)
        neighbours = [
            (
                self._pictures(view, coded),
                checked_line(own, camera, DEPTH_BITS),
                checked_line(camera, own, DEPTH_BITS),
            )
            for view, camera in self.cameras.items()
            if view != self.view
        ]
        plan = self.sources[layer_name(self.view)].plan
        renders = (0 if plan.is_irap else 1 + plan.level) < search.rendered_levels
        model = RenderedError(pictures, neighbours, renders * search.rendered_views)
        # A level of depth moves the texture by its disparity, and so errs by that times the slope.
        squared_disparity = Fraction(
            sum(scale**2 for _, (scale, _), _ in neighbours), (QUARTERS << LINE_SHIFT) ** 2
        )
        factor = _UNIT_WEIGHT * _ERROR_PER_DISPARITY * squared_disparity / _SLOPES_PER_BLOCK
        weights = model.steepness() * min(round(factor * 2**16), 2**32) >> 16
        weights = np.minimum(weights + _LEAST_WEIGHT, np.iinfo(np.uint16).max)
        return model, weights.astype(np.uint16).tobytes()

    def _pictures(
        self, view: int, coded: Mapping[str, Picture]
    ) -> tuple[Picture, Picture, Picture | None, Picture | None]:
        texture, depth = layer_name(view), layer_name(view, is_depth=True)
        return self._luma(texture), self._luma(depth), coded.get(texture), coded.get(depth)

    def _luma(self, layer: str) -> Picture:
        return padded_picture(self.sources[layer].frame.planes[:1])
