"""Lets `python -m viewlab` stand for the `viewlab` command."""

from viewlab.cli import main

if __name__ == "__main__":
    main()
