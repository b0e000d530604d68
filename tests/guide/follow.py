"""Follows docs/new-tool.md in a copy of the source, through to a BD-rate. `make guide` runs it.

Beside the page's four tools it declares 300 idle ones, and a flag for intra CUs that uses every
kind of data, to show that there is room for them. VVC gets such a flag too, and an intra mode.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "new-tool.md").read_text(encoding="utf-8")
END_OF_TOOLS = "    # A new tool goes here.\n"
FLAG_WITH_DATA = """
        cu_flag=CuFlag((140, 154)),
        cabac_contexts={"SPARE_MODELS": (154,) * 200},
        cu_data=("int spare",),
        block_data=("uint8_t spare",),
        slice_data=("const PictureData* spare",),
        history_data=("Motion spare[2]",),
"""
FURTHER_TOOLS = """
    *(Tool(f"idle_{number}", {"hevc": RESEARCH}, "Does nothing.") for number in range(300)),
    Tool(
        "raw_border",
        {"hevc": RESEARCH},
        "An intra CU may predict from unsmoothed borders.",
        FLAG_WITH_DATA
    ),
    Tool("slant", {"vvc": RESEARCH}, "Intra prediction as a plane.", intra_mode=IntraMode()),
    Tool(
        "lift",
        {"vvc": RESEARCH},
        "A CU may raise its luma prediction.",
        FLAG_WITH_DATA
    ),
""".replace("FLAG_WITH_DATA", FLAG_WITH_DATA)
VVC_KERNELS = """
cdef void predict_slant(
    const IntraBlock* block, const Border* border, Plane out, int bit_depth
) noexcept nogil:
    cdef const Sample* above = &border.sides[0][CORNER]
    cdef int x, y, value
    for y in range(block.height):
        for x in range(block.width):
            value = above[1 + x] + border.sides[1][CORNER + 1 + y] - above[0]
            out.samples[y * out.stride + x] = clip(value, 0, (1 << bit_depth) - 1)


cdef bint may_flag_lift(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return (
        (cu.mode == MODE_INTER or cu.intra.cut == UNCUT and cu.intra.luma != PLANAR)
        and not (cu.tools.lift.spare or cu.marks.lift.spare)
        and context.tools.lift.spare == NULL
    )


cdef void lift(const CodingUnit* cu, Plane out, Block block) noexcept nogil:
    cdef int x, y
    for y in range(block.height * is_flagged(cu, LIFT_FLAG)):
        for x in range(block.width):
            out.samples[y * out.stride + x] = min(out.samples[y * out.stride + x] + 8, 1023)
"""
RAW_BORDER = """
cdef bint may_flag_raw_border(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return (
        cu.mode == MODE_INTRA and cu.luma_modes[0] != INTRA_DC
        and not (cu.tools.raw_border.spare or cu.marks.raw_border.spare)
        and context.tools.raw_border.spare == NULL
    )
"""


def replace_once(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1, f"{path} holds this {text.count(old)} times:\n{old}"
    path.write_text(text.replace(old, new), encoding="utf-8")


def declare(copy, declarations):
    replace_once(copy / "codec/settings/tools.py", END_OF_TOOLS, declarations + END_OF_TOOLS)


def follow_example(copy, text):
    """An example is one declaration, one new file, and at most two lines elsewhere."""
    (declaration,) = re.findall(r"```text\n(.*?)```", text, re.DOTALL)
    ((file, code),) = re.findall(r"`(\S+)`:\n\n```cython\n(.*?)```", text, re.DOTALL)
    declare(copy, declaration)
    (copy / file).write_text(code, encoding="utf-8")
    changes = re.findall(r"`(\S+)`:\n\n```diff\n(.*?)```", text, re.DOTALL)
    assert sum(change.count("\n+") for _, change in changes) <= 2
    for file, change in changes:
        lines = change.splitlines(keepends=True)
        old = "".join(line[1:] for line in lines if line[0] == " ")
        replace_once(copy / file, old, "".join(line[1:] for line in lines))


def add_further_tools(copy):
    declare(copy, FURTHER_TOOLS)
    (copy / "kernels/hevc/tools/raw_border.pxi").write_text(RAW_BORDER)
    smooths = "    if is_luma and mode != INTRA_DC and "
    unless_flagged = smooths + "not is_flagged(border.cu, RAW_BORDER_FLAG) and "
    replace_once(copy / "kernels/hevc/coding/intra.pxi", smooths, unless_flagged)
    (copy / "kernels/vvc/tools/further.pxi").write_text(VVC_KERNELS)
    for line, added in {
        "predict_inter(context, cu, field, out, refined)": "out.planes[0], cu.site.block",
        "predict_intra(context, cu, &site, 0, cu.intra.luma, out)": "out, site.block",
    }.items():
        path = copy / "kernels/vvc/coding/reconstruction.pxi"
        replace_once(path, line, f"{line}\n    lift(cu, {added})")


def run(copy, *arguments):
    environment = os.environ | {"PYTHONPATH": "lib"}
    subprocess.run([sys.executable, *arguments], cwd=copy, env=environment, check=True)


def measure(copy, tools, idle, *options):
    """Runs the page's experiment over these tools, one by one and all together."""
    (experiment,) = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)
    together = json.dumps({"tools": dict.fromkeys(tools + idle, True)})
    experiment = experiment.replace("anchor: {}", f"anchor: {{}}\n  together: {together}")
    (copy / "new-tools.yaml").write_text(re.sub("ablation: .*", f"ablation: {tools}", experiment))
    run(copy, "-m", "viewlab", "run", "new-tools.yaml", "--no-cache", "--out", tools[0], *options)
    results = json.loads((copy / tools[0] / "results.json").read_text(encoding="utf-8"))
    for tool in tools:
        points = [of for of in results["points"] if of["variant"] == f"with-{tool}"]
        assert all(point["result"]["tool_usage"][tool] > 0 for point in points), tool
        assert results["comparisons"][f"with-{tool}"][-1]["cells"]["y"]["bd_rate"] is not None


def main(copy, options):
    shutil.rmtree(copy, ignore_errors=True)
    for folder in ("codec", "kernels", "configs", "sequences"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("*.so"))
    for file in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, copy)
    add_further_tools(copy)
    examples = [text for text in PAGE.split("\n## ") if "```cython" in text]
    assert len(examples) == 4
    for text in examples:
        follow_example(copy, text)
    run(copy, "setup.py", "--quiet", "build", "--build-lib", "lib")
    for recorded in ("regression", "regression-vvc"):
        run(copy, "-m", "viewlab", "regress", "check", ROOT / "tests" / recorded)
    measure(copy, ["far_merge", "gradient", "smoothing", "raw_border"], ["idle_299"], *options)
    vvc = ["--set", "condition=jvet-random-access", "--set", "frames=5", *options]
    measure(copy, ["corner_merge", "slant", "lift"], [], *vvc)


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute(), sys.argv[2:])
