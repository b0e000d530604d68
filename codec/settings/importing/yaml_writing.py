"""Writes conditions and descriptors as YAML that a person would write."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from textwrap import wrap

import yaml

from viewlab.settings.importing.outcome import WIDTH
from viewlab.support.yaml_text import parse_yaml_value

# No reader of YAML takes these for a number or a date.
_BARE_TEXT = re.compile(r"(?:[A-Za-z/]|\.\./|[1-9]\d*x|3d-)[\w./+-]*", re.ASCII)
_GLUE = "\0"  # stands for the spaces at which a row must not break; quoting escapes a real one


def yaml_text(comments: Iterable[str], keys: Mapping[str, object]) -> str:
    lines = [*(f"# {comment}".rstrip() for comment in comments), *_block(keys, "")]
    return "".join(f"{line}\n" for line in lines)


def _block(keys: Mapping[str, object], indent: str) -> Iterator[str]:
    for key, value in keys.items():
        if isinstance(value, Mapping):
            yield f"{indent}{key}:"
            yield from _block(value, f"{indent}  ")
        elif isinstance(value, list | tuple) and any(isinstance(row, Mapping) for row in value):
            yield f"{indent}{key}:"
            for row in value:
                yield from _row(row, indent)
        else:
            yield f"{indent}{key}: {_flow(value)}"


def _row(row: Mapping[str, object], indent: str) -> list[str]:
    pairs = (f"{key}: {_flow(value)}".replace(" ", _GLUE) for key, value in row.items())
    lines = wrap(
        f"{{{', '.join(pairs)}}}",
        WIDTH,
        initial_indent=f"{indent}  - ",
        subsequent_indent=f"{indent}     ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace(_GLUE, " ") for line in lines]


def _flow(value: object) -> str:
    if isinstance(value, str):
        if _BARE_TEXT.fullmatch(value) and parse_yaml_value(value) == value:
            return value
        return yaml.safe_dump(value, default_style='"', allow_unicode=True, width=2**31).strip()
    if isinstance(value, Sequence):
        return f"[{', '.join(map(_flow, value))}]"
    return str(value).lower()
