"""Says when a BD-rate is not what it seems."""

from collections.abc import Iterator

from viewlab.metrics.psnr import LOSSLESS_PSNR
from viewlab.results.figures import EncodeResult, PictureResult
from viewlab.results.measures import Measure
from viewlab.results.model import Encodes, Pairing
from viewlab.studies.common.evaluation import CurvePair
from viewlab.video.layer_names import ALL_LAYERS, layers_in


def cell_notes(curves: CurvePair) -> Iterator[str]:
    measure, pairing, anchor, test, sequence = curves
    sides = curves.by_variant
    if measure.group == ALL_LAYERS and anchor[0].layers.keys() != test[0].layers.keys():
        yield "only one of the two rates includes depth"
    yield from _identical_pictures(measure, anchor, test)
    yield from _unused_tools(pairing, anchor, test)
    yield from _lossless_pictures(measure, sides)
    if len(short := [name for name, own in sides.items() if own[0].lacks_start_codes]) == 1:
        yield f"the logs of {short[0]} leave start codes out of its rates, which favours it"
    depths = {encodes[0].bit_depth for encodes in sides.values()} - {0}
    if len(depths) > 1 and min(depths) < sequence.bit_depth:
        yield f"one side is measured against the source rounded to {min(depths)} bits"


def _counted_pictures(measure: Measure, result: EncodeResult) -> list[PictureResult]:
    layers = set(layers_in(measure.group, result.layers))
    return [picture for picture in result.pictures if picture.layer in layers]


def _identical_pictures(measure: Measure, anchor: Encodes, test: Encodes) -> Iterator[str]:
    """A note if the pictures are identical, so that the BD-rate says nothing of coding."""
    old, new = measure.curve(anchor), measure.curve(test)
    if old.qualities != new.qualities or old.rates == new.rates:
        return
    before, after = (
        [picture for result in encodes for picture in _counted_pictures(measure, result)]
        for encodes in (anchor, test)
    )
    digests = [picture.md5 for picture in before]
    if not any(digests) or digests != [picture.md5 for picture in after]:
        return
    sizes = [picture.slice_data_bits for picture in before]
    if None not in sizes and sizes == [picture.slice_data_bits for picture in after]:
        yield "the pictures are identical, and only headers differ"
    else:
        yield "the pictures are identical, and only headers or signalling differ"


def _unused_tools(pairing: Pairing, anchor: Encodes, test: Encodes) -> Iterator[str]:
    """A note of the tools that are on in only one of the two variants, and never used."""
    for name, own, other in ((pairing.variant, test, anchor), (pairing.against, anchor, test)):
        unused = [
            tool
            for tool in own[0].tool_usage
            if other[0].tool_usage  # an outside encoder tells of no tool
            and tool not in other[0].tool_usage
            and not any(result.tool_usage.get(tool) for result in own)
        ]
        if unused:
            verb = "is" if len(unused) == 1 else "are"
            yield f"{', '.join(unused)} {verb} on in {name}, but never used"


def _lossless_pictures(measure: Measure, sides: dict[str, Encodes]) -> Iterator[str]:
    for name, encodes in sides.items():
        judged = measure.judged_layers(encodes[0])
        figures = (
            picture.quality.get(measure.metric)
            for result in encodes
            for picture in result.pictures
            if picture.layer in judged
        )
        if LOSSLESS_PSNR in figures:
            yield f"{name} has pictures without error, which count as {LOSSLESS_PSNR} dB"
