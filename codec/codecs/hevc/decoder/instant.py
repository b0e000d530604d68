"""The decoded pictures of one access unit, which its higher layers may read."""

from viewlab.codecs.hevc.syntax.annex_i.cameras import BASE_CAMERA
from viewlab.codecs.hevc.syntax.annex_i.layer import AnnexLayer
from viewlab.codecs.hevc.syntax.slice_header import SliceHeader
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.kernels.common.picture import Picture
from viewlab.support.errors import StreamError
from viewlab.video.view import Camera


class Instant:
    def __init__(self) -> None:
        self._poc: int | None = None
        self._decoded: dict[str, tuple[Picture, Sps]] = {}
        self.usable: dict[str, list[Picture]] = {}  # by layer, what its picture may refer to
        self._cameras = {0: BASE_CAMERA}  # by view

    def settle_poc(self, derived: int) -> int:
        """The instant's POC: that of its first picture, with which the others' low bits agree."""
        if self._poc is None:
            self._poc = derived
        return self._poc

    def add(self, picture: Picture, sps: Sps, usable: list[Picture]) -> None:
        self._decoded[sps.layer.info.name] = picture, sps
        self.usable[sps.layer.info.name] = usable

    def camera(self, annex: AnnexLayer, header: SliceHeader) -> Camera | None:
        """The camera of a view of 3D-HEVC, if its parameters lead from one that is known."""
        for view, pair in annex.camera_pairs(header.camera_pairs).items():
            if view in self._cameras and annex.view not in self._cameras:
                self._cameras[annex.view] = pair.camera(self._cameras[view], annex.cp_precision)
        return self._cameras.get(annex.view) if annex.stream_has_cameras else None

    def pictures_for(self, sps: Sps) -> dict[str, Picture]:
        """The pictures that the layer of `sps` needs, by name, checked to fit its own."""
        layer, found = sps.layer.info, {}
        for name in layer.needs:
            if name in self._decoded:
                found[name], other = self._decoded[name]
                describe = _format if name in layer.references else _size
                if describe(sps) != describe(other):
                    raise StreamError(
                        f"it is {describe(sps)}, but needs {name}, which is {describe(other)}; "
                        "prediction between formats is not supported"
                    )
        return found


def _size(sps: Sps) -> str:
    return f"{sps.pic_width_in_luma_samples}x{sps.pic_height_in_luma_samples}"


def _format(sps: Sps) -> str:
    depths = "/".join(map(str, dict.fromkeys((sps.bit_depth, sps.chroma_bit_depth))))
    return f"{_size(sps)} {depths}-bit {'4:2:0' if sps.has_chroma else '4:0:0'}"
