"""Measures each texture layer with the metrics that follow a clip in time."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from viewlab.codecs.common.pictures import OutputPicture
from viewlab.metrics.built_in import FIGURE_NAMES, new_scorer
from viewlab.metrics.scorer import Scorer
from viewlab.results.figures import EncodeResult, mean_quality
from viewlab.studies.common.coding import Meter
from viewlab.support.errors import named_errors
from viewlab.video.clip import Clip
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.layer_names import TEXTURE, kind_of


class TemporalMeter(Meter):
    """A picture's figure may wait for the next picture, so all are added at the end."""

    def __init__(self, metrics: Collection[str], source: Clip) -> None:
        self._metrics, self._source = metrics, source
        self._scorers: dict[str, dict[str, Scorer]] = {}

    def add_decoded(self, picture: OutputPicture, original: Frame) -> Mapping[str, float]:
        if kind_of(picture.layer) == TEXTURE:
            with named_errors(self._source.origin):
                for scorer in self._scorers_of(picture).values():
                    scorer.add(original, picture.frame)
        return {}

    def complete(self, result: EncodeResult) -> EncodeResult:
        pictures, layers, of_clips = list(result.pictures), dict(result.layers), []
        for layer, scorers in self._scorers.items():
            scores = {figure: scorer.finish() for figure, scorer in scorers.items()}
            places = [place for place, picture in enumerate(pictures) if picture.layer == layer]
            for index, place in enumerate(places):
                own = {figure: of.pictures[index] for figure, of in scores.items()}
                pictures[place] = replace(pictures[place], quality=pictures[place].quality | own)
            of_clips.append({figure: of.clip for figure, of in scores.items()})
            layers[layer] = replace(layers[layer], quality=layers[layer].quality | of_clips[-1])
        total = replace(result.total, quality=result.total.quality | mean_quality(of_clips))
        return replace(result, total=total, layers=layers, pictures=tuple(pictures))

    def _scorers_of(self, picture: OutputPicture) -> dict[str, Scorer]:
        if picture.layer not in self._scorers:
            # A later study may have changed the size, and the codec the bit depth.
            frame = picture.frame
            format = VideoFormat(
                frame.width, frame.height, self._source.format.fps, frame.bit_depth
            )
            self._scorers[picture.layer] = {
                FIGURE_NAMES[name]: new_scorer(name, format) for name in self._metrics
            }
        return self._scorers[picture.layer]
