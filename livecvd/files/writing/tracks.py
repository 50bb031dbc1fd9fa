"""Carrying a video's sound, subtitles, chapters and tags into the output.

Each track is copied where the container allows, else converted, else dropped with a note.
"""

import io
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, Protocol

import av
from av.container import InputContainer, OutputContainer
from av.stream import Disposition, Stream

from livecvd.files.libav import fraction
from livecvd.files.metadata.container_tags import is_stale
from livecvd.files.writing.sound import AudioConversion, loses_speakers
from livecvd.files.writing.subtitles import SubtitleConversion, is_text

# FFmpeg would put more into these than players can read. Matroska takes nearly anything.
_MP4_CODECS = ("aac", "mp3", "ac3", "eac3", "alac", "mov_text")
_COPIED = {
    "mp4": (*_MP4_CODECS, "opus", "flac", "dvd_subtitle"),
    "mov": (*_MP4_CODECS, "pcm_s16", "pcm_s24le", "pcm_s24be", "pcm_s32", "pcm_f32"),
    "webm": ("opus", "vorbis", "webvtt"),
    "matroska": ("",),
}
_NOT_IN_BROWSERS = ("ac3", "eac3", "alac")
# By the channel configuration in the header of each frame of broadcast AAC (ADTS).
_ADTS_LAYOUTS = ("mono", "mono", "stereo", "3.0", "4.0", "5.0", "5.1", "7.1")
# A language may have two codes. QuickTime's table has only one, and drops the other.
_QUICKTIME_LANGUAGES = {
    **{"deu": "ger", "nld": "dut", "ell": "gre", "isl": "ice", "zho": "chi", "fas": "per"},
    **{"fre": "fra", "cze": "ces", "rum": "ron", "slo": "slk"},
}


class SoundChangedError(Exception):
    """A track that was being copied took a form that the output's header does not describe."""

    def __init__(self, track: int, layout: str) -> None:
        self.track, self.layout = track, layout


class Route(Protocol):
    """Takes one input track's packets to an output track."""

    stream: Any

    def carry(self, packet: "av.Packet[Any] | None") -> Iterator["av.Packet[Any]"]:
        """The packets to write. None ends the track."""


class Tracks:
    """Adds the tracks to `output`, whose clock is `shift` seconds behind the input's.

    `changing` has the tracks that raised SoundChangedError before, each with its layout then.
    """

    def __init__(
        self,
        source: InputContainer | None,
        picture: Stream | None,
        output: OutputContainer,
        shift: Fraction,
        changing: Mapping[int, str],
    ) -> None:
        self.notes: list[str] = []
        self._output, self._shift, self._changing = output, shift, changing
        self._muxer = output.format.name
        self._routes: dict[int, Route] = {}
        self.streams: list[Stream] = []
        self.places: dict[int, int] = {}  # each track's index in the output, the picture's first
        self.damaged = False  # a packet that had to be converted could not be
        if source is None or picture is None:
            return
        _copy_tags(source.metadata, output.metadata)
        _copy_tags(picture.metadata, output.streams[0].metadata)
        output.streams[0].disposition = Disposition.default
        self._add_chapters(source)
        for stream in source.streams:
            if stream.index != picture.index:
                self._add(stream)
        self.streams = [source.streams[index] for index in self._routes]
        self.places = {picture.index: 0} | {i: r.stream.index for i, r in self._routes.items()}

    def carry(self, packet: "av.Packet[Any]") -> Iterator["av.Packet[Any]"]:
        shift = round(self._shift / fraction(packet.time_base))
        packet.pts = None if packet.pts is None else packet.pts - shift
        packet.dts = None if packet.dts is None else packet.dts - shift
        return self._guarded(self._routes[packet.stream_index].carry(packet))

    def finish(self) -> Iterator["av.Packet[Any]"]:
        for stream in self.streams:
            route = self._routes[stream.index]
            yield from self._guarded(route.carry(None))
            if isinstance(route, AudioConversion) and route.mixed:
                self.notes.append(f"mixed the channels of {_describe(stream)} into {route.layout}")
            if isinstance(route, SubtitleConversion) and route.joined:
                self.notes.append(
                    f"joined the cues of {_describe(stream)} that overlap; .mkv keeps them apart"
                )
            if isinstance(route, _Copy) and route.cut_ms:
                self.notes.append(f"dropped the first {route.cut_ms} ms of {_describe(stream)}")

    def _guarded(self, packets: Iterator["av.Packet[Any]"]) -> Iterator["av.Packet[Any]"]:
        try:
            yield from packets
        except av.FFmpegError:
            self.damaged = True

    def _add(self, stream: Stream) -> None:
        if stream.type in ("audio", "subtitle"):
            if route := self._route(stream):
                _copy_tags(stream.metadata, route.stream.metadata)
                if self._muxer == "mov" and stream.language in _QUICKTIME_LANGUAGES:
                    route.stream.metadata["language"] = _QUICKTIME_LANGUAGES[stream.language]
                route.stream.disposition = stream.disposition
                self._routes[stream.index] = route
        elif stream.type == "attachment" and self._muxer == "matroska":
            self._output.add_stream_from_template(stream)
        elif not _holds_chapters(stream):
            self.notes.append(f"dropped {_describe(stream)}")

    def _route(self, stream: Stream) -> Route | None:
        track = _describe(stream)
        if self._muxer not in _COPIED:
            self.notes.append(f"dropped {track}: {self._muxer.upper()} holds only pictures")
            return None
        if not _is_readable(stream):
            self.notes.append(f"dropped {track}, which cannot be read")
            return None
        if layout := self._changing.get(stream.index):
            sound = AudioConversion(stream, self._output, layout)
            self.notes.append(f"converted {track} to {sound.layout} throughout, since it changes")
            return sound
        if _can_copy(stream, self._muxer) and not loses_speakers(stream, self._muxer):
            if self._muxer == "mp4" and _codec(stream) in _NOT_IN_BROWSERS:
                self.notes.append(f"copied {track}, which some browsers cannot play")
            return _Copy(stream, self._output)
        conversion = AudioConversion if stream.type == "audio" else SubtitleConversion
        if (stream.type == "audio" or is_text(stream)) and _muxer_takes(
            conversion, stream, self._muxer
        ):
            route = conversion(stream, self._output)
            self.notes.append(f"converted {track} to {_codec(route.stream)}")
            return route
        remedy = "; .mkv may hold it" if self._muxer != "matroska" else ""
        self.notes.append(f"dropped {track}, which can be neither copied nor converted{remedy}")
        return None

    def _add_chapters(self, source: InputContainer) -> None:
        chapters = source.chapters()
        if chapters and self._muxer not in _COPIED:
            self.notes.append(f"dropped the chapters: {self._muxer.upper()} holds only pictures")
            return
        for number, chapter in enumerate(chapters, 1):
            shift = round(self._shift / fraction(chapter["time_base"]))
            start = max(chapter["start"] - shift, 0)
            chapter.update(
                {"id": number, "start": start, "end": max(chapter["end"] - shift, start)}
            )
        self._output.set_chapters(chapters)


class _Copy:
    def __init__(self, source: Stream, output: OutputContainer) -> None:
        self.stream = output.add_stream_from_template(source)
        self._next_dts: int | None = None
        self._last_dts: int | None = None
        self._started = False
        # An MP4's edit list hides the sound before zero. Matroska has none, and would delay the
        # picture instead. Opus says in its own header how much to hide.
        from_mp4 = "mov" in source.container.format.name
        to_matroska = output.format.name in ("matroska", "webm")
        self._cuts_lead_in = from_mp4 and to_matroska and _codec(source) != "opus"
        self._least_step = 0 if to_matroska else 1
        self._is_aac = _codec(source) == "aac"
        self._form: bytes | None = None
        self.cut_ms = 0  # of sound that was to be heard

    def carry(self, packet: "av.Packet[Any] | None") -> Iterator["av.Packet[Any]"]:
        if packet is None or (packet.is_discard and self._started):  # cut out by an edit list
            return
        dts = next((t for t in (packet.dts, packet.pts, self._next_dts) if t is not None), 0)
        self._started |= not packet.is_discard
        if self._cuts_lead_in and dts < 0:
            self.cut_ms = max(
                int((dts + (packet.duration or 0)) * fraction(packet.time_base) * 1000), 0
            )
            return
        if self._is_aac:
            self._check_form(packet)
        if self._last_dts is not None:  # a muxer refuses a packet that is out of order
            dts = max(dts, self._last_dts + self._least_step)
        self._last_dts, self._next_dts = dts, dts + (packet.duration or 0)
        packet.pts = packet.dts = dts
        packet.stream = self.stream
        yield packet

    def _check_form(self, packet: "av.Packet[Any]") -> None:
        """AAC's frames cannot be decoded without its rate and layout, which a file states once."""
        head = bytes(memoryview(packet)[:4])
        if len(head) == 4 and head[0] == 0xFF and head[1] & 0xF6 == 0xF0:
            form = bytes([head[2] & 0xFD, head[3] & 0xC0])
            channels = int.from_bytes(form) >> 6 & 7
        elif packet.has_sidedata("new_extradata"):  # an AudioSpecificConfig
            form = bytes(packet.get_sidedata("new_extradata"))[:2]
            channels = int.from_bytes(form) >> 3 & 7
            self._form = self._form or (packet.stream.codec_context.extradata or form)[:2]
        else:
            return
        if form != (self._form or form) and not packet.is_corrupt:
            raise SoundChangedError(packet.stream_index, _ADTS_LAYOUTS[channels])
        self._form = self._form or form


def _is_readable(stream: Stream) -> bool:
    """Phones add sound that has no decoder, and broadcasts announce tracks that never come."""
    context = stream.codec_context
    if context is None or getattr(context, "sample_rate", None) == 0:
        return False
    try:
        context.open(strict=False)
    except av.FFmpegError:
        return False
    return True


def _can_copy(stream: Stream, muxer: str) -> bool:
    return _codec(stream).startswith(_COPIED[muxer]) and _muxer_takes(_Copy, stream, muxer)


def _muxer_takes(route: Any, stream: Stream, muxer: str) -> bool:
    """Only writing a header shows whether it takes this codec with these parameters."""
    trial = av.open(io.BytesIO(), "w", format=muxer)
    try:
        route(stream, trial)
        trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    finally:
        with suppress(av.FFmpegError):
            trial.close()
    return True


def _codec(stream: Stream) -> str:
    return stream.codec_context.codec.canonical_name if stream.codec_context else "unknown"


def _describe(stream: Stream) -> str:
    if stream.disposition & Disposition.attached_pic:
        return "the cover art"
    if stream.type == "attachment":
        return f"the attachment {stream.metadata.get('filename', stream.index)}"
    details = [_codec(stream)] if stream.codec_context else []
    details += [stream.language] if stream.language not in (None, "und") else []
    return f"{stream.type} track {stream.index}" + (f" ({', '.join(details)})" if details else "")


def _holds_chapters(stream: Stream) -> bool:
    """An MP4 keeps its chapter titles in a track, which the muxer writes anew."""
    return stream.type == "data" and stream.name == "bin_data" and bool(stream.container.chapters())


def _copy_tags(source: Mapping[str, str], target: dict[str, str]) -> None:
    """Not a time code, which would add a track."""
    target.update({k: v for k, v in source.items() if not (is_stale(k) or k.lower() == "timecode")})
