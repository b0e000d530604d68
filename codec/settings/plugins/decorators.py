"""Marks functions as tools. A mark lies on its function, so there is no global registry."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeVar, overload

UserToolKind = Literal[
    "preprocessor", "qp_map", "partition_guide", "loop_filter", "postfilter", "metric"
]
Function = TypeVar("Function", bound=Callable[..., object])

_MARKS = "_viewlab_marks"


@dataclass(frozen=True)
class Mark:
    kind: UserToolKind
    lower_is_better: bool = False


def preprocessor(function: Function) -> Function:
    """Register `function(frame, **params)`, which returns the Frame to encode."""
    return _marked(Mark("preprocessor"), function)


def qp_map(function: Function) -> Function:
    """Register `function(frame, picture, **params)`, which returns each CTU's QP offset."""
    return _marked(Mark("qp_map"), function)


def partition_guide(function: Function) -> Function:
    """Register `function(frame, picture, **params)`, which bounds the CU sizes to try.

    It returns two arrays: the smallest and the largest side, for each 8x8 block.
    """
    return _marked(Mark("partition_guide"), function)


def loop_filter(function: Function) -> Function:
    """Register `function(frame, picture, **params)`, which returns the Frame to predict from."""
    return _marked(Mark("loop_filter"), function)


def postfilter(function: Function) -> Function:
    """Register `function(frame, **params)`, which returns the Frame to show for a decoded one.

    A function with a parameter named `picture` is given that too.
    """
    return _marked(Mark("postfilter"), function)


@overload
def metric(function: Function, /) -> Function: ...
@overload
def metric(*, lower_is_better: bool = False) -> Callable[[Function], Function]: ...
def metric(
    function: Callable[..., object] | None = None, /, *, lower_is_better: bool = False
) -> Callable[..., object]:
    """Register `function(reference, test, **params)`, which returns a picture's quality."""
    mark = Mark("metric", lower_is_better)
    return partial(_marked, mark) if function is None else _marked(mark, function)


def mark_of(value: object, kind: UserToolKind) -> Mark | None:
    marks: dict[UserToolKind, Mark] = getattr(value, _MARKS, {}) if callable(value) else {}
    return marks.get(kind) if isinstance(marks, dict) else None


def _marked(mark: Mark, function: Function) -> Function:
    setattr(function, _MARKS, {**getattr(function, _MARKS, {}), mark.kind: mark})
    return function
