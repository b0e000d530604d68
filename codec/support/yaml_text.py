"""Reads YAML as people mean it: decimal numbers only, and no dates or repeated keys."""

import math
import re
import reprlib
from collections.abc import Iterator
from itertools import pairwise, takewhile

import yaml

from viewlab.support.errors import InputError, parse_errors
from viewlab.support.pipes import PathArgument
from viewlab.support.plain_text import UNREADABLE, read_text
from viewlab.support.yaml_events import Event, fault_at, parse_events

MAX_DIGITS = 20

_WORDS = {
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **dict.fromkeys(("null", "~", "")),
}
_WHOLE_NUMBER = re.compile(r"[-+]?[0-9]+")
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NUMBER_WITH_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+")
_CURLY_QUOTED = re.compile(
    r"[\u2018\u201a\u201c\u201e]([^\u2018-\u201e]*)[\u2018\u2019\u201c\u201d]"
)


def read_yaml(path: PathArgument) -> dict[str, object]:
    """Read a YAML file of keys and values. Keys are always text."""
    text = read_text(path)
    with parse_errors(path):
        events = parse_events(text)
        _refuse_doubtful_commas(events)
        document = _document(events)
    if document is None:
        raise InputError(f"{path}: the file is empty")
    if not isinstance(document, dict):
        raise InputError(f"{path}: expected lines of the form 'key: value'")
    return document


def parse_yaml_value(text: str) -> object:
    """Read one value from the command line as it would be read from a file."""
    with parse_errors(reprlib.repr(text)):
        return _document(parse_events(text))


def parse_number(text: str) -> int | float | None:
    """The number in a text, or None. Raises ValueError if it is too large."""
    number = text.replace("\N{MINUS SIGN}", "-")
    if not _NUMBER.fullmatch(number):
        return None
    is_whole = _WHOLE_NUMBER.fullmatch(number)
    if len(number.lstrip("-+")) > MAX_DIGITS if is_whole else math.isinf(float(number)):
        raise ValueError(f"{reprlib.repr(text)} is too large a number")
    return int(number) if is_whole else float(number)


def _document(events: list[Event]) -> object:
    rest = iter(events)
    return _value(next(rest), rest) if events else None


def _value(first: Event, rest: Iterator[Event]) -> object:
    if isinstance(first, yaml.ScalarEvent):
        return _scalar(first)
    members = takewhile(lambda event: not isinstance(event, yaml.CollectionEndEvent), rest)
    if isinstance(first, yaml.SequenceStartEvent):
        return [_value(member, rest) for member in members]
    mapping: dict[str, object] = {}
    for member in members:
        if not isinstance(member, yaml.ScalarEvent):
            raise fault_at(member, "a key must be text; put quotes around a value such as {name}")
        if (key := _text(member)) in mapping:
            raise fault_at(member, f"the key {key!r} appears twice")
        mapping[key] = _value(next(rest), rest)
    return _merged(mapping, first)


def _merged(mapping: dict[str, object], start: Event) -> dict[str, object]:
    """A mapping merged with `<<`. Its own keys win, and earlier merged ones over later."""
    bases = mapping.pop("<<", [])
    for base in bases if isinstance(bases, list) else [bases]:
        if not isinstance(base, dict):
            raise fault_at(start, "'<<' takes a group of keys and values, or a list of them")
        mapping = base | mapping
    return mapping


def _scalar(event: Event) -> object:
    """A scalar as people mean it. YAML 1.1 would read 010 as 8, 30:1 as 1801, 1e3 as text."""
    text = _text(event)
    if event.style or text != event.value:
        return text
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    try:
        number = parse_number(text)
    except ValueError as error:
        raise fault_at(event, f"{error}; if it is text, put it in quotes") from error
    return text if number is None else number


def _text(event: Event) -> str:
    text: str = event.value
    if UNREADABLE in text:
        raise fault_at(event, f"{reprlib.repr(text)} is not UTF-8 text; save the file as UTF-8")
    if "\0" in text:
        raise fault_at(event, f"{reprlib.repr(text)} holds a null character")
    quoted = None if event.style else _CURLY_QUOTED.fullmatch(text)
    return quoted[1] if quoted else text


def _refuse_doubtful_commas(events: list[Event]) -> None:
    """Refuses `1,500` and `[62,5, 125]`, which YAML takes for more numbers than were meant."""
    groups: list[list[Event]] = []  # the scalars so far of one list, grouped by bare commas
    for before, event in pairwise(events):
        if not isinstance(event, yaml.ScalarEvent):
            is_list_end = isinstance(event, yaml.SequenceEndEvent)
            if is_list_end and len(groups) > 1 and max(map(len, groups)) == 2:
                for group in groups:
                    _refuse_number_with_comma(group)
            groups = []
            continue
        _refuse_number_with_comma([event])
        if groups and _is_one_character_apart(before, event):
            groups[-1].append(event)
        else:
            groups.append([event])


def _is_one_character_apart(first: Event, second: Event) -> bool:
    end, start = first.end_mark, second.start_mark
    return (end.line, end.column + 1) == (start.line, start.column)


def _refuse_number_with_comma(scalars: list[Event]) -> None:
    text = ",".join(scalar.value for scalar in scalars)
    if _NUMBER_WITH_COMMA.fullmatch(text) and not any(scalar.style for scalar in scalars):
        raise fault_at(
            scalars[0],
            f"{text} may be one number or two; write decimals with a point, no thousands "
            "separators, and a space after each comma of a list",
        )
