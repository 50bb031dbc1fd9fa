"""A video file's picture track as decoded frames, with its damage noted and its times repaired."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.format import Flags
from av.stream import Stream

from livecvd.errors import UserError
from livecvd.files.libav import fraction
from livecvd.files.reading.inputs import check_size
from livecvd.files.reading.logged_damage import LoggedDamage
from livecvd.files.reading.opening import (
    decoding_context,
    measured_rate,
    open_container,
    picture_track,
    stated_rate,
)
from livecvd.files.reading.profiles import gif_profile, png_profile
from livecvd.files.reading.timeline import FrameClock, GifClock, Reordering, Splicer
from livecvd.files.reading.track_end import is_whole_flv, stated_end
from livecvd.files.still import Traits

# A browser's recording states no rate, and FFmpeg then gives that of its clock, 1000 a second.
_FASTEST_STATED_RATE = 500
_MISSING_SECONDS = 0.5  # an intact file's stated length is no better than this
_TRANSPORT_PACKET_BYTES = (188, 192, 204)  # MPEG-TS: plain, Blu-ray and camcorder, broadcast
# Only in these does the first timestamp mean something. Elsewhere it is a recorder's clock.
_OWN_TIMELINE = {"mov", "matroska"}
# These store only when to decode a frame, and FFmpeg's guess at when to show it is often wrong.
_DECODING_ORDER = {"avi", "asf"}


class Decoder:
    """Frames come out with their `pts` and `duration` set, in `time_base`.

    The file begins at `origin` on its own clock, and a copy of it should begin at `start`.
    `profile` is the ICC profile of the first frame, once that is read.
    """

    traits = Traits()  # its frames are as the file has them

    def __init__(self, path: Path) -> None:
        self.path = path
        self.profile: bytes | None = None
        self._damaged = False
        self._log = LoggedDamage(path)
        self.container = open_container(path)
        try:
            self.stream = picture_track(path, self.container)
            check_size(path, self.stream.codec_context.width, self.stream.codec_context.height)
        except UserError:
            self.container.close()
            raise
        self._context = decoding_context(self.stream)
        self.formats = set(self.container.format.name.split(","))
        self.rate = stated_rate(self.stream)
        self._states_durations = self.rate <= _FASTEST_STATED_RATE
        if not self._states_durations:
            self.rate = measured_rate(path, self.stream.index)
        self.time_base = _finer(fraction(self.stream.time_base))
        self.sample_aspect = fraction(self.stream.sample_aspect_ratio)
        self.origin, self.start = Fraction(self.container.start_time or 0, av.time_base), Fraction()
        if self.formats & _OWN_TIMELINE:  # there, what precedes zero is never played
            self.origin = self.start = max(self.origin, Fraction())
        self._stated_end = stated_end(path, self.container, self.stream)
        self.duration = self._duration()
        flags: Any = self.container.format.flags
        self._retiming: Splicer | GifClock | None = None
        if "gif" in self.formats:
            self._retiming = clock = GifClock(path)
            self.rate, self.duration = clock.rate, clock.duration
        elif flags & Flags.ts_discont.value:
            self._retiming = Splicer()
        self._bare_stream = bool(flags & Flags.no_timestamps.value)
        by_dts = self._bare_stream or self.formats & _DECODING_ORDER
        self._reordering = Reordering() if by_dts else None
        self._clock = FrameClock()
        self._first_packet = b""
        self._shortest = round(1 / self.rate / self.time_base)  # of the frames' durations
        self._end = Fraction(0)
        self._held: av.VideoFrame | None = None  # until it is known not to be the last

    @property
    def damaged(self) -> bool:
        return self._damaged or bool(self._log)

    def close(self) -> None:
        self._log.close()
        # In some releases of PyAV, freeing a decoder waits for its threads while it holds the
        # GIL, which one that is logging needs. This waits for them without it.
        self._context.flush_buffers()
        self.container.close()

    def seek(self, time: float) -> bool:
        """Before any reading, move to a key frame near a time, if the format allows."""
        if self._bare_stream or "gif" in self.formats:
            return False
        stamp = (self.origin + Fraction(time)) / fraction(self.stream.time_base)
        try:
            self.container.seek(int(stamp), stream=self.stream)
        except av.FFmpegError:
            return False
        return True

    def read(self, others: Sequence[Stream] = ()) -> Iterator["av.VideoFrame | av.Packet[Any]"]:
        """The frames, and between them the packets of other tracks, in the file's order."""
        wanted = {stream.index for stream in others}
        for packet in self.packets():
            if packet.stream_index == self.stream.index:
                # The part of a frame that ends a truncated MP4 would take those in hand with it.
                if not (packet.is_corrupt and "mov" in self.formats):
                    yield from self._decode(packet)
            elif packet.stream_index in wanted:
                yield packet
        yield from self._decode(None)
        self._damaged |= self._is_cut_short()
        if last := self._held:
            self._hold_to_the_end(last)
            yield last

    def _hold_to_the_end(self, last: av.VideoFrame) -> None:
        if self._stated_end is None:
            return
        ticks = round(self._stated_end / self.time_base) - (last.pts or 0)
        # The header's clock is coarse, so half a frame either way means nothing.
        rounding = self._shortest / 2
        if ticks >= rounding and abs(ticks - last.duration) > rounding and not self.damaged:
            last.duration = ticks

    def packets(self) -> Iterator["av.Packet[Any]"]:
        """Those of every track, undecoded, with restarts of the clock joined."""
        try:
            for packet in self.container.demux():
                self._log.watch(self.container.format.name)
                if not packet.size:
                    continue
                if self._retiming:
                    self._retiming.adjust(packet)
                self._damaged |= packet.is_corrupt
                if (stamp := packet.dts if packet.pts is None else packet.pts) is not None:
                    end = (stamp + (packet.duration or 0)) * fraction(packet.time_base)
                    self._end = max(self._end, end)
                yield packet
        except (av.FFmpegError, IndexError):  # PyAV trips over a track that garbage has made up
            self._damaged = True

    def _decode(self, packet: "av.Packet[Any] | None") -> Iterator[av.VideoFrame]:
        frames: list[av.VideoFrame] = []
        if packet is not None and not self._first_packet:
            self._first_packet = bytes(packet)
        if self._reordering and packet is not None:
            self._reordering.note(packet)
        try:
            frames = self._send(packet)
        except av.FFmpegError:
            self._damaged = True
        self._log.watch(self.container.format.name)
        tick = fraction(self.stream.time_base)
        for frame in frames:
            self._damaged |= frame.is_corrupt
            stamp = (
                self._reordering.stamp(frame) if self._reordering else frame.best_effort_timestamp
            )
            stated = max(frame.duration or 0, 0) if self._states_durations else 0
            duration = stated * tick or 1 / self.rate
            time = self._clock.time(None if stamp is None else stamp * tick, duration)
            frame.time_base = self.time_base
            frame.pts = round(time / self.time_base)
            frame.duration = round(duration / self.time_base)
            self._shortest = min(self._shortest, frame.duration)
            if self._held is None:
                self.profile = self._profile(frame)
            else:
                yield self._held
            self._held = frame

    def _profile(self, frame: av.VideoFrame) -> bytes | None:
        if self._context.name in ("png", "apng"):  # whose side data cannot be read
            return png_profile((self.stream.codec_context.extradata or b"") + self._first_packet)
        if "gif" in self.formats:
            return gif_profile(self.path)
        stated = frame.side_data.get("ICC_PROFILE")
        return None if stated is None else bytes(stated)

    def _send(self, packet: "av.Packet[Any] | None") -> list[av.VideoFrame]:
        try:
            return self._context.decode(packet)
        except av.BlockingIOError:  # an error left frames inside, which PyAV cannot fetch
            self._context.flush_buffers()
            return self._context.decode(packet)

    def _duration(self) -> float | None:
        if not self.container.duration or self.container.duration < 0:
            return None
        duration = self.container.duration / av.time_base
        # Matroska states where the file ends, and not how long it lasts.
        if "matroska" in self.formats:
            return duration - float(self.origin)
        return max(duration, float((self._stated_end or 0) - self.origin))

    def _is_cut_short(self) -> bool:
        entries = self.stream.index_entries
        if len(entries) and entries[len(entries) - 1].pos >= (self.container.size or 0):
            return True
        if "mpegts" in self.formats:
            return all((self.container.size or 0) % size for size in _TRANSPORT_PACKET_BYTES)
        if "avi" in self.formats:  # its index comes last, but its header counts the frames
            stated = float(self.stream.frames * fraction(self.stream.time_base))
        elif "flv" in self.formats and not is_whole_flv(self.path):
            stated = self.duration or 0
        else:
            return False
        return stated - self._end > _MISSING_SECONDS


def _finer(time_base: Fraction) -> Fraction:
    """A time base that holds the same times, with room for a frame between any two."""
    ticks = time_base.denominator
    return Fraction(1, ticks * -(-1000 // ticks) if ticks <= 1_000_000 else 90_000)
