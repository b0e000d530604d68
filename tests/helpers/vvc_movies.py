"""Puts a bare VVC stream into a container, with FFmpeg."""

import io
from fractions import Fraction

import av


def muxed(stream, container):
    """The time stamps only count the packets, at 25 a second."""
    movie = io.BytesIO()
    with av.open(io.BytesIO(stream), format="vvc") as source, av.open(movie, "w", container) as to:
        track = to.add_stream_from_template(source.streams.video[0], opaque=True)
        for index, packet in enumerate(each for each in source.demux() if each.size):
            packet.stream, packet.time_base = track, Fraction(1, 25)
            packet.pts, packet.dts, packet.duration = index, index, 1
            to.mux(packet)
    return movie.getvalue()
