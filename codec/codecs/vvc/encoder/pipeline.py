"""Turns a clip into coded pictures."""

from collections.abc import Iterable, Iterator

from viewlab.codecs.common.encoder_hooks import EncoderHooks
from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.codecs.common.picture_records import CodedPicture
from viewlab.codecs.common.scheduler import run_in_order
from viewlab.codecs.vvc.encoder.clip_source import ClipSource
from viewlab.codecs.vvc.encoder.headers import StreamHeaders
from viewlab.codecs.vvc.encoder.luma_mapping import choose_mapping
from viewlab.codecs.vvc.encoder.picture_job import Links, PictureJob, Slot
from viewlab.kernels.vvc.search import Workspace
from viewlab.video.layer_names import BASE_LAYER


def coded_pictures(source: ClipSource, threads: int, span: range | None) -> Iterator[CodedPicture]:
    """One pass, in coding order. A `span` begins with an IRAP picture."""
    jobs = _jobs(StreamHeaders(source), source.pictures(span or range(source.clip.frame_count)))
    return (job.result for job in run_in_order(jobs, threads, Workspace))


def _jobs(headers: StreamHeaders, pictures: Iterable[SourcePicture]) -> Iterator[PictureJob]:
    source = headers.source
    hooks = EncoderHooks(BASE_LAYER, source.settings, records_decisions=source.records_decisions)
    held: dict[int, Slot] = {}
    previous, previous_kind, mapping = None, None, None
    for picture in pictures:
        plan, own = picture.plan, Slot()
        if plan.is_irap and source.is_on("lmcs"):
            mapping = choose_mapping(picture.frame, source.settings)
        # Leading pictures replace the CRA picture's filters, and random access or a split drops
        # them. So the trailing pictures after a CRA picture rely on the filters of neither.
        if plan.is_irap or (plan.kind == "trailing" and previous_kind in ("cra", "leading")):
            previous = None
        references = [[held[index] for index in active] for active in plan.references]
        yield PictureJob(headers, hooks, picture, Links(own, references, previous, mapping))
        held = {index: slot for index, slot in held.items() if index in plan.kept}
        held[plan.index] = previous = own
        previous_kind = plan.kind
