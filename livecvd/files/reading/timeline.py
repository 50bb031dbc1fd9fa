"""Timestamps that rise steadily, from files whose own are missing, repeated or restarted."""

from fractions import Fraction
from pathlib import Path
from statistics import median_low

import av

from livecvd.files.libav import fraction
from livecvd.files.metadata.chunks import GIF_CONTROL, gif_extensions

# Matroska counts in milliseconds, so frames any closer would share a timestamp.
_LEAST_STEP = Fraction(1, 1000)
# A broadcast stream that skips ahead by more seconds than this has changed clocks, as for FFmpeg.
_LONGEST_GAP = 10
# Timestamps that fall back by fewer seconds than this are only untidy.
_JITTER = Fraction(1, 4)


def shown_ms(delay: int) -> int:
    """Browsers show an animation's frame for 100 ms if it asks for 10 or less."""
    return delay if delay > 10 else 100


class GifClock:
    """Times a GIF's frames as browsers do. The file states neither its `duration` nor a `rate`."""

    def __init__(self, path: Path) -> None:
        self._elapsed = 0
        controls = (data for kind, data in gif_extensions(path.read_bytes()) if kind == GIF_CONTROL)
        delays = [shown_ms(10 * int.from_bytes(data[1:3], "little")) for data in controls]
        self.duration = sum(delays) / 1000 or None
        self.rate = Fraction(1000, median_low(delays or [shown_ms(0)]))

    def adjust(self, packet: "av.Packet[av.stream.Stream]") -> None:
        tick_ms = fraction(packet.time_base) * 1000
        packet.pts = packet.dts = self._elapsed
        packet.duration = ticks = round(shown_ms(round((packet.duration or 0) * tick_ms)) / tick_ms)
        self._elapsed += ticks


class Splicer:
    """Joins the parts of a broadcast stream whose clock restarts, keeping its tracks in step."""

    def __init__(self) -> None:
        self._latest_offset = Fraction(0)
        self._tracks: dict[int, tuple[Fraction, Fraction]] = {}  # offset, and next time expected

    def adjust(self, packet: "av.Packet[av.stream.Stream]") -> None:
        if packet.dts is None:
            return
        tick = fraction(packet.time_base)
        time = packet.dts * tick
        offset = self._latest_offset
        # Subtitles are too sparse to show a restart, so they follow the other tracks.
        if packet.stream.type != "subtitle" and packet.stream_index in self._tracks:
            own_offset, expected = self._tracks[packet.stream_index]
            if -_JITTER <= time + own_offset - expected <= _LONGEST_GAP:
                offset = own_offset
            elif offset == own_offset or abs(time + offset - expected) > 1:
                offset = self._latest_offset = expected - time
        self._tracks[packet.stream_index] = offset, time + offset + (packet.duration or 0) * tick
        shift = round(offset / tick)
        packet.dts += shift
        if packet.pts is not None:
            packet.pts += shift


class Reordering:
    """Finds when frames are shown from when they were decoded, which is a fixed delay later."""

    def __init__(self) -> None:
        self._first_dts: int | None = None
        self._delay: int | None = None

    def note(self, packet: "av.Packet[av.stream.Stream]") -> None:
        if self._first_dts is None:
            self._first_dts = packet.dts

    def stamp(self, frame: av.VideoFrame) -> int | None:
        if self._delay is None:
            self._delay = 0 if frame.dts is None else frame.dts - (self._first_dts or 0)
            return self._first_dts
        return None if frame.dts is None else frame.dts - self._delay


class FrameClock:
    """Gives every frame a time later than the one before."""

    def __init__(self) -> None:
        self._offset = Fraction(0)
        self._last: Fraction | None = None
        self._expected = Fraction(0)

    def time(self, stamp: Fraction | None, duration: Fraction) -> Fraction:
        time = self._expected if stamp is None else stamp + self._offset
        if self._last is not None and time <= self._last:
            if self._last - time > _JITTER:
                self._offset += self._expected - time
                time = self._expected
            else:
                time = self._last + _LEAST_STEP
        self._last, self._expected = time, time + duration
        return time
