"""Reads the bit rate and luma PSNR from the summaries that HM, HTM and VTM print."""

import re
from statistics import fmean
from typing import NamedTuple

_BANNER = re.compile(r"[ \t]*+(\S+ )?\S*(HM|HTM|VTM) (software: )?Encoder\b", re.IGNORECASE)
_PICTURE = re.compile(r"[ \t]*+(Layer +\d+ +)?POC +\d+ ")
# Whatever follows the dashes names a layer. VTM has the name alone.
_TITLE = re.compile(
    r"\s*(SUMMARY (?P<interlaced>INTERLACED )?-+|(?=LayerId +\d+\s*$))(?P<layer>.*)"
)
_HEADER = re.compile(r"Total Frames *\|(?P<titles>.*)")
# The letter is `a` for all pictures; HM repeats the table for I, P and B slices.
_FIGURES = re.compile(r"\s*+(Average:)?\s*\d+\s+(?P<slices>[aipb])\s*(?P<figures>.*)")
_DEPTH_FLAGS = re.compile(r"\s*Depth ?Flag *:(?P<flags>[ \d]+)$")
_START_OF_A_LOG = re.compile(f"^{_BANNER.pattern}|^{_PICTURE.pattern}", re.MULTILINE)
_START_CHARACTERS = 1 << 16


class Summary(NamedTuple):
    kbps: float
    psnr_y: float


def is_encoder_log(text: str) -> bool:
    return bool(_START_OF_A_LOG.search(text[:_START_CHARACTERS]) or _HEADER.search(text))


def read_summaries(text: str) -> list[Summary]:
    """One for each encode. Several layers give their summed rate and their texture's mean PSNR.

    Raises ValueError if any encode is unfinished.
    """
    encodes: list[dict[str, Summary]] = []
    depth_flags: list[list[str]] = []
    flags: list[str] = []
    layer, begun, is_interlaced = "", None, False
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if _BANNER.match(line):
            if begun:
                raise _unfinished(begun)
            begun, flags = number, []
        elif _PICTURE.match(line):
            begun = begun or number
        elif match := _DEPTH_FLAGS.match(line):
            flags = match["flags"].split()
        elif match := _TITLE.match(line):
            layer, is_interlaced = match["layer"].strip(), bool(match["interlaced"])
        elif match := _HEADER.search(line):
            titles = match["titles"].split()
            if _is_cut_off(titles, lines[number : number + 2]):
                raise _unfinished(begun or number)
            if summary := _summary(titles, lines[number], number + 1):
                if not encodes or begun or (layer in encodes[-1] and not is_interlaced):
                    encodes.append({})
                    depth_flags.append(flags)
                # The summary of an interlaced encode's frames replaces that of its fields.
                encodes[-1][layer] = summary
                begun, is_interlaced = None, False
    if begun or not encodes:
        raise _unfinished(begun or 1)
    if len({len(layers) for layers in encodes}) > 1:
        raise ValueError("its encodes sum up different numbers of layers; is one unfinished?")
    return list(map(_total, encodes, depth_flags))


def _unfinished(line: int) -> ValueError:
    return ValueError(f"the encode that starts at line {line} is unfinished: it has no summary")


def _is_cut_off(titles: list[str], next_lines: list[str]) -> bool:
    """A line that has no end may have lost digits, which matters unless the PSNR lies before."""
    if len(next_lines) > 1:
        return False
    match = _FIGURES.match("".join(next_lines))
    return not match or "Y-PSNR" not in titles[: len(match["figures"].split())][:-1]


def _summary(titles: list[str], line: str, number: int) -> Summary | None:
    match = _FIGURES.match(line)
    if match and match["slices"] != "a":
        return None
    figures = dict(zip(titles, match["figures"].split() if match else [], strict=False))
    try:
        return Summary(float(figures["Bitrate"]), float(figures["Y-PSNR"]))
    except (KeyError, ValueError):
        raise ValueError(f"line {number}: expected the summary's Bitrate and Y-PSNR") from None


def _total(layers: dict[str, Summary], depth_flags: list[str]) -> Summary:
    if len(depth_flags) > len(layers):
        raise ValueError(f"unfinished: it sums up {len(layers)} of its {len(depth_flags)} layers")
    depth = {layer for layer, flag in zip(layers, depth_flags, strict=False) if flag == "1"}
    depth |= {layer for layer in layers if "depth" in layer.lower()}
    texture = [of for layer, of in layers.items() if layer not in depth] or layers.values()
    return Summary(sum(of.kbps for of in layers.values()), fmean(of.psnr_y for of in texture))
