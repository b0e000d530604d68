"""The messages that name a projection, against those of VTM and of the conformance streams."""

from pathlib import Path

import pytest

import viewlab
from viewlab.codecs.common.projection_sei import (
    HEVC_MESSAGES,
    VVC_MESSAGES,
    ProjectionFollower,
    projection_messages,
)
from viewlab.codecs.common.sei import SeiMessage
from viewlab.video.appearance import UNKNOWN_PROJECTION
from viewlab.video.sphere.names import NamedProjection

VTM_STREAM = Path(__file__).parents[2] / "video" / "sphere" / "360lib" / "gcmp.vvc"
PADDED = NamedProjection.usual("perp")


def message_of(text, kinds=VVC_MESSAGES):
    (message,) = projection_messages(NamedProjection.parse(text), kinds)
    return message


def followed(*pictures, kinds=VVC_MESSAGES):
    """Each picture's projection, and all remarks. A None starts a sequence with no message."""
    follower, projections, remarks = ProjectionFollower(kinds), [], []
    for messages in pictures:
        by_kind = {message.payload_type: message for message in messages or ()}
        remarks += follower.add_picture(by_kind, starts_sequence=messages is None)
        projections.append(follower.projection)
    return projections, remarks


def test_the_message_of_gcmp_is_the_one_that_vtm_wrote():
    assert message_of("gcmp").payload in VTM_STREAM.read_bytes()
    assert {picture.projection for picture in viewlab.decode(VTM_STREAM)} == {"gcmp"}


@pytest.mark.parametrize(
    ("name", "expected"), [("ERP_A_MediaTek_3", "perp:32"), ("CUBEMAP_A_MediaTek_3", "gcmp:0")]
)
def test_the_conformance_streams_name_their_projections(data_dir, name, expected):
    assert next(viewlab.decode(data_dir / "vvc" / f"{name}.bit")).projection == expected


@pytest.mark.parametrize(
    ("kinds", "named"),
    [
        (HEVC_MESSAGES, {"erp", "perp", "perp:32", "cmp"}),
        (VVC_MESSAGES, {"erp", "perp", "perp:32", "cmp", "eac", "gcmp", "gcmp:0"}),
        ((), set()),
    ],
)
def test_a_standard_names_the_projections_that_it_has_a_message_for(kinds, named):
    for text in ("erp", "perp", "perp:32", "eap", "cmp", "eac", "gcmp", "gcmp:0"):
        projection = NamedProjection.parse(text)
        messages = projection_messages(projection, kinds)
        assert followed(messages, kinds=kinds) == ([projection if text in named else None], [])


def test_a_projection_holds_until_it_is_cancelled_or_a_sequence_starts():
    named, cancelled = [message_of("perp")], [SeiMessage(150, b"\xc0")]
    assert followed(named, [], cancelled, named, None)[0] == [PADDED, PADDED, None, PADDED, None]


def test_a_message_without_persistence_holds_for_one_picture():
    payload = message_of("perp").payload
    once = SeiMessage(150, bytes([payload[0] & ~0x40]) + payload[1:])
    assert followed([once], [])[0] == [PADDED, None]


def with_flipped_bit(message, position):
    flipped = int.from_bytes(message.payload) ^ 1 << 8 * len(message.payload) - 1 - position
    return SeiMessage(message.payload_type, flipped.to_bytes(len(message.payload)))


@pytest.mark.parametrize(
    "messages",
    [
        [with_flipped_bit(message_of("perp"), 22)],
        *([with_flipped_bit(message_of("gcmp"), bit)] for bit in (4, 6, 9, 11, 18, 136, 137)),
        [message_of("perp"), SeiMessage(155, b"\x40")],
    ],
    ids=[
        "unequal guard bands",
        "packing",
        "function",
        "face order",
        "rotation",
        "coefficient",
        "guard band type",
        "no outer guard bands",
        "region-wise packing",
    ],
)
def test_another_arrangement_is_not_taken_for_one_of_ours(messages):
    projections, remarks = followed(messages)
    assert projections == [None]
    assert remarks in ([UNKNOWN_PROJECTION], ["the message that names its projection is cut short"])


def test_a_message_that_is_cut_short_gets_a_remark():
    short = SeiMessage(153, message_of("gcmp").payload[:5])
    assert followed([short]) == ([None], ["the message that names its projection is cut short"])
