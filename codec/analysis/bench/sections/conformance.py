"""The decoder's time and memory on the large conformance streams."""

from functools import partial

from viewlab.analysis.bench.contenders import CONFORMANCE_CODEC, decode_with_ffmpeg
from viewlab.analysis.bench.decoder_clock import best_times, count_pictures
from viewlab.analysis.bench.findings import Column, Findings, FindingsRow
from viewlab.analysis.bench.peak_memory import peak_and_result
from viewlab.analysis.bench.runner import Runner
from viewlab.analysis.bench.workload import ConformanceStream, conformance_streams

_ROUNDS = 3
_TIME_COLUMNS = (
    Column("stream", "Stream"),
    Column("pictures", "Pictures"),
    Column("ffmpeg_seconds", "FFmpeg, CPU s", "{:.2f}"),
    Column("bare_time_ratio", "Decoding alone", "{:.2f}x"),
    Column("time_ratio", "With hashes", "{:.2f}x"),
    Column("two_threads_speed", "Two threads", "{:.2f}x"),
)
_TIME_NOTES = (
    "The first two ratios are viewlab's time over that of FFmpeg, which does not hash.",
    "The last is the speed of two threads over one, by the wall clock, in decoding alone.",
)
_MEMORY_COLUMNS = (
    Column("stream", "Stream"),
    Column("threads", "Threads"),
    Column("pictures", "Pictures"),
    Column("peak_megabytes", "Peak, MB", "{:.0f}"),
)
_MEMORY_CASES = ((1, 1), (2, 1), (2, 3))  # the threads, and the copies of the stream in a row


def measure_time(runner: Runner) -> Findings:
    width, height = size = runner.workload.large_size
    title = f"Conformance streams of {width}x{height}: time over FFmpeg's"
    if not (streams := conformance_streams(size)):
        return Findings(title, _TIME_COLUMNS, [], notes=[_absence(size)])
    measured = {stream.path.stem: _measured(stream) for stream in streams}
    keys = next(iter(measured.values()))
    measured["total"] = {key: sum(each[key] for each in measured.values()) for key in keys}
    rows = [_time_row(name, figures) for name, figures in measured.items()]
    return Findings(title, _TIME_COLUMNS, rows, notes=list(_TIME_NOTES))


def _measured(stream: ConformanceStream) -> dict[str, float]:
    data = stream.path.read_bytes()
    decoders = (
        partial(decode_with_ffmpeg, data, CONFORMANCE_CODEC),
        partial(count_pictures, data),
        partial(count_pictures, data, check_hashes=True),
        partial(count_pictures, data, threads=2),
    )
    theirs, bare, hashing, on_two = best_times(decoders, stream.path.name, stream.pictures, _ROUNDS)
    return {
        "pictures": stream.pictures,
        "ffmpeg_seconds": theirs.cpu,
        "bare_seconds": bare.cpu,
        "seconds": hashing.cpu,
        "one_thread_seconds": bare.wall,
        "two_threads_seconds": on_two.wall,
    }


def _time_row(name: str, figures: dict[str, float]) -> FindingsRow:
    return {
        "stream": name,
        **figures,
        "bare_time_ratio": figures["bare_seconds"] / figures["ffmpeg_seconds"],
        "time_ratio": figures["seconds"] / figures["ffmpeg_seconds"],
        "two_threads_speed": figures["one_thread_seconds"] / figures["two_threads_seconds"],
    }


def measure_memory(runner: Runner) -> Findings:
    width, height = size = runner.workload.largest_size
    rows: list[FindingsRow] = []
    repeated = runner.folder / "repeated.bin"
    for stream in conformance_streams(size):
        for threads, copies in _MEMORY_CASES:
            repeated.write_bytes(copies * stream.path.read_bytes())
            work = partial(count_pictures, repeated, check_hashes=True, threads=threads)
            peak, count = peak_and_result(work, f"the decoding of {stream.path.name}")
            case: FindingsRow = {"stream": stream.path.stem, "threads": threads, "pictures": count}
            rows.append({**case, "peak_megabytes": peak / 1e6})
    note = "The longer case is the stream, repeated." if rows else _absence(size)
    title = f"Conformance streams of {width}x{height}: memory"
    return Findings(title, _MEMORY_COLUMNS, rows, notes=[note])


def _absence(size: tuple[int, int]) -> str:
    table = f"{CONFORMANCE_CODEC}/expected.csv"
    return f"This needs streams of {size[0]}x{size[1]}, listed in {table} in VIEWLAB_DATA."
