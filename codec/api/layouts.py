"""Finds how a sequence holds the sphere, from what the user says and what its file names."""

from viewlab.support.errors import InputError, named_errors
from viewlab.video.clip import note
from viewlab.video.images import IMAGE_SUFFIXES
from viewlab.video.raw import RAW_SUFFIXES
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.geometry import Layout
from viewlab.video.sphere.names import NamedProjection, ProjectionName

_NO_STREAMS = (".y4m", *RAW_SUFFIXES, *IMAGE_SUFFIXES)
_ERP = NamedProjection.usual("erp")


def sphere_layout(sequence: Sequence, stated: ProjectionName) -> Layout:
    """The layout of 360-degree video. `erp` is the default, so what a file names goes before it."""
    named = _named_by(sequence)
    if stated == "erp" and named and named != _ERP:
        note(sequence.origin, f"is read as {named}, which it names")
        return _layout(sequence, named)
    return _layout(sequence, _chosen(sequence, named, stated) or _ERP)


def compared_layouts(
    reference: Sequence, test: Sequence, stated: ProjectionName | None, *, needs_sphere: bool
) -> tuple[Layout, Layout] | None:
    """The layouts of two sequences, or None for flat ones. They differ only if `test` says so."""
    own, other = _chosen(reference, _named_by(reference), stated), _named_by(test)
    sizes = [(of.format.width, of.format.height) for of in (reference, test)]
    if other and sizes[0] != sizes[1]:
        if own is None and sizes[0][0] != 2 * sizes[0][1]:
            raise InputError(
                f"{reference.origin}: is not 2:1 and names no projection, so it cannot be "
                f"compared with {test.origin}, which is in {other}; see --projection"
            )
        return _layout(reference, own or _ERP), _layout(test, other)
    other = _chosen(test, other, stated)
    is_sphere = needs_sphere or "erp" in (reference.projection, test.projection)
    if not (own or other or is_sphere):
        return None
    if own is None and reference.projection == "erp":
        own = _ERP
    layout = _layout(reference, own or other or _ERP)
    return layout, _layout(test, other) if other else layout


def _chosen(
    sequence: Sequence, named: NamedProjection | None, stated: ProjectionName | None
) -> NamedProjection | None:
    if stated is None or (named and named.name == stated):
        return named
    if named:
        note(sequence.origin, f"is read as {stated}, though it says that it is in {named}")
    return NamedProjection.usual(stated)


def _named_by(sequence: Sequence) -> NamedProjection | None:
    """The projection in a Y4M header, or in a stream's SEI, which FFmpeg does not pass on."""
    paths = sequence.input_paths
    if sequence.named_projection or sequence.descriptor_path or len(paths) != 1:
        return sequence.named_projection
    if paths[0].suffix.lower() in _NO_STREAMS:
        return None
    from viewlab.codecs.streams import named_projection  # it loads the decoders

    return named_projection(paths[0])


def _layout(sequence: Sequence, named: NamedProjection) -> Layout:
    with named_errors(sequence.origin):
        return Layout.of_frame(named, sequence.format.width, sequence.format.height)
