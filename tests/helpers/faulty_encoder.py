"""Makes the encoder misbehave, to show that the checks around it notice."""

from dataclasses import replace

from viewlab.codecs.hevc.encoder.pipeline import Encoder
from viewlab.video.frame import Frame


def alter_pictures(monkeypatch, alter):
    """Pass each coded picture through `alter`, in this process."""
    original = Encoder.pictures
    monkeypatch.setattr(Encoder, "pictures", lambda *arguments: map(alter, original(*arguments)))


def with_wrong_reconstruction(picture):
    planes = [plane.copy() for plane in picture.reconstruction.planes]
    planes[0][0, 0] ^= 1
    return replace(picture, reconstruction=Frame(tuple(planes), picture.reconstruction.bit_depth))
