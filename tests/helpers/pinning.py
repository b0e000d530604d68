"""Records tiny streams over combinations of the research tools, and their pictures' hashes.

`python -m helpers.pinning ARCHIVE` writes them. An encoder that has kept its bytes writes the same
members as tests/formats/pinned holds, which is never recorded again.
"""

import hashlib
import json
import random
import sys
import tempfile
import zipfile
from pathlib import Path

import viewlab

COUNT = 320
CASES = "cases.json"
VIEW_TOOLS = ("inter_view_motion", "residual_prediction", "illumination")
DEPTH_TOOLS = ("synthesis_prediction", "motion_inheritance")
MOTION_TOOLS = ("hmvp", "pairwise", "affine", "sbtmvp", "wraparound_mc")
STANDARD_TOOLS = ("deblocking", "sao", "amp", "tmvp", "sign_hiding", "transform_skip")


def pictures_md5(stream):
    """Of every picture's layer, index and samples, in output order."""
    pictures = [(of.layer, of.index, of.frame.digest()) for of in viewlab.decode(stream)]
    return hashlib.md5(json.dumps(pictures).encode()).hexdigest()


def drawn_case(seed):
    """In turn: one view with motion tools, views with multiview tools, and views with both."""
    draw = random.Random(seed)

    def some(names, chance):
        return {name: draw.random() < chance for name in names}

    has_views, has_motion_tools = seed % 3 != 0, seed % 3 != 1
    tools = some(STANDARD_TOOLS, 0.85) | some(MOTION_TOOLS, 0.6 * has_motion_tools)
    tools["wraparound_mvp"] = tools["wraparound_mc"] and draw.random() < 0.7
    tools["tmvp"] |= tools["sbtmvp"]
    multiview = {"views": 1}
    if has_views:
        multiview = {"views": draw.choice([2, 2, 3]), "depth": draw.random() < 0.6}
        multiview["structure"] = draw.choice([*["joint"] * 6, "temporal_or_disparity"])
        sources = ["zero", "global", "nbdv", "nbdv", "nbdv", *["depth"] * multiview["depth"]]
        source = tools["disparity"] = draw.choice(sources)
        if source == "depth" or draw.random() < 0.15:
            multiview["order"] = "depth_first"
        tools |= some(VIEW_TOOLS, 0.65) | some(DEPTH_TOOLS, 0.6 * multiview["depth"])
        tools |= some(["ddv"], 0.6 * (source == "nbdv"))
        tools |= some(["depth_refinement"], 0.6 * (source == "nbdv" and multiview["depth"]))
    scene = {"name": draw.choice(["courtyard", "meadow"]), "motion": draw.choice([1, 4, 8])}
    descriptor = {"size": draw.choice(["64x32", "72x40", "88x44"]), "fps": 30, "scene": scene}
    descriptor["frames"] = draw.choice([4, 5] if has_views else [6, 9])
    if has_views:
        scene |= {"positions": [0, -3, 3], "depth": True, "pan": draw.choice([0.2, 1.5])}
    elif tools["wraparound_mc"]:
        descriptor |= {"projection": "erp", "size": draw.choice(["64x32", "96x48"])}
        scene["turn"] = draw.choice([[9], [-14, 6, 20]])
    settings = {
        "preset": draw.choice(["reference", "reference", "fast"]),
        "qp": draw.randint(24, 34),
        "bit_depth": draw.choice([8, 8, 10]),
        "ctu_size": draw.choice([16, 32, 64]),
        "merge_candidates": draw.choice([1, 2, 3, 5, 5, 5]),
        "multiview": multiview,
        "tools": tools,
    }
    if "projection" in descriptor:
        settings["sphere"] = {"projection": draw.choice(["erp", "perp"])}
    condition = draw.choice(["jct3v", "jct3v", "random-access", "low-delay", "low-delay-p"])
    return {"sequence": descriptor, "condition": condition, "settings": settings}


def record(archive_path):
    lines = []
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(archive_path, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        descriptor, stream = Path(folder, "scene.yaml"), Path(folder, "stream.hevc")
        for seed in range(COUNT):
            case = drawn_case(seed)
            descriptor.write_text(json.dumps(case["sequence"]))
            viewlab.encode(
                descriptor, stream, condition=case["condition"], settings=case["settings"]
            )
            name = f"{seed:03}.hevc"
            archive.writestr(zipfile.ZipInfo(name), stream.read_bytes())
            lines.append(case | {"stream": name, "md5": pictures_md5(stream)})
        archive.writestr(zipfile.ZipInfo(CASES), json.dumps(lines), zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    record(sys.argv[1])
