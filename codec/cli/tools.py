"""`viewlab tools`."""

from typing import Annotated

from typer import Option


def tools(
    condition: Annotated[
        str | None,
        Option(metavar="NAME", help="List only this condition's tools, with its values."),
    ] = None,
) -> None:
    """List the coding tools that can be switched."""
    from viewlab.settings.tools import TOOLS, tools_in

    listed = [(tool, tool.default) for tool in TOOLS]
    if condition is not None:
        from viewlab.settings.resolve import resolve_settings

        settings = resolve_settings(condition)
        listed = [(of, settings.tools.value(of.name)) for of in tools_in(settings.encoder.codec)]
    rows = [("Setting", "Default", "Kind", "Codecs", "What it does")]
    for tool, value in listed:
        shown = value if isinstance(value, str) else ("off", "on")[value]
        codecs = ", ".join(name for name, role in tool.codecs.items() if role.kind == tool.kind)
        others = [
            f"{of.kind} in {name}" for name, of in tool.codecs.items() if of.kind != tool.kind
        ]
        about = tool.description.replace("`", "")
        rows.append((f"tools.{tool.name}", shown, tool.kind, "; ".join([codecs, *others]), about))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
