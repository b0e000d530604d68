"""A lab's folders: real streams and logs of HM, VVenC and HTM, for a tiny built-in scene."""

import shutil
from pathlib import Path

import viewlab
from helpers.experiments import write_experiment

ANCHORS = Path(__file__).parents[1] / "lab" / "stored" / "anchors"


def copy_anchors(folder):
    shutil.copytree(ANCHORS, folder, dirs_exist_ok=True)
    return folder


def stored(kind, encoder, *suffixes, **keys):
    files = [f"{encoder}/{{sequence}}_qp{{qp}}.{suffix}" for suffix in suffixes]
    return {"encoder": {"kind": kind, "files": files[0] if len(files) == 1 else files, **keys}}


def logs(encoder):
    return stored("logs", encoder, "log")


def streams(encoder, **keys):
    return stored("streams", encoder, "bit" if encoder == "htm" else "bin", **keys)


def run(folder, variants, out="out", **keys):
    """The results, even of a run in which some points fail."""
    keys = {"sequences": ["tiny.yaml"], "frames": None, "variants": variants} | keys
    try:
        return viewlab.run_experiment(
            write_experiment(folder, **keys), folder / out, jobs=1, allow_code=True
        )
    except viewlab.CheckError as error:
        return error.results
