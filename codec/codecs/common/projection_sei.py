"""The SEI messages that name the projection of 360-degree video (H.265 D.2.41, H.274 8.15)."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from viewlab.codecs.common.coder import Coder, Reader, Writer
from viewlab.codecs.common.sei import SeiMessage
from viewlab.support.errors import StreamError
from viewlab.video.appearance import UNKNOWN_PROJECTION
from viewlab.video.sphere.names import NamedProjection, ProjectionName
from viewlab.video.sphere.projections import GENERALISED_FACES

# The values of payloadType.
EQUIRECTANGULAR, CUBEMAP, GENERALISED_CUBEMAP = 150, 151, 153
HEVC_MESSAGES, VVC_MESSAGES = (EQUIRECTANGULAR, CUBEMAP), (EQUIRECTANGULAR, GENERALISED_CUBEMAP)
_REARRANGING_MESSAGES = (154, 155)  # sphere rotation, and region-wise packing

_PREFIXES = {EQUIRECTANGULAR: "erp", CUBEMAP: "cmp", GENERALISED_CUBEMAP: "gcmp"}
_REAL_CONTENT = 3  # erp_guard_band_type: the picture goes on, at the same quality
_COPIED_FROM_NEIGHBOUR = 2  # gcmp_guard_band_type
_THREE_BY_TWO = 2  # gcmp_packing_type
_HEMISPHERES = (4, 5)
_FACE_ORDER = (5, 0, 4, 3, 1, 2)  # left, front, right; bottom, back, top
_CUBES: tuple[ProjectionName, ...] = ("cmp", "eac", "gcmp")  # by gcmp_mapping_function_type
_PARAMETERISED = _CUBES.index("gcmp")
_COEFFICIENT_UNITS = 128

_Axis = tuple[int, bool]  # a coefficient, and whether the other axis affects it


@dataclass
class _Message:
    """The elements of all three messages. Each has only some of them."""

    kind: int
    is_cancelled: bool = False
    persists: bool = True
    guard_bands: tuple[int, int] | None = None  # the widths at the left and right, in luma samples
    guard_band_type: int = 0
    guards_exterior: bool = True
    packing_type: int = _THREE_BY_TWO
    mapping_function_type: int = 0
    faces: list[tuple[int, int]] = field(default_factory=lambda: [(of, 0) for of in _FACE_ORDER])
    functions: list[tuple[_Axis, _Axis]] = field(default_factory=list)


def projection_messages(named: NamedProjection | None, kinds: Collection[int]) -> list[SeiMessage]:
    """The message that names a projection, or none if none of a standard's `kinds` can."""
    message = _describing(named, kinds) if named else None
    if message is None or message.kind not in kinds:
        return []
    writer = Writer()
    _code_message(writer, message)
    return [SeiMessage(message.kind, writer.to_bytes())]


def read_projection(message: SeiMessage) -> _Message:
    read = _Message(message.payload_type)
    _code_message(Reader(message.payload), read)
    return read


class ProjectionFollower:
    """Has the `projection` of the latest picture, by the messages that hold for it."""

    def __init__(self, kinds: Collection[int]) -> None:
        self.projection: NamedProjection | None = None
        self._kinds = kinds
        self._persists = self._is_rearranged = False

    def add_picture(
        self, messages: Mapping[int, SeiMessage], *, starts_sequence: bool
    ) -> Iterator[str]:
        """Takes a picture's messages by their kind, and remarks on what it cannot follow."""
        if starts_sequence or not self._persists:
            self.projection, self._is_rearranged = None, False
        for kind in messages.keys() & _REARRANGING_MESSAGES:
            self._is_rearranged |= messages[kind].payload[:1] < b"\x80"  # not cancelled
        for kind in messages.keys() & self._kinds:
            try:
                message = read_projection(messages[kind])
            except StreamError:
                self.projection = None
                yield "the message that names its projection is cut short"
                continue
            self._persists = message.persists
            self.projection = None if message.is_cancelled else _described(message)
            if not message.is_cancelled and (self._is_rearranged or self.projection is None):
                self.projection = None
                yield UNKNOWN_PROJECTION


def _describing(named: NamedProjection, kinds: Collection[int]) -> _Message | None:
    bands = (named.padding, named.padding) if named.padding else None
    if named.name in ("erp", "perp"):
        return _Message(EQUIRECTANGULAR, guard_bands=bands, guard_band_type=_REAL_CONTENT)
    if GENERALISED_CUBEMAP not in kinds or named.name not in _CUBES:
        return _Message(CUBEMAP) if named.name == "cmp" else None
    message = _Message(GENERALISED_CUBEMAP, mapping_function_type=_CUBES.index(named.name))
    if bands:
        message.guard_bands, message.guard_band_type = bands, _COPIED_FROM_NEIGHBOUR
    if named.name == "gcmp":
        message.functions = [
            ((_coded(u.coefficient), u.is_affected), (_coded(v.coefficient), v.is_affected))
            for u, v in GENERALISED_FACES
        ]
    return message


def _coded(coefficient: float) -> int:
    return round(coefficient * _COEFFICIENT_UNITS) - 1


def _described(message: _Message) -> NamedProjection | None:
    left, right = message.guard_bands or (0, 0)
    if message.kind == EQUIRECTANGULAR:
        named = NamedProjection("perp" if left else "erp", left)
        return named if left == right and named.is_possible else None
    if message.mapping_function_type >= len(_CUBES):
        return None
    named = NamedProjection(_CUBES[message.mapping_function_type], left)
    is_ours = _describing(named, [message.kind]) == replace(message, persists=True)
    return named if is_ours and named.is_possible else None


def _code_message(coder: Coder, message: _Message) -> None:
    prefix = _PREFIXES[message.kind]
    message.is_cancelled = coder.flag(f"{prefix}_cancel_flag", message.is_cancelled)
    if not message.is_cancelled:
        message.persists = coder.flag(f"{prefix}_persistence_flag", message.persists)
        if message.kind == EQUIRECTANGULAR:
            _code_equirectangular(coder, message)
        elif message.kind == GENERALISED_CUBEMAP:
            _code_faces(coder, message)
            _code_cube_guard_bands(coder, message)
    if coder.position % 8:  # a later version may have further elements here, so none is checked
        coder.u("payload_bit_equal_to_one", 1, 1)
        coder.u("payload_bit_equal_to_zero", 0, -coder.position % 8)


def _code_equirectangular(coder: Coder, message: _Message) -> None:
    has_bands = coder.flag("erp_guard_band_flag", message.guard_bands is not None)
    coder.u("erp_reserved_zero_2bits", 0, 2)
    if has_bands:
        left, right = message.guard_bands or (0, 0)
        message.guard_band_type = coder.u("erp_guard_band_type", message.guard_band_type, 3)
        message.guard_bands = (
            coder.u("erp_left_guard_band_width", left, 8),
            coder.u("erp_right_guard_band_width", right, 8),
        )


def _code_faces(coder: Coder, message: _Message) -> None:
    def code_axis(own: str, other: str, axis: _Axis) -> _Axis:
        coefficient = coder.u(f"gcmp_function_coeff_{own}", axis[0], 7)
        return coefficient, coder.flag(f"gcmp_function_{own}_affected_by_{other}_flag", axis[1])

    message.packing_type = coder.u("gcmp_packing_type", message.packing_type, 3)
    kind = coder.u("gcmp_mapping_function_type", message.mapping_function_type, 2)
    message.mapping_function_type = kind
    if kind == _PARAMETERISED and not message.functions:
        message.functions = [((0, False), (0, False))] * len(message.faces)
    for place in range(len(message.faces) - (message.packing_type in _HEMISPHERES)):
        index, rotation = message.faces[place]
        index = coder.u("gcmp_face_index", index, 3)
        message.faces[place] = index, coder.u("gcmp_face_rotation", rotation, 2)
        if kind == _PARAMETERISED:
            u, v = message.functions[place]
            message.functions[place] = code_axis("u", "v", u), code_axis("v", "u", v)


def _code_cube_guard_bands(coder: Coder, message: _Message) -> None:
    if coder.flag("gcmp_guard_band_flag", message.guard_bands is not None):
        width, _ = message.guard_bands or (1, 1)
        message.guard_band_type = coder.u("gcmp_guard_band_type", message.guard_band_type, 3)
        message.guards_exterior = coder.flag(
            "gcmp_guard_band_boundary_exterior_flag", message.guards_exterior
        )
        width = coder.u("gcmp_guard_band_samples_minus1", width - 1, 4) + 1
        message.guard_bands = width, width
