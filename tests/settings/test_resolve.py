import pickle

import pytest

from viewlab.settings import shipped
from viewlab.settings.overlays import Overlay, parse_assignments
from viewlab.settings.resolve import resolve_settings
from viewlab.settings.schema import Settings
from viewlab.settings.tools import TOOLS, tools_in
from viewlab.support.errors import InputError


def resolved(*trees, condition="random-access"):
    layers = (Overlay(tree, f"layer{number}.yaml") for number, tree in enumerate(trees, 1))
    return resolve_settings(condition, *layers)


def test_the_default_is_random_access_with_every_standard_tool_on():
    settings = resolve_settings()
    assert (settings.condition, settings.preset) == ("random-access", "reference")
    assert (settings.gop.size, settings.intra_period, settings.bit_depth) == (16, "auto", None)
    assert all(
        settings.tools.is_on(tool.name) for tool in tools_in("hevc") if tool.kind == "standard"
    )


def test_the_registry_lists_every_key_under_tools_with_its_default():
    assert {
        tool.name: tool.default if "hevc" in tool.codecs else False for tool in TOOLS
    } == resolve_settings().tools.model_dump()
    assert all(tool.help for tool in TOOLS)


def test_later_layers_win_key_by_key_whether_nested_or_dotted():
    settings = resolved(
        {"qp": 22, "tools": {"sao": False, "amp": False}},
        {"tools.amp": True, "gop.intra_qp_offset": 0},
        {"tools": {}},
    )
    assert (settings.qp, settings.tools.sao, settings.tools.amp) == (22, False, True)
    assert (settings.gop.intra_qp_offset, settings.gop.size) == (0, 16)


def test_a_preset_beats_the_condition_and_yields_to_the_user(tmp_path, monkeypatch):
    preset, condition = tmp_path / "quick.yaml", tmp_path / "wide.yaml"
    preset.write_text("search: {range: 8}")
    condition.write_text("settings: {search: {range: 200}}")
    monkeypatch.setattr(shipped, "shipped_files", lambda kind: {"quick": preset})
    assert resolved({"preset": "quick"}, condition=condition).search.range == 8
    chosen_later = resolved({"search.range": 20}, {"preset": "quick"}, condition=condition)
    assert chosen_later.search.range == 20


@pytest.mark.parametrize("preset", shipped.shipped_files("preset"))
@pytest.mark.parametrize("condition", shipped.shipped_files("condition"))
def test_shipped_settings_survive_json_and_pickle(condition, preset):
    is_vvc = resolved(condition=condition).encoder.codec == "vvc"
    is_offered = is_vvc or preset not in ("handmade", "thorough")
    settings = resolved({"preset": preset if is_offered else "fast"}, condition=condition)
    assert Settings.model_validate_json(settings.model_dump_json()) == settings
    assert resolved(settings.model_dump(mode="json"), condition=condition) == settings
    assert pickle.loads(pickle.dumps(settings)) == settings


def test_the_names_of_a_tools_parameters_keep_their_letter_case():
    layer = Overlay({"Python": {"QP_Map": {"Params": {"Sigma": 1}}}}, "mine.yaml")
    assert layer.leaves() == {"python.qp_map.params.Sigma": 1}


@pytest.mark.parametrize("key", ["Python.Files", "ENCODER.COMMAND"])
def test_code_needs_permission_in_any_letter_case(tmp_path, key):
    with pytest.raises(InputError, match="names code to run"):
        resolve_settings("all-intra", Overlay({key: ["a"]}, "mine.yaml", tmp_path / "mine.yaml"))


def test_hms_spelling_of_first_picture_only_is_understood():
    assert resolved({"intra_period": -1}) == resolved({"intra_period": 0})


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"tools": {"soa": False}}, ["tools.soa", "did you mean 'sao'"]),
        ({"intra_perod": 8}, ["intra_perod", "did you mean 'intra_period'"]),
        ({"search.rang": 8}, ["search.rang", "did you mean 'range'"]),
        ({"preset": "fsat"}, ["preset", "did you mean 'fast'"]),
        ({"refresh": "idrr"}, ["refresh", "did you mean 'idr'"]),
        ({"qp": 64}, ["qp", "64", "0 to 63"]),
        ({"qp": True}, ["qp", "a number, not true"]),
        ({"intra_period": False}, ["intra_period", "a number, not false"]),
        ({"qp": 22.5}, ["qp", "whole number"]),
        ({"qp.offset": 1}, ["qp", "whole number"]),
        ({"bit_depth": 12}, ["bit_depth", "12", "10"]),
        ({"ctu_size": 256}, ["ctu_size", "16, 32, 64, 128"]),
        ({"intra_period": -2}, ["intra_period", "-2"]),
        ({"intra_period": "never"}, ["intra_period", "never", "auto"]),
        ({"tools.sao": "maybe"}, ["tools.sao", "true or false"]),
        ({"intra_period": 10**8}, ["intra_period", "up to 10000000"]),
        ({"a." * 2000: 1}, ["longer than 256 characters"]),
        ({"tools.sao": False, "Tools.SAO": True}, ["tools.sao", "twice"]),
        ({"tools": False}, ["tools", "keys and values"]),
        ({"condition": "low-delay"}, ["--condition"]),
        ({"tools.sao": False, "tools": {"sao": True}}, ["tools.sao", "twice"]),
    ],
)
def test_a_bad_value_is_refused_in_one_line_with_its_origin(values, words):
    with pytest.raises(InputError, match=r"^layer2\.yaml: [^\n]*$") as refusal:
        resolved({"qp": 30}, values, {"qp": 31})
    assert all(word in str(refusal.value) for word in words), refusal.value


def test_rules_across_keys_judge_the_whole_stack():
    trees = [{"qp_group_size": 64}, {"ctu_size": 32}]
    with pytest.raises(InputError, match=r"layer2\.yaml: qp_group_size is 64.*ctu_size, 32"):
        resolved(*trees, {"qp": 20})
    assert resolved(*trees, {"qp_group_size": 16}).qp_group_size == 16


@pytest.mark.parametrize("tool", ["ddv", "depth_refinement"])
def test_a_tool_is_refused_without_the_tool_it_needs(tool):
    trees = [{f"tools.{tool}": True}, {"tools.disparity": "global"}]
    message = rf"layer2\.yaml: tools\.{tool} needs tools\.disparity=nbdv, but that is global"
    with pytest.raises(InputError, match=message):
        resolved(*trees)
    assert resolved(*trees, {f"tools.{tool}": False}).tools.disparity == "global"


def test_disparity_from_depth_is_refused_in_texture_first_order():
    with pytest.raises(InputError, match=r"disparity=depth needs multiview\.order=depth_first"):
        resolved({"tools.disparity": "depth"})
    assert resolved({"tools.disparity": "depth"}, {"multiview.order": "depth_first"})


def test_assignments_hold_yaml_values():
    values = parse_assignments(["tools.sao=off", "qp=1", "qp = [22, 27]", "name=a=b"])
    assert values == {"tools.sao": False, "qp": [22, 27], "name": "a=b"}


@pytest.mark.parametrize("assignment", ["tools.sao", "=1", "qp=", "qp=[22"])
def test_a_malformed_assignment_is_refused(assignment):
    with pytest.raises(InputError, match=r"^--set "):
        parse_assignments([assignment])
