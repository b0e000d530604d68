import re

from helpers.manual import PAGES, ROOT

ROWS = [line.split("|")[1] for line in PAGES["architecture.md"].splitlines() if line[:3] == "| `"]
RANKS = {name: rank for rank, row in enumerate(ROWS) for name in re.findall(r"`codec/(\w+)`", row)}


def imports_of(package):
    text = "".join(path.read_text() for path in (ROOT / "codec" / package).rglob("*.py"))
    return set(re.findall(r"(?:from|import) viewlab\.((?:kernels\.)?\w+)", text))


def test_the_page_lists_every_package():
    assert set(RANKS) == {path.parent.name for path in ROOT.glob("codec/*/__init__.py")}


def test_the_decoder_does_without_the_search():
    assert "kernels.search" not in imports_of("codecs/hevc/decoder") | imports_of(
        "codecs/hevc/syntax"
    )
