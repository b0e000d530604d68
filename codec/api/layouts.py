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
    """`erp` is the default, so it needs no note if the file names another projection."""
    return _layout(sequence, _projection_of(sequence, None if stated == "erp" else stated) or _ERP)


def compared_layouts(
    reference: Sequence, test: Sequence, stated: ProjectionName | None, *, needs_sphere: bool
) -> tuple[Layout, Layout] | None:
    """The layouts of two sequences, or None for flat ones. They differ only if `test` names one."""
    own, other = _projection_of(reference, stated), _named_by(test)
    if other is None:
        if not (own or needs_sphere or "erp" in (reference.projection, test.projection)):
            return None
        layout = _layout(reference, own or _ERP)
        return layout, layout
    width, height = reference.format.width, reference.format.height
    if own is None and reference.projection != "erp" and width != 2 * height:
        if (width, height) != (test.format.width, test.format.height):
            raise InputError(
                f"{reference.origin}: is not 2:1 and names no projection, so it cannot be "
                f"compared with {test.origin}, which is in {other}; see --projection"
            )
        own = other
    return _layout(reference, own or _ERP), _layout(test, other)


def _projection_of(sequence: Sequence, stated: ProjectionName | None) -> NamedProjection | None:
    """What the file names goes before what is `stated`."""
    named = _named_by(sequence)
    if named and stated not in (None, named.name):
        note(sequence.origin, f"is read as {named}, which it names")
    return named or (NamedProjection.usual(stated) if stated else None)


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
