"""Says when a BD-rate is not what it seems."""

import re
from collections.abc import Iterator, Sequence

from viewlab.metrics.psnr import LOSSLESS_PSNR
from viewlab.results.figures import EncodeResult, PictureResult
from viewlab.results.measures import Measure
from viewlab.results.model import Pairing, SequenceInfo
from viewlab.video.layer_names import ALL_LAYERS, layers_in

# JVET's panorama and cubemap differ by a thousandth.
_EQUAL_SAMPLES = 0.02
_UNMOVED_PROJECTIONS = ("erp", "perp")

Encodes = Sequence[EncodeResult]


def cell_notes(
    measure: Measure, pairing: Pairing, anchor: Encodes, test: Encodes, sequence: SequenceInfo
) -> Iterator[str]:
    """The two lists have the same rate points in the same order."""
    sides = {pairing.against: anchor, pairing.variant: test}
    if measure.group == ALL_LAYERS and anchor[0].layers.keys() != test[0].layers.keys():
        yield "only one of the two rates includes depth"
    yield from _identical_pictures(measure, anchor, test)
    yield from _unused_tools(pairing, anchor, test)
    yield from _lossless_pictures(measure, sides)
    yield from _coding_formats(measure, sides, sequence)
    depths = {encodes[0].bit_depth for encodes in sides.values()}
    if len(depths) > 1 and min(depths) < sequence.bit_depth:
        yield f"one side is measured against the source rounded to {min(depths)} bits"


def _counted_pictures(measure: Measure, result: EncodeResult) -> list[PictureResult]:
    layers = set(layers_in(measure.group, result.layers))
    return [picture for picture in result.pictures if picture.layer in layers]


def _identical_pictures(measure: Measure, anchor: Encodes, test: Encodes) -> Iterator[str]:
    """Then the figure says nothing of coding, however exact it looks."""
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
    """Of the tools that make the difference between the two."""
    for name, own, other in ((pairing.variant, test, anchor), (pairing.against, anchor, test)):
        for tool in own[0].tool_usage:
            is_unused = not any(result.tool_usage.get(tool) for result in own)
            if is_unused and tool not in other[0].tool_usage:
                yield f"{tool} is on in {name}, but never used"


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


def _coding_formats(
    measure: Measure, sides: dict[str, Encodes], sequence: SequenceInfo
) -> Iterator[str]:
    """Resampling costs quality end to end, and fewer samples cost fewer bits."""
    formats = {name: encodes[0].coding_format or "" for name, encodes in sides.items()}
    parsed = {name: re.fullmatch(r"(\w+) (\d+)x(\d+)", text) for name, text in formats.items()}
    if len(set(formats.values())) == 1 or None in parsed.values():
        return
    counts, resampled, descriptions = [], [], []
    for name, match in parsed.items():
        assert match
        size = int(match[2]), int(match[3])
        is_source = match[1] in _UNMOVED_PROJECTIONS and size == (sequence.width, sequence.height)
        counts.append(size[0] * size[1])
        resampled.append(not is_source)
        how = "not resampled" if is_source else "resampled"
        descriptions.append(f"{name} codes {counts[-1]} samples ({match[0]}, {how})")
    facts = f"the coding formats differ: {' and '.join(descriptions)}"
    if len(set(resampled)) > 1 or max(counts) > (1 + _EQUAL_SAMPLES) * min(counts):
        yield f"{facts}, so this does not compare the projections alone"
    elif measure.depends_on_coding_format:
        yield f"{facts}, so only whole pictures end to end compare fairly"
