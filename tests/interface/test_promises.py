"""What programs may rely on, one promise to a line of the files in `promised`.

A line that has been released is never removed or changed. A new name needs a new line.
"""

import ast
import inspect
import json
import re
from pathlib import Path
from types import NoneType
from typing import Literal, get_args, get_origin, get_type_hints

import pytest

import viewlab
from helpers.clips import write_random_clip
from helpers.commands import command_tree, flags_of
from helpers.manual import PAGES
from viewlab.lab.execution.cluster.batch_file import BatchKeys
from viewlab.settings.shipped import shipped_files
from viewlab.video.lookup import shipped_descriptors

PROMISED = Path(__file__).parent / "promised"
# The other classes are results, which programs read but do not make.
CONSTRUCTED = ("Curve", "Frame", "Viewport")


def promised(name):
    return set((PROMISED / f"{name}.txt").read_text(encoding="utf-8").splitlines())


def python_names():
    for name in viewlab.__all__:
        yield name
        thing = getattr(viewlab, name)
        if inspect.isfunction(thing) or name in CONSTRUCTED:
            yield from parameters(name, thing)
        else:
            bases = (base.__name__ for base in thing.__mro__[1:])
            yield from (f"{name} is a {base}" for base in bases if base in viewlab.__all__)
    for attribute in promised("attributes"):
        owner, _, name = attribute.partition(".")
        if inspect.isroutine(method := getattr(getattr(viewlab, owner), name, None)):
            yield from parameters(attribute, method)


def parameters(name, function):
    taken = [
        each for each in inspect.signature(function).parameters.values() if each.name != "self"
    ]
    for number, each in enumerate(taken, 1):
        place = "*" if each.kind is each.KEYWORD_ONLY else number
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name}({place}: {each.name}{default})"


def commands():
    for name, command in command_tree().items():
        yield name
        arguments = [each for each in command.params if not flags_of(each)]
        for number, each in enumerate(arguments, 1):
            yield f"{name} argument {number}{', required' * each.required}"
        for each in command.params:
            for flag in flags_of(each):
                value = "" if each.is_flag else " VALUE" + "..." * each.multiple
                yield f"{name} {flag}{value}{', required' * each.required}"
            for choice in choices_of(get_type_hints(inspect.unwrap(command.callback))[each.name]):
                yield f"{name} {each.opts[0]} {choice}"


def choices_of(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [choice for inner in get_args(annotation) for choice in choices_of(inner)]


def keys():
    kinds = ("experiment", "condition", "sequence")
    schemas = {kind: viewlab.json_schema(kind) for kind in kinds}
    # Wherever else settings may stand, they are these.
    yield from schema_keys("settings:", schemas["condition"]["properties"]["settings"])
    for kind, schema in (schemas | {"cluster": BatchKeys.model_json_schema()}).items():
        for key, value in schema["properties"].items():
            is_settings = key in ("settings", "variants", "sweep")
            yield from schema_keys(f"{kind}:", {"properties": {key: {} if is_settings else value}})


def schema_keys(kind, schema, key=""):
    """With the words that each key takes."""
    for name, value in schema.get("properties", {}).items():
        if "." not in name:  # the dotted spelling of a nested key
            yield f"{kind} {(inner := f'{key}.{name}'.lstrip('.'))}"
            yield from schema_keys(kind, value, inner)
    for choice in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{kind} {key} = {choice}"
    for branch in [*schema.get("anyOf", []), *filter(None, [schema.get("items")])]:
        yield from schema_keys(kind, branch, key)


def shipped_names():
    for kind in ("condition", "preset", "experiment"):
        yield from (f"{kind} {name}" for name in shipped_files(kind))
    yield from (f"sequence {path.stem}" for path in shipped_descriptors())


@pytest.mark.parametrize("offer", [python_names, commands, keys, shipped_names])
def test_all_that_was_promised_is_offered_and_no_more(offer):
    offered, name = set(offer()), offer.__name__
    assert sorted(promised(name) - offered) == [], "programs rely on these"
    assert sorted(offered - promised(name)) == [], f"add these to {name}.txt, or keep them private"


def test_each_promised_attribute_exists_and_is_documented():
    manual = "".join(PAGES.values())
    for path in promised("attributes"):
        owner, *names = path.split(".")
        kind = getattr(viewlab, owner)
        for name in names:
            kind = class_within(attribute_type(class_within(kind), name))
        assert re.search(rf"[`.]{names[-1]}\b", manual), path


def attribute_type(kind, name):
    if isinstance(member := getattr(kind, name, None), property):
        return member.fget
    fields = getattr(kind, "model_fields", None)
    types = {key: of.annotation for key, of in fields.items()} if fields else get_type_hints(kind)
    assert name in types or member is not None, f"{kind.__name__} has lost {name}"
    return types.get(name)


def class_within(kind):
    """What a function returns, a container holds, or an optional value is."""
    if inspect.isfunction(kind):
        return class_within(get_type_hints(kind)["return"])
    inner = [each for each in get_args(kind) if each not in (NoneType, ...)]
    return class_within(inner[-1]) if inner else kind


def test_json_output_has_its_promised_keys(command):
    write_random_clip(Path("a.y4m"), 3, (32, 16))
    Path("pair.yaml").write_text("views: [{texture: a.y4m}, {texture: a.y4m}]")
    Path("a.csv").write_text("kbps,psnr\n100,30\n200,33\n400,36\n800,39\n")
    arguments = {
        "encode": "a.y4m -o a.hevc",
        "inspect": "a.hevc",
        "metrics": "a.y4m a.y4m --projection erp",
        "bdrate": "a.csv a.csv",
        "hybrid encode": "pair.yaml -o out --set hybrid.right_size=16x16",
        "cache info": "",
    }
    printed = {
        f"{name}: {key}"
        for name, rest in arguments.items()
        for key in json.loads(command(f"{name} {rest} --json").out)
    }
    assert printed == promised("json_keys")


def test_every_public_name_is_documented():
    for name in viewlab.__all__:
        assert getattr(viewlab, name).__name__ == name
        assert re.search(rf"`{name}\b", PAGES["python.md"]), name


def test_type_checkers_see_the_same_names_as_programs():
    tree = ast.parse(Path(viewlab.__file__).read_text(encoding="utf-8"))
    reexported = [node.asname for node in ast.walk(tree) if getattr(node, "asname", None)]
    assert sorted(reexported) == viewlab.__all__


def test_an_unknown_name_is_an_attribute_error():
    assert not hasattr(viewlab, "encrypt")
