"""Starts the command, as `viewlab` or as `python -m viewlab`."""

import sys


def start() -> None:
    try:
        from viewlab.cli import main
    except KeyboardInterrupt:  # the command's own handlers are not loaded yet
        print("viewlab: interrupted", file=sys.stderr)
        sys.exit(130)
    main()


if __name__ == "__main__":
    start()
