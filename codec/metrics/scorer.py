"""The interface of a metric that takes a clip's pictures in turn."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from statistics import fmean
from typing import NamedTuple

from viewlab.video.frame import Frame

Metric = Callable[[Frame, Frame], float]


class Scores(NamedTuple):
    """The figure of each picture, and that of the whole clip."""

    pictures: list[float]
    clip: float


class Scorer(ABC):
    """Measures one clip. A picture's figure may depend on those before and after it."""

    @abstractmethod
    def add(self, reference: Frame, test: Frame) -> None:
        """Take the next pictures in display order."""

    @abstractmethod
    def finish(self) -> Scores: ...


class MeanScorer(Scorer):
    """For a metric that sees each picture alone."""

    def __init__(self, metric: Metric) -> None:
        self._metric = metric
        self._figures: list[float] = []

    def add(self, reference: Frame, test: Frame) -> None:
        self._figures.append(self._metric(reference, test))

    def finish(self) -> Scores:
        return Scores(self._figures, fmean(self._figures))
