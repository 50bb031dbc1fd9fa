"""Writing frames to a video file, each at its own time.

encoding = choose_encoding(path)
with staged(path, overwrite=False) as file, VideoWriter(file, encoding, rate=30) as writer:
    writer.write(frame, time)
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import Any, Self

import av
from av.video.frame import PictureType

from livecvd.errors import UserError
from livecvd.files.libav import ANY_TEXT, Display, count_errors, logged_cause, url
from livecvd.files.writing.encoder_pixels import Picture, PixelWriter
from livecvd.files.writing.encoding import Encoding
from livecvd.files.writing.last_frame import set_apng_pause, set_webp_length, stretch_last_packet
from livecvd.frames.formats import Yuv420Frame

# SVT-AV1 prints its settings to the terminal, past FFmpeg's log.
os.environ.setdefault("SVT_LOG", "0")

_MILLISECOND = Fraction(1, 1000)
_REORDERING = ("libx264", "libx264rgb", "libx265")
_GIF_TICK = Fraction(1, 100)
_GIF_LEAST_TICKS = 2  # browsers slow a shorter delay down to a tenth of a second


class VideoWriter:
    """`rate` is the nominal frames a second. With `alpha`, a BGRA frame's fourth byte counts.
    `chroma` is how much of it the frames came with.

    A failure of the disk is raised as OSError, and one of the encoder as UserError.
    """

    def __init__(
        self,
        file: Path,
        encoding: Encoding,
        *,
        rate: Fraction | float,
        time_base: Fraction = Fraction(1, 90_000),
        display: Display = Display(),  # noqa: B008 (it is frozen)
        alpha: bool = False,
        chroma: str = "420",
    ) -> None:
        count_errors()
        self._file, self._chroma = file, chroma
        self._encoding, self._display, self._alpha = encoding, display, alpha
        self._rate = Fraction(rate).limit_denominator(1001)
        self._tick = _tick(encoding, time_base)
        options = dict(encoding.muxer_options)
        if encoding.muxer in ("mp4", "mov"):  # or a late start is rounded to a millisecond
            options.setdefault("movie_timescale", str(self._tick.denominator))
        self.container = av.open(
            url(file), "w", format=encoding.muxer, container_options=options, **ANY_TEXT
        )
        stream = self.container.add_stream(encoding.encoder, self._rate, time_base=self._tick)
        assert isinstance(stream, av.VideoStream)
        self.stream = stream
        self.skipped = 0  # frames that came too fast for a GIF
        self.delayed = 0  # and for any other container
        self.rejected = 0  # packets of other tracks that were too damaged to store
        self.pixels: PixelWriter | None = None
        self._early: list[av.Packet[Any]] = []
        # The latest frame and packet wait, since the last of each is treated apart.
        self._frame: av.VideoFrame | None = None
        self._packet: av.Packet[Any] | None = None
        self._first_pts = self._delay = self._step = 0
        self._durations: dict[int, int] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            self.close()
        else:
            with suppress(av.FFmpegError):
                self.container.close()

    def write(
        self, frame: Picture, time: Fraction | float, duration: Fraction | float | None = None
    ) -> None:
        """In seconds. A frame lasts until the next, so `duration` matters only for the last."""
        pts = round(time / self._tick)
        ticks = max(1, round((duration or 1 / self._rate) / self._tick))
        previous = self._frame
        step = None if previous is None else pts - (previous.pts or 0)
        if self._encoding.muxer == "gif":
            ticks = max(ticks, _GIF_LEAST_TICKS)
            if previous and step is not None and step < _GIF_LEAST_TICKS:
                previous.duration = step + ticks  # it stands in for this one
                self.skipped += 1
                return
        with self._explained():
            pixels = self.pixels or self._start(frame)
            if previous is None or step is None:
                self._first_pts = pts
            else:
                previous.duration = self._step = max(step, 1)
                pts += self._step - step
                self.delayed += step < 0  # by more than a tick, which is mere rounding
                self._encode(previous)
            self._frame = converted = pixels(frame)
            converted.time_base, converted.pts, converted.duration = self._tick, pts, ticks
            converted.color_primaries = self.stream.codec_context.color_primaries
            converted.color_trc = self.stream.codec_context.color_trc
            converted.pict_type = PictureType.NONE

    def mux(self, packets: Iterable["av.Packet[Any]"]) -> None:
        """Add packets of other tracks in `container`."""
        if self.pixels is None:  # the header cannot be written before the first frame
            self._early += packets
            return
        for packet in packets:
            try:
                self.container.mux(packet)
            except (av.InvalidDataError, av.ArgumentError, av.PatchWelcomeError):
                self.rejected += 1

    def close(self) -> None:
        last, self._frame = self._frame, None
        if last is None:
            self.container.close()
            return
        end = (last.pts or 0) + last.duration
        pause, length = last.duration * self._tick, (end - self._first_pts) * self._tick
        with self._explained():
            try:
                self._finish(last, end)
            finally:
                self.container.close()
        if self._encoding.muxer == "apng":
            set_apng_pause(self._file, pause)
        elif self._encoding.muxer == "webp":
            set_webp_length(self._file, length)

    def _finish(self, last: av.VideoFrame, end: int) -> None:
        if self._encoding.encoder in _REORDERING and last.duration > 2 * self._step:
            last.pict_type = PictureType.I  # stored last, a held frame keeps its own duration
        self._encode(last)
        self._encode(None)
        if self._packet is not None:
            if self._encoding.muxer in ("mp4", "mov"):
                stretch_last_packet(self._packet, self._delay, end)
            self.container.mux(self._packet)

    def _start(self, first: Picture) -> PixelWriter:
        pixels = PixelWriter(first, self._encoding, self._alpha, self._chroma)
        context = self.stream.codec_context
        context.width, context.height, context.pix_fmt = pixels.width, pixels.height, pixels.format
        context.colorspace, context.color_range = pixels.matrix, pixels.range
        if not self._encoding.is_animation:
            context.color_primaries = self._display.primaries
            context.color_trc = self._display.transfer
            context.sample_aspect_ratio = self._display.sample_aspect
        context.thread_type = "AUTO"  # PyAV's default, slices, is slower and compresses worse
        options = dict(self._encoding.encoder_options)
        if pixels.is_yuv and self._encoding.encoder != "libsvtav1":
            # Cameras and encoders put chroma at the left; swscale averages it at the center.
            sited = "left" if isinstance(first, Yuv420Frame) else "center"
            options["chroma_sample_location"] = sited
        context.options = options
        if self._encoding.encoder in _REORDERING:
            context.options["forced-idr"] = "1"
        if self._encoding.encoder == "libx265" and self._encoding.muxer in ("mp4", "mov"):
            context.codec_tag = "hvc1"  # Apple's players know no other
        self.container.start_encoding()
        self.pixels, early, self._early = pixels, self._early, []
        self.mux(early)
        return pixels

    def _encode(self, frame: av.VideoFrame | None) -> None:
        if frame is not None:
            self._durations[frame.pts or 0] = frame.duration
        for packet in self.stream.encode(frame):
            # Encoders drop durations, and a muxer needs the last to know where the video ends.
            packet.duration = self._durations.pop(packet.pts or 0, packet.duration)
            if self._packet is None:
                self._delay = (packet.pts or 0) - (packet.dts or 0)
            else:
                self.container.mux(self._packet)
            self._packet = packet

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except av.FFmpegError as error:
            encoder, (part, words) = self._encoding.encoder, logged_cause(error)
            if isinstance(error, OSError) and part != encoder:
                raise
            raise UserError(
                f"encoding with {encoder} failed: {words or error.strerror}; try another --codec"
            ) from error


def _tick(encoding: Encoding, time_base: Fraction) -> Fraction:
    """Count as the muxer does, so that it never rounds two frames to one time."""
    if encoding.muxer == "gif":
        return _GIF_TICK
    if encoding.muxer not in ("mp4", "mov"):
        return _MILLISECOND
    return Fraction(1, 60_000) if encoding.encoder == "mpeg4" else time_base  # it counts in 16 bits
