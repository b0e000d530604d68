"""Measures 360-degree video at the codec, end to end, and in the boundary columns."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from viewlab.codecs.common.pictures import DecodedPicture, OutputPicture
from viewlab.metrics.psnr import psnr
from viewlab.metrics.sphere import SPHERE_METRICS, ws_psnr
from viewlab.metrics.viewports import ViewportMeasure
from viewlab.results.figures import EncodeResult, LayerResult, mean_quality, prefixed_psnrs
from viewlab.studies.common.coding import Meter
from viewlab.studies.sphere.boundary import Boundary, has_boundary
from viewlab.video.frame import Frame, columns_of
from viewlab.video.sphere.conversion import ConvertedClip, Converter
from viewlab.video.sphere.geometry import Layout
from viewlab.video.sphere.viewports import Viewport

_Frames = tuple[Frame, Frame]  # a reference, and the picture to judge


class SphereMeter(Meter):
    """Measures every picture of a projected clip, in display order."""

    def __init__(self, clip: ConvertedClip, edge_width: int, viewports: Iterable[Viewport]) -> None:
        self._viewports = ViewportMeasure(
            viewports, clip.source_layout, clip.layout, clip.frame_count
        )
        self._edge_width = edge_width
        self._layout, self._source_layout = clip.layout, clip.source_layout
        self._duration = clip.frame_count / clip.format.fps
        self._originals = clip.source.frames()
        self._convert_back = Converter(clip.layout, clip.source_layout)
        self._boundary_bits = 0
        self._boundary_qualities: list[dict[str, float]] = []

    def add_decoded(self, picture: OutputPicture, original: Frame) -> Mapping[str, float]:
        """Measures at the codec against `original`, and end to end against the ERP source."""
        source = next(self._originals).at_bit_depth(picture.frame.bit_depth)
        at_codec = original, picture.frame
        end_to_end = source, self._convert_back(picture.frame)
        if has_boundary(self._layout) and isinstance(picture, DecodedPicture):
            self._add_boundary(picture, at_codec, end_to_end)
        e2e = _on_sphere(end_to_end, self._source_layout)
        # Padding weighs nothing, so a layout that only adds some has the same figures.
        codec = e2e if self._convert_back.only_pads else _on_sphere(at_codec, self._layout)
        return {
            **prefixed_psnrs({"e2e_": psnr(*end_to_end)}),
            **{f"e2e_{name}": value for name, value in e2e.items()},
            **{f"codec_{name}": value for name, value in codec.items()},
            **prefixed_psnrs(self._viewports.next_psnrs(source, picture.frame)),
        }

    def complete(self, result: EncodeResult) -> EncodeResult:
        boundary = None
        if self._boundary_qualities:
            kbps = float(self._boundary_bits / self._duration / 1000)
            boundary = LayerResult(kbps, mean_quality(self._boundary_qualities))
        return replace(result, coding_format=str(self._layout), boundary=boundary)

    def _add_boundary(
        self, picture: DecodedPicture, at_codec: _Frames, end_to_end: _Frames
    ) -> None:
        boundary = Boundary(self._layout, picture.ctu_size, self._edge_width)
        source_columns = boundary.source_columns(self._source_layout.width)
        self._boundary_bits += int(picture.ctu_bits[:, boundary.ctu_columns].sum())
        figures = {
            "": psnr(*(columns_of(frame, boundary.columns) for frame in at_codec)),
            "e2e_ws_": ws_psnr(*end_to_end, self._source_layout, source_columns),
            "codec_ws_": ws_psnr(*at_codec, self._layout, boundary.columns),
        }
        self._boundary_qualities.append(prefixed_psnrs(figures))


def _on_sphere(pair: _Frames, layout: Layout) -> dict[str, float]:
    return prefixed_psnrs({name: metric(*pair, layout) for name, metric in SPHERE_METRICS.items()})
