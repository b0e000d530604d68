"""Words the figures that the commands for video print."""

import sys


def report_pictures(verb: str, count: int) -> None:
    print(f"{verb} {counted(count, 'picture')}.", file=sys.stderr)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
