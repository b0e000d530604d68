"""Holds the source to the rules of docs/architecture.md."""

import ast
import re
from collections import defaultdict
from functools import cache

import pytest

from helpers.manual import PAGES, ROOT

SOURCE = ROOT / "codec"
LAYERS = re.findall(r"^\| `codec/(\w+)`", PAGES["architecture.md"], re.MULTILINE)
ABOVE_CODECS = LAYERS[: LAYERS.index("codecs")]
TREES = {
    path.relative_to(SOURCE).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in SOURCE.glob("*/**/*.py")
}
OWN_CODECS = ("codecs/hevc/", "codecs/vvc/")
CODEC_NAME = re.compile(r"hevc|vvc|\bavc\b|[hx]\.?26[456]|mpeg-?2|codecs\.outside", re.IGNORECASE)
# The attributes of settings and results that tell whether a run is of a study's kind.
STUDY_ATTRIBUTES = {
    "multiview": {"multiview", "disparity", "prediction"},
    "intensity": {"intensity", "snapshots"},
    "sphere": {"sphere", "coding_format", "boundary"},
    "hybrid": {"hybrid", "mode_maps"},
}
# These run one study's method by itself, and never ask about a run.
STUDY_COMMANDS = {
    "intensity": {"api/stereo.py", "analysis/bench/sections/intensity.py"},
    "hybrid": {"api/hybrid.py", "analysis/bench/sections/hybrid.py"},
}


def imports(*folders):
    """Each file of these folders, paired with each name that it imports from within viewlab."""
    for file, tree in TREES.items():
        for node in ast.walk(tree) if file.startswith(folders) else ():
            names = [alias.name for alias in getattr(node, "names", ()) if hasattr(alias, "name")]
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{file} has a relative import"
                names = [f"{node.module}.{name}" for name in names]
            own = (name for name in names if name.startswith("viewlab."))
            yield from ((file, name.removeprefix("viewlab.")) for name in own)


def test_the_page_lists_every_package_and_they_are_few():
    files = [path for path in SOURCE.rglob("*") if path.is_file() and path.suffix != ".pyc"]
    entries = {path.relative_to(SOURCE).parts[0] for path in files} - {"__init__.py", "__main__.py"}
    assert entries == {*LAYERS, "py.typed"}
    assert len(entries) <= 12


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down_the_table(layer):
    higher = LAYERS[: LAYERS.index(layer)]
    assert [pair for pair in imports(f"{layer}/") if pair[1].partition(".")[0] in higher] == []


def test_a_codec_builds_only_on_what_is_common():
    for file, name in imports("codecs/common/", "codecs/hevc/", "codecs/vvc/", "codecs/outside/"):
        own = file.split("/")[1]
        if name.startswith(("codecs.", "kernels.hevc.", "kernels.vvc.")):
            assert name.split(".")[1] in ("common", own), f"{file} imports {name}"


def test_the_decoder_does_without_the_search():
    folders = [f"{codec}{part}/" for codec in OWN_CODECS for part in ("decoder", "syntax")]
    readers = imports(*folders, "codecs/streams.py")
    assert [pair for pair in readers if re.search(r"\.(search|encoder)\.", pair[1])] == []


def test_no_codec_is_named_above_the_codecs():
    files = [path for layer in ABOVE_CODECS for path in (SOURCE / layer).rglob("*.*")]
    naming = {
        path.relative_to(SOURCE).as_posix()
        for path in files
        if path.suffix in (".py", ".jinja") and CODEC_NAME.search(path.read_text(encoding="utf-8"))
    }
    assert naming == {"analysis/bench/contenders.py"}  # the benchmark's registry of peers


@cache
def attributes():
    nodes = ((file, node) for file, tree in TREES.items() for node in ast.walk(tree))
    return [(file, node) for file, node in nodes if isinstance(node, ast.Attribute)]


@pytest.mark.parametrize("study", STUDY_ATTRIBUTES)
def test_only_a_study_asks_whether_a_run_is_of_its_kind(study):
    own = (f"studies/{study}/", *STUDY_COMMANDS.get(study, ()))
    # The encoders read which views to code and what projection to weigh by, but no more.
    layers = [*ABOVE_CODECS, *["codecs", "settings"] * (study in STUDY_COMMANDS)]
    asking = {
        file
        for file, node in attributes()
        if file.partition("/")[0] in layers and not file.startswith(("studies/", *own))
        if node.attr in STUDY_ATTRIBUTES[study]
        if ast.unparse(node) != f"{study}.{study}"  # a module, and its function of the same name
    }
    assert asking == set()
    importing = {file for file, name in imports("") if name.startswith(f"studies.{study}.")}
    builds_on_it = ("studies/intensity/",) * (study == "multiview")
    outside = {file for file in importing if not file.startswith((*own, *builds_on_it))}
    assert outside == {"studies/registry.py"}


@pytest.mark.parametrize("other_codec", OWN_CODECS)
def test_a_class_name_means_one_thing(other_codec):
    """Only the codecs may share a name, such as `Sps`, since neither sees the other."""
    homes = defaultdict(list)
    for file, tree in TREES.items():
        for node in () if file.startswith(other_codec) else tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(file)
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}
