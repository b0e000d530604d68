"""Runs the encodes that the sections ask for, each only once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from viewlab.analysis.bench.contenders import Contender
from viewlab.analysis.bench.peers import BenchPoint
from viewlab.analysis.bench.workload import Workload
from viewlab.lab.execution.executor import LocalExecutor
from viewlab.support.errors import ViewlabError
from viewlab.video.sequence import Sequence

_Key = tuple[Contender, str, int, int]


@dataclass(frozen=True)
class Encode:
    contender: Contender
    clip: Sequence
    qp: int

    @property
    def key(self) -> _Key:
        return self.contender, self.clip.name, self.clip.frame_count, self.qp


@dataclass(frozen=True)
class _Task:
    encode: Encode
    stream: str

    @property
    def expected_cost(self) -> float:
        """A cost that ignores the contender, so that rivals take turns under the same load."""
        return -self.encode.qp

    def run(self, folder: Path) -> BenchPoint:
        encode = self.encode
        return encode.contender.encode(encode.clip, encode.qp, folder / self.stream)


@dataclass
class Runner:
    """What every section is given. `folder` is for its temporary files."""

    workload: Workload
    folder: Path
    executor: LocalExecutor
    _finished: dict[_Key, tuple[BenchPoint, Path]] = field(default_factory=dict, init=False)

    def run(self, encodes: Iterable[Encode]) -> None:
        """Runs the encodes that have not run yet, as many at a time as the executor allows."""
        new = {encode.key: encode for encode in encodes if encode.key not in self._finished}
        if not new:
            return
        numbered = enumerate(new.values(), len(self._finished))
        tasks = [_Task(encode, f"{number}.bin") for number, encode in numbered]
        for task, outcome in zip(tasks, self.executor.run(tasks, self.folder), strict=True):
            if isinstance(outcome, ViewlabError):
                raise outcome
            self._finished[task.encode.key] = outcome, self.folder / task.stream

    def point(self, encode: Encode) -> BenchPoint:
        """The figures of an encode that has run."""
        return self._finished[encode.key][0]

    def stream(self, encode: Encode) -> Path:
        """The bitstream of an encode that has run."""
        return self._finished[encode.key][1]
