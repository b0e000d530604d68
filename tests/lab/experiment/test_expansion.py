import pytest

from helpers.experiments import write_experiment
from viewlab.lab.experiment.definition import load_experiment
from viewlab.settings.overlays import Overlay
from viewlab.support.errors import InputError


def changes(folder, anchor=None, overrides=None, **keys):
    """By variant, the settings in which it differs from the anchor."""
    path = write_experiment(folder, **{"variants": {"anchor": anchor}} | keys)
    variants = load_experiment(path, overrides or {}).variants
    leaves = {name: Overlay(own.model_dump(), name).leaves() for name, own in variants.items()}
    base = leaves.pop("anchor")
    return {
        name: {key: value for key, value in own.items() if base[key] != value}
        for name, own in leaves.items()
    }


def test_each_tool_flips_from_the_state_that_the_anchor_has(tmp_path):
    anchor = {"condition": "low-delay", "tools": {"hmvp": True}}
    tools = ["sao", "affine", "hmvp", "amp"]
    assert changes(tmp_path, anchor, {"tools.amp": False}, ablation=tools) == {
        "no-sao": {"tools.sao": False},
        "with-affine": {"tools.affine": True},
        "no-hmvp": {"tools.hmvp": False},
        "with-amp": {"tools.amp": True},
    }


def test_tools_that_must_flip_together_do_and_the_name_says_so(tmp_path):
    tools = ["tmvp", "sbtmvp", "wraparound_mvp", "wraparound_mc"]
    assert changes(tmp_path, {"tools.sbtmvp": True}, ablation=tools) == {
        "no-tmvp+sbtmvp": {"tools.tmvp": False, "tools.sbtmvp": False},
        "no-sbtmvp": {"tools.sbtmvp": False},
        "with-wraparound_mvp+wraparound_mc": {
            "tools.wraparound_mvp": True,
            "tools.wraparound_mc": True,
        },
        "with-wraparound_mc": {"tools.wraparound_mc": True},
    }


def test_vvcs_tools_flip_with_those_that_need_or_exclude_them(tmp_path):
    tools = ["affine", "transform_skip", "sign_hiding"]
    assert changes(tmp_path, {"condition": "jvet-random-access"}, ablation=tools) == {
        "no-affine+prof": {"tools.affine": False, "tools.prof": False},
        "no-transform_skip": {"tools.transform_skip": False},
        "with-sign_hiding+no-dependent_quantisation": {
            "tools.sign_hiding": True,
            "tools.dependent_quantisation": False,
        },
    }


def test_written_variants_come_first_then_the_ablation_then_the_sweep(tmp_path):
    found = changes(
        tmp_path,
        variants={"anchor": {"ctu_size": 32}, "mine": {"ctu_size": 64}},
        ablation="sao",
        sweep={"ctu_size": [16], "tools": {"amp": [False]}, "refresh": ["idr", "cra"]},
        comparisons=[{"variant": "ctu_size=16", "against": "no-sao"}],
    )
    assert list(found.items()) == [
        ("mine", {"ctu_size": 64}),
        ("no-sao", {"tools.sao": False}),
        ("ctu_size=16", {"ctu_size": 16}),
        ("tools.amp=false", {"tools.amp": False}),
        ("refresh=idr", {"refresh": "idr"}),
        ("refresh=cra", {}),
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"ablation": ["soa"]}, "ablation: unknown tool 'soa'; did you mean 'sao'"),
        ({"ablation": ["disparity"]}, "ablation: disparity is not on or off"),
        ({"ablation": ["sao", "sao"]}, "two are named 'no-sao'"),
        (
            {"ablation": ["ddv"], "settings": {"tools.disparity": "zero"}},
            "ablation: ddv: tools.ddv needs tools.disparity=nbdv",
        ),
        ({"sweep": {"ctu_size": 16}}, "sweep: ctu_size: expected a list"),
        ({"sweep": {"ctu_size": []}}, "sweep: ctu_size: expected a list"),
        ({"sweep": {"ctu_size": [17]}}, "sweep: ctu_size: 17 is not a valid choice"),
        ({"sweep": {"ctu_sise": [16]}}, "sweep: unknown key 'ctu_sise'"),
        ({"sweep": {"qp": [30]}}, "sweep: 'qp' belongs at the top level"),
    ],
)
def test_faults_are_named(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"experiment.yaml: .*{message}"):
        changes(tmp_path, **keys)
