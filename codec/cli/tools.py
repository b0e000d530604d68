"""`viewlab tools`."""


def tools() -> None:
    """List the coding tools that can be switched."""
    from viewlab.settings.tools import TOOLS

    rows = [("Setting", "Default", "Kind", "What it does")]
    for tool in TOOLS:
        default = tool.default if isinstance(tool.default, str) else ("off", "on")[tool.default]
        rows.append((f"tools.{tool.name}", default, tool.kind, tool.description.replace("`", "")))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
