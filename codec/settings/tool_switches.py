"""The `tools` branch of the settings tree, which has a key for each declared tool."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, create_model

from viewlab.settings.section import Section
from viewlab.settings.tool_declaration import Tool, setting_label
from viewlab.settings.tools import DEFAULT_CODEC, TOOLS, default_in


class _Switches(Section):
    def value(self, name: str) -> bool | str:
        value: bool | str = getattr(self, name)
        return value

    def is_on(self, name: str) -> bool:
        return self.value(name) is True

    def label(self, name: str) -> str:
        """What a message calls a tool as it is set."""
        return setting_label(f"tools.{name}", self.value(name))


def _key(tool: Tool) -> Any:
    kind: object = Literal[tool.choices] if tool.choices else bool
    return kind, Field(default=default_in(DEFAULT_CODEC, tool), description=tool.help)


if TYPE_CHECKING:
    Tools = _Switches
else:
    _keys = {tool.name: _key(tool) for tool in TOOLS}
    Tools = create_model("Tools", __base__=_Switches, __module__=__name__, **_keys)
