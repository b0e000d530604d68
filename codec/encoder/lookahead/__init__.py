"""The encoder-only tools that study the source. Each is a generator over `SourcePicture`s."""

from viewlab.encoder.lookahead.adaptive_qp import adapt_qp, settings_for_adaptive_qp
from viewlab.encoder.lookahead.latitude_qp import weigh_by_latitude
from viewlab.encoder.lookahead.source import SourcePicture
from viewlab.encoder.lookahead.temporal_filter import filter_temporally

__all__ = [
    "SourcePicture",
    "adapt_qp",
    "filter_temporally",
    "settings_for_adaptive_qp",
    "weigh_by_latitude",
]
