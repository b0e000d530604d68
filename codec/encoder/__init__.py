"""The encoder's picture pipeline: GOP plan, headers, and the scheduling of the search."""

from viewlab.encoder.layer_sources import LayerSource, layer_sources
from viewlab.encoder.picture_job import CodedPicture
from viewlab.encoder.pipeline import Encoder

__all__ = ["CodedPicture", "Encoder", "LayerSource", "layer_sources"]
