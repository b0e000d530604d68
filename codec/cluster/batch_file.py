"""The YAML file that describes a batch system to dask-jobqueue."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from viewlab.errors import InputError
from viewlab.yaml_text import read_yaml

KINDS = ("slurm", "pbs", "sge")
_EVERY_INTERFACE = ("", "0.0.0.0", "::", "[::]")


@dataclass(frozen=True)
class BatchFile:
    """`options` are the arguments of the cluster class."""

    path: Path
    kind: str
    batch_jobs: int
    options: dict[str, Any]


def read_batch_file(path: Path) -> BatchFile:
    options: dict[str, Any] = read_yaml(path)
    kind, batch_jobs = str(options.pop("kind", "")).lower(), options.pop("batch_jobs", None)
    if kind not in KINDS:
        raise InputError(f"{path}: kind: must be one of {', '.join(KINDS)}")
    for key, count in {"batch_jobs": batch_jobs, "cores": options.get("cores")}.items():
        if type(count) is not int or count < 1:
            raise InputError(f"{path}: {key}: must be a whole number, at least 1")
    if not isinstance(options.get("memory"), str):
        raise InputError(f"{path}: memory: give each batch job's memory with a unit, such as 8GB")
    if "n_workers" in options:
        raise InputError(f"{path}: n_workers: use batch_jobs instead")
    for key in ("worker_extra_args", "job_extra_directives", "job_script_prologue"):
        if not isinstance(options.get(key, []), list):
            raise InputError(f"{path}: {key}: must be a list")
    options["scheduler_options"] = _scheduler_options(options, path)
    options.pop("host", None)
    if not options.get("interface"):
        # Left to itself, a worker listens on every interface of its node.
        host = options["scheduler_options"].get("host")
        node = host if host in ("127.0.0.1", "localhost") else '"$(hostname)"'
        options["worker_extra_args"] = ["--host", node, *options.get("worker_extra_args", [])]
    options.setdefault("processes", options["cores"])
    return BatchFile(path, kind, batch_jobs, options)


def _scheduler_options(options: dict[str, Any], path: Path) -> dict[str, Any]:
    stated = options.get("scheduler_options", {})
    if not isinstance(stated, dict):
        raise InputError(f"{path}: scheduler_options: expected lines of the form 'key: value'")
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
