"""Whatever stands at a key, an experiment loads or is refused in one line."""

import math
import random

import pytest

from helpers.experiments import write_experiment
from viewlab.lab.experiment.definition import load_experiment
from viewlab.lab.experiment.file_keys import ExperimentFile
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.support.errors import InputError

SETTINGS = list(Overlay(resolve_settings().model_dump(), "the defaults").leaves())
SCALARS = [
    *(None, True, False, 0, 1, -1, 8, 2**31, 2**64, 10**400, 0.5, 1e300, math.nan, math.inf),
    *("", " ", ".", "..", "/", "~", "a", "a,[", "1,2", "1e999", "9" * 5000, "0x0", "99999x99999"),
    *("a\0.yaml", "a\nb", "\udc80", "視点", "x" * 300, "x" * 300 + ".yaml", "%d", "{qp}", "sao"),
]
KEYS = ["", ".", "a", "name", "params", "condition", "position", "variant", "tools", "seed"]


def any_value(draw, depth=2):
    kind = draw.choice(["scalar", "scalar", "list", "mapping"]) if depth else "scalar"
    if kind == "scalar":
        return draw.choice(SCALARS)
    items = [any_value(draw, depth - 1) for _ in range(draw.randrange(3))]
    return items if kind == "list" else {draw.choice(KEYS): item for item in items}


def refusal(path, overrides):
    try:
        load_experiment(path, overrides)
    except InputError as error:
        return str(error)
    return None


def test_any_value_of_a_setting(tmp_path):
    draw = random.Random(0)
    path = write_experiment(tmp_path, condition="all-intra", variants={"anchor": {}})
    refusals = [refusal(path, {key: any_value(draw)}) for key in SETTINGS]
    assert None in refusals
    assert all(message.startswith(("--set", str(path))) for message in filter(None, refusals))


@pytest.mark.parametrize("key", ExperimentFile.model_fields)
def test_any_value_in_the_file(tmp_path, key):
    draw = random.Random(key)
    for _ in range(12):
        path = write_experiment(tmp_path, **{"condition": "all-intra", key: any_value(draw)})
        assert (refusal(path, {}) or str(path)).startswith(str(path))
