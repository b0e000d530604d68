"""Arguments of the public API that have the wrong type, or another spelling of the right one."""

import inspect
import pickle
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import viewlab
from helpers.clips import write_random_clip

GREY = viewlab.Frame((np.zeros((2, 2), np.uint8),))
CLIP = viewlab.Sequence.from_frames([GREY], 25)
FUNCTIONS = [
    *filter(inspect.isfunction, (getattr(viewlab, name) for name in viewlab.__all__)),
    viewlab.Sequence.from_frames,
    viewlab.Viewport,
    viewlab.Viewport().gaze,
    viewlab.Curve,
    CLIP.first,
    GREY.at_bit_depth,
]
# Whatever a required argument is, one of these has its type.
FITTING = ["a", 1, [1], GREY, [GREY], viewlab.Curve([], []), viewlab.Viewport(), print]
FITTING.append(SimpleNamespace(predict=print))


def complaint(function, arguments):
    with pytest.raises(viewlab.InputError) as refusal:
        function(**arguments)
    return str(refusal.value)


def test_every_argument_of_every_function_is_held_to_its_type(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    misfit = np.zeros((2, 2, 2), complex)
    for function in FUNCTIONS:
        parameters = inspect.signature(function).parameters.values()
        # With each argument wrong from one on, the function itself never runs.
        arguments = {each.name: misfit for each in parameters if each.kind != each.POSITIONAL_ONLY}
        for each in filter(lambda each: each.name in arguments, parameters):
            message = complaint(function, arguments)
            assert message.startswith(f"{each.name}: expected "), function
            assert "\n" not in message
            if each.name != list(arguments)[-1] and not mend(function, arguments, each):
                break
    assert not list(tmp_path.iterdir())


def mend(function, arguments, parameter):
    for value in FITTING if parameter.default is parameter.empty else [parameter.default]:
        arguments[parameter.name] = value
        if not complaint(function, arguments).startswith(f"{parameter.name}:"):
            return True
    return False


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"frames": 1.5}, "frames: expected a whole number or None, not 1.5"),
        ({"frames": True}, "frames: expected a whole number or None, not True"),
        ({"threads": float("nan")}, "threads: expected a whole number, not nan"),
        ({"allow_code": "no"}, "allow_code: expected True or False, not 'no'"),
        ({"settings": ["qp=3"]}, "settings: expected a dict with text keys or None, not ['qp=3']"),
        ({"settings": {1: 2}}, "settings: expected a dict with text keys or None, not {1: 2}"),
        ({"stream": None}, "stream: expected text or a path, not None"),
        ({"sequence": [1]}, "sequence: expected a Sequence, text or a path, not [1]"),
    ],
)
def test_a_misfit_is_named_with_what_was_expected(arguments, message):
    assert complaint(viewlab.encode, {"sequence": CLIP, "stream": "o.hevc"} | arguments) == message


def test_items_are_checked_too():
    assert "2 values (each a whole number)" in complaint(viewlab.Viewport, {"size": (16.5, 16)})
    assert "2 values (each a number)" in complaint(viewlab.Viewport, {"fov": (1, 2, 3)})
    assert "each a number" in complaint(viewlab.Curve, {"rates": ["1"], "qualities": [1]})
    assert "planes: expected a list" in complaint(viewlab.Frame, {"planes": None})


def test_a_decorator_takes_only_a_function():
    with pytest.raises(viewlab.InputError, match="function: expected a function"):
        viewlab.metric("sharpness")


def test_numbers_of_numpy_give_the_same_stream(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_random_clip(Path("a.y4m"), count=2)
    viewlab.encode("a.y4m", "plain.hevc", qp=30, frames=1, threads=2)
    viewlab.encode(
        Path("a.y4m"), "numpy.hevc", qp=np.float64(30), frames=np.uint8(1), threads=np.int64(2)
    )
    assert Path("numpy.hevc").read_bytes() == Path("plain.hevc").read_bytes()


def test_settings_take_the_numbers_and_arrays_of_numpy():
    overrides = {"qp": np.arange(22, 33, 5), "intra_period": np.int64(8), "frames": np.uint8(1)}
    plain = {"qp": [22, 27, 32], "intra_period": 8, "frames": 1}
    assert viewlab.plan_experiment("demo", overrides=overrides) == viewlab.plan_experiment(
        "demo", overrides=plain
    )


def test_arrays_lists_and_generators_stand_for_each_other():
    assert viewlab.Viewport(yaw=Fraction(1, 2), size=np.array([8, 4])) == viewlab.Viewport(
        yaw=0.5, size=(8, 4)
    )
    assert viewlab.Curve(np.arange(1, 3), iter((30, 33))) == viewlab.Curve([1, 2], [30, 33])
    assert viewlab.Frame(list(GREY.planes), 8.0).at_bit_depth(np.uint8(16)).bit_depth == 16


def test_a_public_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(viewlab.encode)) is viewlab.encode
