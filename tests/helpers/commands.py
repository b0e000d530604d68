"""The commands and their parameters, as the command line's parser has them."""

import typer

from viewlab.cli import app


def command_tree(command=None, name="viewlab"):
    """Each command and group, by the words that call it."""
    command = command or typer.main.get_command(app)
    found = {name: command}
    for word, child in getattr(command, "commands", {}).items():
        found |= command_tree(child, f"{name} {word}")
    return found


def flags_of(parameter):
    """An argument has none."""
    return [name for name in parameter.opts + parameter.secondary_opts if name.startswith("-")]
