import json
from functools import cache

import pytest
import yaml
from jsonschema import Draft7Validator

import viewlab
from helpers.manual import ROOT
from viewlab.cli import main
from viewlab.settings.overlays import Overlay
from viewlab.settings.resolve import resolve_settings
from viewlab.support.yaml_text import read_yaml

FOLDERS = {
    "experiment": "configs/experiments",
    "condition": "configs/conditions",
    "sequence": "sequences",
}


@cache
def validator(kind):
    return Draft7Validator(viewlab.json_schema(kind))


@pytest.mark.parametrize("kind", FOLDERS)
def test_the_command_prints_a_valid_schema_that_the_shipped_files_meet(kind, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["schema", kind])
    schema = json.loads(capsys.readouterr().out)
    Draft7Validator.check_schema(schema)
    files = list((ROOT / FOLDERS[kind]).rglob("*.yaml"))
    assert files
    for path in files:
        Draft7Validator(schema).validate(read_yaml(path))


def test_every_setting_is_offered_nested_and_dotted_with_a_description():
    settings = resolve_settings().model_dump(mode="json", exclude={"condition"})
    dotted = Overlay(settings, "test").leaves()
    for form in (settings, dotted):
        validator("condition").validate({"settings": form})
    offered = validator("condition").schema["properties"]["settings"]["properties"]
    assert all(offered[key]["description"] for key in dotted)


@pytest.mark.parametrize(
    ("kind", "good", "right", "wrong"),
    [
        ("experiment", "sequences: clip.y4m", "sequences", "sequence"),
        ("experiment", "condition: low-delay", "delay", "dealy"),
        ("experiment", "settings: {tools: {sao: false}}", "sao", "soa"),
        ("experiment", "settings: {preset: fast}", "fast", "fats"),
        ("experiment", "settings: {seed: 30}", "seed", "qp"),
        ("experiment", "variants: {a: , b: {tools.sao: false}}", "sao", "soa"),
        ("experiment", "variants: {a: {condition: mine.yaml, ctu_size: 16}}", "16", "17"),
        ("experiment", "ablation: [sao, affine]", "affine", "afine"),
        ("experiment", "sweep: {ctu_size: [16, 32]}", "32", "33"),
        ("experiment", "sweep: {tools: {disparity: [zero]}}", "[zero]", "zero"),
        ("experiment", "settings: {encoder: {kind: x265, params: {ctu: 32}}}", "x265", "x256"),
        ("experiment", "settings: {encoder.params.ctu: 32}", "params", "param"),
        ("experiment", "settings: {encoder: {kind: logs, files: 'hm/{qp}.log'}}", "logs", "log"),
        ("experiment", "settings: {metrics: vmaf}", "vmaf", "5"),
        ("experiment", "repeats: 5", "5", "0"),
        ("experiment", "qp: 22", "22", "64"),
        ("experiment", "kbps: {room: [100, 200]}", "200", "high"),
        ("condition", "extends: all-intra", "extends", "extend"),
        ("condition", "settings: {gop.pictures: [{position: 1, references: []}]}", "pos", "poz"),
        ("sequence", "{size: 96x64, fps: 30000/1001, class: A}", "96x64", "96"),
        ("sequence", "scene: meadow", "meadow", "medow"),
        ("sequence", "views: [{texture: a.y4m}]", "texture", "textur"),
    ],
)
def test_a_typo_is_refused(kind, good, right, wrong):
    validator(kind).validate(yaml.safe_load(good))
    assert not validator(kind).is_valid(yaml.safe_load(good.replace(right, wrong)))


def test_an_unknown_kind_is_refused():
    with pytest.raises(viewlab.InputError, match="did you mean 'sequence'"):
        viewlab.json_schema("sequences")
