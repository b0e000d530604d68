"""What decides a job's outcome, apart from the build. Names of variants and sequences do not."""

import hashlib
import json
from dataclasses import fields
from functools import lru_cache
from pathlib import Path

from viewlab.files import file_errors, file_sha256
from viewlab.running.file_state import FileState, settled_state
from viewlab.running.jobs import Job
from viewlab.settings import Settings
from viewlab.settings.named_code import code_files

_ONLY_NAMES = ("variant", "source", "point_kind", "point", "repeat", "settings", "pieces")


def job_key(job: Job, input_hash: str) -> str:
    ignores_qp = job.settings.kbps and not job.settings.encoder.command
    unused = {"condition", "qp"} if ignores_qp else {"condition"}
    others = {of.name: getattr(job, of.name) for of in fields(job) if of.name not in _ONLY_NAMES}
    parts = [type(job).__name__, input_hash, job.settings.model_dump_json(exclude=unused), others]
    parts.append(code_digests(job.settings))
    return hashlib.sha256(json.dumps(parts, default=repr).encode()).hexdigest()


def code_digests(settings: Settings) -> dict[str, str]:
    """By path, the content of the user's Python files, programs and the files that they name."""
    return {str(path): _current_digest(path) for path in code_files(settings)}


def _current_digest(path: Path) -> str:
    """Thousands of jobs may share a program."""
    with file_errors(path):
        state = settled_state(path)
    return _settled_digest(path, state) if state else file_sha256(path)


@lru_cache(maxsize=1024)
def _settled_digest(path: Path, _state: FileState) -> str:
    return file_sha256(path)
