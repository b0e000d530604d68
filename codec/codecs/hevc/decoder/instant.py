"""The decoded pictures of one access unit, which its higher layers may read."""

from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.kernels.common.picture import Picture
from viewlab.support.errors import StreamError


class Instant:
    def __init__(self) -> None:
        self._poc: int | None = None
        self._decoded: dict[str, tuple[Picture, Sps]] = {}

    def settle_poc(self, derived: int) -> int:
        """The instant's POC: that of its first picture, with which the others' low bits agree."""
        if self._poc is None:
            self._poc = derived
        return self._poc

    def add(self, picture: Picture, sps: Sps) -> None:
        self._decoded[sps.layer.info.name] = picture, sps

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
