"""The YAML file that describes a batch system to dask-jobqueue."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from viewlab.support.errors import InputError
from viewlab.support.validation import validate
from viewlab.support.yaml_text import read_yaml

MAX_BATCH_JOBS = 10_000
MAX_CORES = 4096

_EVERY_INTERFACE = ("", "0.0.0.0", "::", "[::]")
_SGE_MEMORY = re.compile(r"(mem|ram|rss|vf|virtual_free|h_data)\w*=")
_SGE_CORES = re.compile(r"-pe\s|(slots|num_proc|cores?|cpus?)=")


@dataclass(frozen=True)
class BatchFile:
    """A batch system as its YAML file gives it. `options` go to the cluster class."""

    path: Path
    kind: str
    batch_jobs: int
    options: dict[str, Any]


class BatchKeys(BaseModel):
    """The keys of a batch file that viewlab relies on. dask-jobqueue judges the others."""

    model_config = ConfigDict(extra="allow")

    kind: Literal["slurm", "pbs", "sge"]
    batch_jobs: int = Field(ge=1, le=MAX_BATCH_JOBS)
    cores: int = Field(ge=1, le=MAX_CORES)
    processes: int | None = Field(default=None, ge=1, le=MAX_CORES)
    memory: object
    worker_extra_args: list[object] = []
    job_extra_directives: list[object] = []
    job_script_prologue: list[object] = []
    scheduler_options: dict[str, object] = {}

    @field_validator("memory")
    @classmethod
    def _check_unit(cls, memory: object) -> object:
        if not isinstance(memory, str):
            raise ValueError("give each batch job's memory with a unit, such as 8GB")
        return memory


def read_batch_file(path: Path) -> BatchFile:
    keys = validate(BatchKeys, read_yaml(path), str(path))
    options = keys.model_dump(exclude={"kind", "batch_jobs"}, exclude_unset=True)
    if "n_workers" in options:
        raise InputError(f"{path}: n_workers: use batch_jobs instead")
    if keys.kind == "sge":
        _check_sge_resources(keys, path)
    options["scheduler_options"] = _scheduler_options(options, path)
    options.pop("host", None)
    if not options.get("interface"):
        # Left to itself, a worker listens on every interface of its node.
        host = options["scheduler_options"].get("host")
        node = host if host in ("127.0.0.1", "localhost") else '"$(hostname)"'
        options["worker_extra_args"] = ["--host", node, *options.get("worker_extra_args", [])]
    options["processes"] = keys.processes or keys.cores
    return BatchFile(path, keys.kind, keys.batch_jobs, options)


def _check_sge_resources(keys: BatchKeys, path: Path) -> None:
    """Demands SGE's resources: their names differ by site, so dask-jobqueue asks for none."""
    directives = " ".join(map(str, keys.job_extra_directives))
    resources = f"{getattr(keys, 'resource_spec', '')} {directives}"
    lacking = []
    if not _SGE_MEMORY.search(resources):
        lacking.append("'resource_spec: h_vmem=2G' for the memory of each core")
    if keys.cores > 1 and not _SGE_CORES.search(resources):
        lacking.append(f"'job_extra_directives: [-pe smp {keys.cores}]' for the cores")
    if lacking:
        raise InputError(
            f"{path}: SGE is not told of 'cores' and 'memory'; add {' and '.join(lacking)}, "
            "or what your site calls them"
        )


def _scheduler_options(options: dict[str, Any], path: Path) -> dict[str, Any]:
    stated = options.get("scheduler_options", {})
    if "host" in options:
        stated = {"host": options["host"]} | stated
    elif "host" not in stated:
        stated = {"interface": options.get("interface")} | stated
    place = stated.get("host", stated.get("interface"))
    if not isinstance(place, str) or place in _EVERY_INTERFACE:
        raise InputError(
            f"{path}: name the one 'interface' or 'host' on which the nodes reach this machine"
        )
    return dict(stated)
