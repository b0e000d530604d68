"""Broadcasts a sequence as hybrid 3DTV, and gives the figures the form of an encode's."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import ClassVar

from viewlab.results.figures import EncodeResult, LayerResult, ModeMap, psnr_by_name
from viewlab.results.jpeg_text import jpeg_text
from viewlab.settings.schema import Settings
from viewlab.studies.common.evaluation import Target
from viewlab.studies.hybrid.broadcast import SIDE_TOLERANCE, HybridResult, broadcast, stream_paths
from viewlab.studies.hybrid.mode_maps import draw_modes
from viewlab.studies.hybrid.receiver import ReceivedPicture
from viewlab.video.sequence import Sequence

LEFT, RIGHT, SIDE = HYBRID_LAYERS = ("left", "right", "side")
SIDE_TARGET = Target(SIDE, SIDE_TOLERANCE)


@dataclass(frozen=True)
class HybridTransmission:
    """A job of hybrid 3DTV. The modes of the `mapped_pictures` are drawn for the report."""

    setting: ClassVar[str] = "hybrid.enabled"

    mapped_pictures: range

    def streams(self, folder: Path, settings: Settings) -> dict[str, Path]:
        return dict(zip(HYBRID_LAYERS, stream_paths(folder, settings.hybrid), strict=True))

    def run(self, sequence: Sequence, settings: Settings, folder: Path) -> EncodeResult:
        maps, indices = [], count()

        def draw(picture: ReceivedPicture) -> None:
            if (index := next(indices)) in self.mapped_pictures:
                maps.append(ModeMap(index, jpeg_text(draw_modes(picture))))

        result = broadcast(sequence, settings, folder, draw)
        left, right, side = layers = _layers(result)
        return EncodeResult(
            frames=result.frames,
            bit_depth=8,
            total=LayerResult(left.kbps + right.kbps + side.kbps, side.quality),
            layers=dict(zip(HYBRID_LAYERS, layers, strict=True)),
            encode_seconds=result.encode_seconds,
            decode_seconds=result.decode_seconds,
            tool_usage={},
            pictures=(),
            mode_maps=tuple(maps),
        )


def _layers(result: HybridResult) -> tuple[LayerResult, LayerResult, LayerResult]:
    """Each stream's rate, and the quality of the view that it completes."""
    enlarged = {"psnr_y": result.upscaled_psnr_y, "temporal_error": result.upscaled_temporal_error}
    enhanced = {
        **psnr_by_name([result.psnr_y, result.psnr_u, result.psnr_v]),
        "upscaled_psnr_y": result.upscaled_psnr_y,
        "left_psnr_y": result.left_psnr_y,
        "flicker": result.flicker,
        "temporal_error": result.temporal_error,
        "upscaled_temporal_error": result.upscaled_temporal_error,
        **{f"{mode}_share": share for mode, share in result.mode_shares.items()},
    }
    return (
        LayerResult(result.left_kbps, {"psnr_y": result.left_psnr_y}),
        LayerResult(result.right_kbps, enlarged),
        LayerResult(result.side_kbps, enhanced),
    )
