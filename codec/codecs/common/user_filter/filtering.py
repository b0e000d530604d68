"""Runs the filter on a decoded picture, and takes its output in the CTUs that are switched on."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.pictures import Planes, shown_part
from viewlab.codecs.common.user_filter.syntax import Switches
from viewlab.kernels.common.block_log import BlockLog
from viewlab.kernels.common.sample_log import SampleLog
from viewlab.settings.plugins.loading import UserTool
from viewlab.settings.plugins.pictures import FilteredPicture, ToolPicture
from viewlab.video.frame import Frame, Plane


class LoggingDecoder(Protocol):
    """The kernel that has decoded a picture, and has kept its blocks and samples."""

    @property
    def log(self) -> BlockLog | None: ...
    @property
    def samples(self) -> SampleLog | None: ...
    def ctu_bits(self) -> NDArray[np.int64]: ...
    def ctu_filters(self) -> tuple[NDArray[np.uint8], ...]: ...  # SAO's kinds come first


@dataclass(frozen=True)
class PictureFilter:
    """The filter of one picture. An encoder decodes its own slice, so both sides see the same."""

    tool: UserTool
    picture: ToolPicture

    def output(self, frame: Frame, decoder: LoggingDecoder) -> Frame:
        # Imported late, since it loads the sequence readers, which a decoder can start without.
        from viewlab.settings.plugins.tools import filtered

        assert decoder.log is not None
        assert decoder.samples is not None
        coding_units, prediction_units, transform_units, chroma_units = decoder.log.units()
        picture = FilteredPicture(
            **vars(self.picture),
            prediction=shown_part(decoder.samples.planes()["prediction"], (0, 0), frame),
            coding_units=coding_units,
            prediction_units=prediction_units,
            transform_units=transform_units,
            chroma_units=chroma_units,
            ctu_bits=decoder.ctu_bits(),
            ctu_sao=decoder.ctu_filters()[0],
        )
        return filtered(self.tool, frame, picture)

    def switched(self, planes: Planes, output: Frame, switches: Switches) -> Planes:
        """The coded picture with the output in it. Samples that are cropped stay as they are."""
        mixed = tuple(plane.copy() for plane in planes)
        for component, flags in enumerate(switches):
            own, size = output.planes[component], self.picture.ctu_size >> (component > 0)
            shown = np.s_[: own.shape[0], : own.shape[1]]
            is_on = switched_samples(flags, planes[component], size)
            np.copyto(mixed[component][shown], own, where=is_on[shown])
        return mixed

    def chosen_switches(
        self, source: Frame, frame: Frame, output: Frame, lambda_q16: int
    ) -> Switches:
        """For each plane the cheapest of off, on throughout, and a flag for each CTU."""
        bit_cost = lambda_q16 << 2 * (frame.bit_depth - 8)
        switches = []
        for component, planes in enumerate(
            zip(source.planes, frame.planes, output.planes, strict=True)
        ):
            gains = _ctu_gains(*planes, self.picture.ctu_size >> (component > 0)).ravel()
            choices: tuple[tuple[int, list[int]], ...] = (
                (0, []),
                (bit_cost - (int(gains.sum()) << 16), [1] * gains.size),
                (
                    bit_cost * (1 + gains.size) - (int(gains[gains > 0].sum()) << 16),
                    (gains > 0).astype(int).tolist(),
                ),
            )
            switches.append(min(choices, key=lambda choice: choice[0])[1])
        return switches if any(switches) else []


def switched_samples(flags: list[int], plane: Plane, size: int) -> NDArray[np.bool_]:
    """For each sample of a plane, the flag of its CTU."""
    if not flags:
        return np.zeros(plane.shape, bool)
    ctus = np.array(flags, bool).reshape(-1, -(-plane.shape[1] // size))
    return ctus.repeat(size, 0).repeat(size, 1)[: plane.shape[0], : plane.shape[1]]


def _ctu_gains(source: Plane, before: Plane, after: Plane, size: int) -> NDArray[np.int64]:
    """By how much the squared error of each CTU falls."""
    original = source.astype(np.int32)
    falls = (original - before) ** 2 - (original - after) ** 2
    tops, lefts = (np.arange(0, side, size) for side in falls.shape)
    return np.add.reduceat(np.add.reduceat(falls, tops, dtype=np.int64), lefts, axis=1)
