"""What decides a job's outcome, apart from the build. Names of variants and sequences do not."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

from viewlab.codecs.registry import codec_for
from viewlab.lab.execution.jobs import Job
from viewlab.settings.named_code import code_files
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.support.file_state import current_digest
from viewlab.support.files import checked_path

_ONLY_NAMES = ("variant", "source", "point_kind", "point", "repeat", "settings", "pieces")


class JobKey(NamedTuple):
    """A job's cache key, and the digest of each of its `named_files` that went into it."""

    text: str
    code: dict[str, str]


def job_keys(jobs: Iterable[Job], input_hashes: Mapping[str, str]) -> list[JobKey]:
    """The cache key of each job. `input_hashes` is by sequence name."""
    code_of: dict[str, dict[str, str]] = {}
    keys = []
    for job in jobs:
        if job.variant not in code_of:
            encoder = job.settings.encoder
            for name in () if encoder.is_stored else encoder.files:
                if not checked_path(name).is_file():
                    raise InputError(f"{name}: no such file, though encoder.files names it")
            files = named_files(job.settings)
            code_of[job.variant] = {str(path): current_digest(path) for path in files}
        code = code_of[job.variant]
        keys.append(JobKey(_key(job, input_hashes[job.source.sequence.name], code), code))
    return keys


def named_files(settings: Settings) -> list[Path]:
    """The user's Python files and programs, the files given to them, and those behind them."""
    return [*code_files(settings), *codec_for(settings).files_behind()]


def _key(job: Job, input_hash: str, code: dict[str, str]) -> str:
    unused: dict[str, Any] = {"condition": True, "encoder": {"time_limit"}}
    if job.settings.kbps and not job.settings.encoder.command:
        unused["qp"] = True
    others = {of.name: getattr(job, of.name) for of in fields(job) if of.name not in _ONLY_NAMES}
    settings = job.settings.model_dump_json(exclude=unused)
    parts = [input_hash, job.source.sequence.viewports, settings, others, code]
    return hashlib.sha256(json.dumps(parts, default=repr).encode()).hexdigest()
