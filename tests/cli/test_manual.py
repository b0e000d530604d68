"""Runs what the manual shows, page by page and in order, on tiny stand-ins for its clips."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import imageio.v3 as imageio
import pytest
import yaml

import viewlab
from helpers.clips import write_random_clip
from helpers.commands import command_tree, flags_of
from helpers.experiments import write_experiment
from helpers.foreign_streams import x265_stream
from helpers.manual import PAGES, ROOT, blocks_of, commands_in_prose, prose_of
from helpers.reports import blank_plots

COMMANDS = command_tree()
FRAMES = 5  # the pages ask for picture 4

_FLAT = {"scene": "courtyard"}
_PAIR = {"scene": {"name": "courtyard", "positions": [0, 1], "depth": True}}
_TRIPLE = {"scene": {"name": "courtyard", "positions": [0, -1, 1], "depth": True}}
_SPHERE = {"scene": "courtyard", "projection": "erp"}
# A name in VIEWLAB_DATA goes before a shipped one.
STAND_INS = {
    **dict.fromkeys(["courtyard", "art_middle", "basketball", "party", "cactus"], _FLAT),
    **dict.fromkeys(["foreman", "mobile"], _FLAT),
    **dict.fromkeys(["courtyard-360", "park", "overpass"], _SPHERE),
    **dict.fromkeys(["art", "art_cards", "ballroom", "room", "square", "street"], _PAIR),
    **dict.fromkeys(["meadow-stereo", "square-hd"], _PAIR),
    **dict.fromkeys(["courtyard-3view", "poznan_street_small", "dancer_small"], _TRIPLE),
    **dict.fromkeys(["kendo_small", "balloons_small"], _TRIPLE),
}
SHORTER = {
    r"--frames \d+": f"--frames {FRAMES}",
    r"tcp://10\.\S+": "local",
    r"^viewlab (?:run |regress record \S+yaml).*": r"\g<0> --set frames=2",
    r"^viewlab (?:run|regress) .*": r"\g<0> --jobs 1",
    r"^viewlab (?:hybrid encode|run hybrid).*": r"\g<0> --set hybrid.right_size=32x16",
    r"^viewlab run (?:stereo|intensity).*": (
        r"\g<0> --set sequences=room --set kbps=120 --set preset=fast"
    ),
    r"^viewlab run (?:3d-tools|nbdv|sphere|wrap|proj).*": r"\g<0> --set qp=37 --set repeats=1",
    r"^viewlab run (?:3d-tools|nbdv).*": r"\g<0> --set sequences=kendo_small",
    r"^viewlab run (?:sphere|wrap|proj).*": r"\g<0> --set sequences=park",
    r".*(?:360-vvc|(?:wraparound|sphere-tools)-vvc|run projections).*": r"\g<0> --set ctu_size=32",
    r"^viewlab run multiview-demo.*": r"\g<0> --set qp=37",
    r"^viewlab run (?!wrap|sphere)\S*vvc.*": (
        r"\g<0> --set qp=51 --set sequences=party --set preset=fast"
    ),
    r"^viewlab run (?:decisions|pictures).yaml.*": r"\g<0> --set sequences=[foreman,mobile]",
    r"^viewlab run (?:splits|network).yaml.*": r"\g<0> --set sequences=party",
    r"^viewlab run example.*": r"\g<0> --set qp=37",
    r".* tests/regression .*": r"\g<0> --set qp=37",
    r"^viewlab bench(?!.*--only).*": r"\g<0> --only fast",
    r"^viewlab bench.*": r"\g<0> --quick",
}
# They install, build or serve. CI runs the make targets, and tests/cluster starts Dask.
OTHER_PROGRAMS = ("make ", "pip ", "dask ")
# It changes the kernels, and its commands need the change.
NEEDS_A_BUILD = "new-tool.md"


@pytest.fixture(scope="module")
def readers_folder(tmp_path_factory):
    """The files that the pages take the reader to have."""
    folder = tmp_path_factory.mktemp("reader")
    for name in ("data", "docs", "left", "my-streams"):
        (folder / name).mkdir()
    for name, keys in STAND_INS.items():
        descriptor = {"size": "64x32", "fps": 30, "frames": 33, **keys}
        (folder / "data" / f"{name}.yaml").write_text(yaml.safe_dump(descriptor))
    for index, frame in enumerate(write_random_clip(folder / "clip.y4m", FRAMES, (32, 16))):
        imageio.imwrite(folder / "left" / f"{index:04}.png", frame.planes[0])
    write_random_clip(folder / "pano.y4m", 1, (832, 416))
    (folder / "clip.yuv").write_bytes(bytes(416 * 240 * 3))
    viewlab.encode(folder / "clip.y4m", folder / "clip.hevc")
    for name in ("from-hm.bin", "my-streams/other.hevc"):
        (folder / name).write_bytes(x265_stream(frames=2))
    for name in ("anchor.csv", "test.csv"):
        (folder / name).write_text("kbps,psnr\n100,30\n200,33\n400,36\n800,39\n")
    write_experiment(folder, sequences=["courtyard"]).rename(folder / "my-experiment.yaml")
    shutil.copytree(ROOT / "tests" / "regression", folder / "tests" / "regression")
    shutil.copy(ROOT / "docs" / "settings.md", folder / "docs")
    shutil.copytree(ROOT / "docs" / "examples", folder / "docs" / "examples")
    return folder


@pytest.fixture
def shell(command, readers_folder, tmp_path, monkeypatch):
    shutil.copytree(readers_folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.setenv("VIEWLAB_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def run(line):
        line = line.removeprefix(".venv/bin/")
        for pattern, replacement in SHORTER.items():
            line = re.sub(pattern, replacement, line)
        if line.startswith("viewlab ") and not re.search(" [|>] ", line):
            status, _, errors = command(line.removeprefix("viewlab "))
        else:
            done = subprocess.run(["bash", "-o", "pipefail", "-c", line], capture_output=True)
            status, errors = done.returncode, done.stderr
        assert status == 0, (line, errors)

    with blank_plots():
        yield run


def steps_of(page):
    """Command lines, each with the file to write before it."""
    for number, block in enumerate(blocks_of(page)):
        if block.file:
            yield None, (block.file, block.text)
        elif block.language == "sh":
            yield from ((line, None) for line in block.lines if not line.startswith(OTHER_PROGRAMS))
        elif block.language == "python":
            yield f"python {number}.py", (f"{number}.py", f"import viewlab\n{block.text}")
        elif block.language == "yaml" and (use := use_of(yaml.safe_load(block.text) or {})):
            yield use.format(f"example{number}.yaml"), (f"example{number}.yaml", block.text)
    for line in commands_in_prose(page):
        if re.match(r"viewlab (run|schema) [a-z0-9]", line):
            yield line, None


def use_of(example):
    """The command that takes a YAML example, if it is a whole file that needs no other."""
    if "sequences" in example and not re.search("'(command|logs)'", str(example)):
        return "viewlab run {}"
    if "extends" in example:
        return "viewlab encode courtyard -o out.hevc --frames 5 --condition {}"
    if "scene" in example:
        return "viewlab encode {} -o out.hevc --condition all-intra --set preset=fast --frames=1"
    return None


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page != NEEDS_A_BUILD and any(steps_of(page))]
)
def test_a_pages_examples_run(shell, page):
    for line, file in steps_of(page):
        if file:
            Path(file[0]).write_text(file[1], encoding="utf-8")
        if line:
            shell(line)


def mentions(page):
    """Synopses too, and the parts of a pipeline."""
    lines = [
        line for block in blocks_of(page) if block.language in ("", "sh") for line in block.lines
    ]
    parts = (
        part
        for line in lines + commands_in_prose(page)
        for part in re.split(r" \| (?=viewlab)", line)
    )
    return [part.removeprefix(".venv/bin/") for part in parts]


def split_command(line):
    """The command's name, and the flags that follow it."""
    name = max((name for name in COMMANDS if f"{line} ".startswith(f"{name} ")), key=len)
    return (
        name,
        line.removeprefix(name).strip(),
        set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", line)),
    )


@pytest.mark.parametrize("page", PAGES)
def test_every_command_flag_and_make_target_that_a_page_names_exists(page):
    targets = re.search(r"\.PHONY:(.*)", (ROOT / "Makefile").read_text())[1].split()
    for line in mentions(page):
        if target := re.match("make ([a-z]+)", line):
            assert target[1] in targets, line
        elif line.startswith("viewlab ") and line != viewlab.Results.FORMAT:
            name, rest, flags = split_command(line)
            known = {flag for each in COMMANDS[name].params for flag in flags_of(each)}
            assert flags <= known | {"--help"}, line
            assert not (hasattr(COMMANDS[name], "commands") and rest[:1].islower()), line


def test_every_command_and_option_is_in_the_manual():
    shown = {name: set() for name in COMMANDS}
    for line in (line for page in PAGES for line in mentions(page) if line.startswith("viewlab ")):
        name, _, flags = split_command(line)
        shown[name] |= flags | {name}
    # The page of commands gives the options of raw video once, for all.
    everywhere = {"--size", "--fps", "--bit-depth"}
    for name, command in COMMANDS.items():
        assert name in shown[name] or hasattr(command, "commands")
        for flags in filter(None, map(flags_of, command.params)):
            assert (shown[name] | everywhere) & set(flags), (name, flags)


def test_every_link_between_pages_leads_to_a_heading_and_the_readme_reaches_every_page():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}

    for page in PAGES:
        folder = ROOT if page == "README.md" else ROOT / "docs"
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose_of(page)):
            assert (folder / target).exists(), (page, target)
            if anchor:
                assert anchor in anchors(Path(target).name or page), (page, target, anchor)
        assert page == "README.md" or f"(docs/{page})" in PAGES["README.md"]
