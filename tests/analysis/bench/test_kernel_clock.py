from itertools import count

import numpy as np

import viewlab
from viewlab.analysis.bench.contenders import Viewlab
from viewlab.analysis.bench.kernel_clock import KernelClock
from viewlab.codecs.common import padding
from viewlab.codecs.hevc.encoder import picture_job
from viewlab.kernels.hevc.search import PictureEncoder, Workspace


def test_watching_changes_no_byte_and_leaves_no_trace():
    def stream():
        clip = viewlab.open_sequence("courtyard-small").first(3)
        return [picture.data for picture in Viewlab().pictures(clip, 32)]

    with KernelClock().watching("viewlab.codecs"):
        watched = stream()
    assert picture_job.PictureEncoder is PictureEncoder
    assert watched == stream()


def test_each_kernel_call_is_counted_once_and_python_is_not(monkeypatch):
    monkeypatch.setattr("time.process_time", count().__next__)
    clock = KernelClock()
    with clock.watching("viewlab.codecs"):
        assert isinstance(picture_job.Workspace(), Workspace)
        padding.padded_picture((np.zeros((8, 8), np.uint8),))  # makes a picture, and loads it
    assert clock.seconds == 3
