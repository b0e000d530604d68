"""The HEVC decoder: from a byte stream to checked pictures in output order."""

from viewlab.decoder.output import DecodedPicture
from viewlab.decoder.pipeline import decode

__all__ = ["DecodedPicture", "decode"]
