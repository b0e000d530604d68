from fractions import Fraction

import numpy as np
import pytest

from viewlab.support.errors import InputError
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.writers import open_writer


@pytest.mark.parametrize(
    ("name", "cause"),
    [("out.y4m", "expected a picture of 4x2 8-bit 4:2:0"), ("out.mp4", "must end in .y4m or .yuv")],
)
def test_a_refused_output_leaves_no_file(tmp_path, name, cause):
    with (
        pytest.raises(InputError, match=f"{name}: .*{cause}"),
        open_writer(tmp_path / name, VideoFormat(4, 2, Fraction(25))) as writer,
    ):
        writer.write(Frame((np.zeros((2, 4), np.uint8),)))
    assert not list(tmp_path.iterdir())
