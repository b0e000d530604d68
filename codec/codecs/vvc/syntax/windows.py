"""The conformance window and the scaling window, as offsets from a picture's edges (7.4.3.5)."""

from dataclasses import dataclass

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.vvc.syntax.elements import Affixed
from viewlab.video.frame import MAX_SIDE

# A scaling window may be up to this many times as wide or high as its picture.
MAX_WINDOW_SCALE = 16
_SIDES = ("left_offset", "right_offset", "top_offset", "bottom_offset")


@dataclass(slots=True)
class Window:
    """Positive offsets point inward. They count chroma samples as coded, and luma in a layout."""

    left_offset: int = 0
    right_offset: int = 0
    top_offset: int = 0
    bottom_offset: int = 0

    def scaled(self, factor: int) -> "Window":
        return Window(*(factor * getattr(self, side) for side in _SIDES))

    def size_within(self, width: int, height: int) -> tuple[int, int]:
        return (
            width - self.left_offset - self.right_offset,
            height - self.top_offset - self.bottom_offset,
        )


def code_conformance_window(coder: Coder, prefix: str, window: Window | None) -> Window | None:
    if window := coder.optional(f"{prefix}_conformance_window_flag", window, Window):
        fields = Fields(Affixed(coder, f"{prefix}_conf_win_"), window)
        for side in _SIDES:
            fields.ue(side, 0, MAX_SIDE)
    return window


def code_scaling_window(coder: Coder, window: Window | None) -> Window | None:
    if window := coder.optional("pps_scaling_window_explicit_signalling_flag", window, Window):
        fields = Fields(Affixed(coder, "pps_scaling_win_"), window)
        for side in _SIDES:
            fields.se(side, -MAX_WINDOW_SCALE * MAX_SIDE, MAX_SIDE)
    return window
