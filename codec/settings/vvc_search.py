"""How hard the VVC encoder searches. The defaults are the `reference` preset."""

from pydantic import Field

from viewlab.settings.section import Section


class VvcSearchSettings(Section):
    intra_tree_depth: int = Field(default=3, ge=0, le=3)
    """How many binary and ternary splits may follow each other in an intra picture."""
    inter_tree_depth: int = Field(default=2, ge=0, le=3)
    """How many binary and ternary splits may follow each other in a P or B picture."""
