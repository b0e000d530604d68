"""`viewlab tools`."""


def tools() -> None:
    """List the coding tools that can be switched."""
    from viewlab.settings.tools import TOOLS

    rows = [("Setting", "Default", "Kind", "What it does")]
    for tool in TOOLS:
        needs = f" Needs {', '.join(tool.needs)}." if tool.needs else ""
        default = "on" if tool.default else "off"
        rows.append((f"tools.{tool.name}", default, tool.kind, tool.help + needs))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
