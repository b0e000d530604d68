"""Gives each section of the page its heading, lists it in the contents, and folds a long one."""

from collections.abc import Callable

from markupsafe import Markup

# What takes height, in rows of a table. The lines of a folded part are counted too.
_HEIGHTS = {"<tr": 1, "<li": 1, "<figure": 3, 'class="card': 3}
_TALLEST_OPEN = 26

_OPEN = Markup('<section id="{0}"{1}>\n<h2>{2}</h2>\n{3}</section>\n')
_FOLDED = Markup(
    '<section id="{0}"{1}><details class="fold">\n'
    "<summary><h2>{2}</h2></summary>\n{3}</details></section>\n"
)


class PageSections:
    """A template calls this around a section's content. `titles` then has each by its id."""

    def __init__(self) -> None:
        self.titles: dict[str, str] = {}

    def __call__(
        self,
        name: str,
        title: str,
        style: str = "",
        *,
        fold: bool = True,
        caller: Callable[[], str],
    ) -> Markup:
        self.titles[name], content = title, caller()
        height = sum(rows * content.count(tag) for tag, rows in _HEIGHTS.items())
        frame = _FOLDED if fold and height > _TALLEST_OPEN else _OPEN
        return frame.format(
            name, Markup(' class="{}"').format(style) if style else "", title, content
        )
