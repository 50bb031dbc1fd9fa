"""Converting text subtitles that the output's container cannot hold as they are."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple, cast

import av
from av.codec import Properties
from av.container import OutputContainer
from av.subtitles.subtitle import SubtitleSet

from livecvd.files.libav import fraction

_ENCODERS = {"mp4": "mov_text", "mov": "mov_text", "webm": "webvtt", "matroska": "subrip"}
_MILLISECOND = Fraction(1, 1000)
# A line stays up to this many milliseconds longer, rather than make the others jump once more.
_LINGER = 1000
_ASS_FIELDS = 8  # before an event's text


class _Cue(NamedTuple):
    start: int  # in milliseconds
    end: int
    ass: bytes


def is_text(stream: Any) -> bool:
    return bool(stream.codec_context.codec.properties & Properties.TEXT_SUB.value)


class SubtitleConversion:
    """From one text format to another. Styles survive as far as the new one has them.

    An MP4 shows one cue at a time, so there cues that overlap become lines of one.
    """

    def __init__(self, source: Any, output: OutputContainer) -> None:
        self._decoder = source.codec_context
        name = _ENCODERS[output.format.name]
        self.stream: Any = output.add_stream(name, time_base=_MILLISECOND)
        self._encoder = cast(Any, self.stream.codec_context)
        self._encoder.subtitle_header = self._decoder.subtitle_header
        self._joins = name == "mov_text"
        self.joined = False  # so far
        self._showing: list[_Cue] = []
        self._time = -1  # up to which all is written; or, if none are joined, the last start

    def carry(self, packet: "av.Packet[Any] | None") -> Iterator["av.Packet[Any]"]:
        if packet is None:
            yield from self._advance(max((cue.end for cue in self._showing), default=0))
        if packet is None or packet.pts is None:
            return
        to_ms = fraction(packet.time_base) / _MILLISECOND
        start, end = round(packet.pts * to_ms), round((packet.pts + (packet.duration or 0)) * to_ms)
        for line in self._decoder.decode(packet):
            start = max(start, self._time + (not self._joins), 0)
            if not line.dialogue or end <= start:  # an MP4 fills its pauses with empty lines
                continue
            if self._joins:
                yield from self._advance(start)
                self.joined |= bool(self._showing)
                self._showing.append(_Cue(start, end, line.ass))
            else:
                yield self._encoded(_Cue(start, end, line.ass))
            self._time = start

    def _advance(self, until: int) -> Iterator["av.Packet[Any]"]:
        while self._showing and self._time < until:
            ends = [min(cue.end, until) for cue in self._showing]
            end = max(end for end in ends if end <= min(ends) + _LINGER)
            first, *others = (cue.ass for cue in self._showing)
            lines = [first, *(ass.split(b",", _ASS_FIELDS)[-1] for ass in others)]
            yield self._encoded(_Cue(self._time, end, rb"{\r}\N".join(lines)))
            self._time, self._showing = end, [cue for cue in self._showing if cue.end > end]

    def _encoded(self, cue: _Cue) -> "av.Packet[Any]":
        lines = SubtitleSet.create(cue.ass, 0, cue.end - cue.start, cue.start)
        packet = self._encoder.encode_subtitle(lines)
        packet.stream, packet.time_base = self.stream, _MILLISECOND
        return packet
