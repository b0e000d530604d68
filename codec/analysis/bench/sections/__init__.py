"""The list of the benchmark's sections, in the order in which they run."""

from collections.abc import Callable, Collection

from viewlab.analysis.bench.findings import Findings
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.sections import (
    compression,
    conformance,
    decoding,
    dsp,
    hybrid,
    intensity,
    jvet,
    memory,
    multiview,
    python_share,
    recording,
    synthesized,
    threads,
)
from viewlab.support.errors import InputError
from viewlab.support.validation import suggestion

BenchSection = Callable[[Runner], Findings]

SECTIONS: dict[str, BenchSection] = {
    "random-access": compression.random_access,
    "low-delay": compression.low_delay,
    "all-intra": compression.all_intra,
    "fast": compression.fast,
    "encoder-tools": compression.encoder_tools,
    "jvet": jvet.measure,
    "multiview": multiview.measure,
    "3d": synthesized.measure,
    "intensity": intensity.measure,
    "hybrid": hybrid.measure,
    "decoding": decoding.measure,
    "conformance": conformance.measure_time,
    "conformance-memory": conformance.measure_memory,
    "threads": threads.measure,
    "jvet-threads": threads.measure_jvet,
    "memory": memory.measure,
    "3d-memory": memory.measure_3d,
    "jvet-memory": memory.measure_jvet,
    "sphere-memory": memory.measure_sphere,
    "recording": recording.measure,
    "python": python_share.measure,
    "dsp": dsp.measure,
}


def select_sections(names: Collection[str]) -> dict[str, BenchSection]:
    """The named sections, or all if none is named."""
    for name in names:
        if name not in SECTIONS:
            raise InputError(f"unknown benchmark section {name!r}; {suggestion(name, SECTIONS)}")
    return {name: section for name, section in SECTIONS.items() if name in names or not names}
