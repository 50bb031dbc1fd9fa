"""Reading a video file as a good player shows it: upright, progressive, SDR, and at its own times.

with VideoReader(path) as video:
    for timed in video.frames(start=12.5):
        show(timed.frame, timed.time)
"""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Self

import av
from av.stream import Stream

from livecvd.errors import UserError
from livecvd.files.libav import Display, Keep, chroma_of, fraction, side_data
from livecvd.files.reading.animation import (
    AnimationDecoder,
    PictureDecoder,
    SequenceDecoder,
    is_for_pillow,
)
from livecvd.files.reading.decoded_pixels import (
    PixelConverter,
    has_unknown_matrix,
    lacks_base_layer,
    settle_tags,
)
from livecvd.files.reading.decoder import Decoder
from livecvd.files.reading.geometry import Geometry, resized_note
from livecvd.files.reading.inputs import check_size
from livecvd.files.reading.sequence import DEFAULT_FPS, numbered
from livecvd.files.still import Traits
from livecvd.frames.formats import Frame

# Formats made for web pages, whose transparent parts are meant to be seen on white.
_ANIMATIONS = {"gif", "apng", "pictures"}
# Broadcast formats seek to any frame, so the next key frame may lie past the time wanted.
_SEEK_MARGINS = (0, 2, 20)
# What a picture track may hold besides its pixels, by FFmpeg's names.
_EXTRAS = {
    "A53_CC": "the closed captions inside the picture track",
    "SPHERICAL": "the tag that tells players it is a 360-degree video",
    "STEREO3D": "the tag that tells players it is a 3D video",
}
_UNKNOWN_MATRIX = "its colors may be wrong: their matrix, such as YCgCo or ICtCp, was ignored"


@dataclass(frozen=True)
class TimedFrame:
    """A frame, shown from `time` seconds after the start of its file. Do not modify its pixels."""

    frame: Frame
    time: Fraction
    duration: Fraction


class VideoReader:
    """Opening one decodes a frame, so that a file with no picture is refused at once.

    Every frame is `width` × `height`. `duration` is in seconds, or None if the file does not say,
    and `rate` is the nominal frames a second. `damaged` tells whether any has been met so far.
    With `alpha`, a BGRA frame's fourth byte counts. `fps` is for a numbered sequence.
    """

    def __init__(
        self,
        path: Path,
        keep: Keep = Keep(),  # noqa: B008 (it is frozen)
        fps: float = DEFAULT_FPS,
    ) -> None:
        self.path, self._keep = path, keep
        self._numbered, self._fps = numbered(path), fps
        with closing(self._open()) as decoder:
            first = next(_pictures(decoder), None)
            self.rate, self.duration = decoder.rate, decoder.duration
            self._sample_aspect = decoder.sample_aspect
            self.on_white = bool(decoder.formats & _ANIMATIONS)
        if first is None:
            raise UserError(
                f"{path} has no frame that can be decoded; unless it is copy-protected, "
                "copy or download it again"
            )
        if lacks_base_layer(first):
            raise UserError(
                f"{path} is Dolby Vision with no HDR10 or HLG base layer (profile 5); "
                "export it as HDR10 or SDR"
            )
        self._first = first
        geometry = Geometry(first, self._sample_aspect, keep.sample_aspect)
        self.width, self.height = geometry.width, geometry.height
        check_size(path, self.width, self.height)
        self._pixels = pixels = PixelConverter(first, keep, 255 * self.on_white, decoder.profile)
        self.display = Display(geometry.sample_aspect, pixels.primaries, pixels.transfer)
        self.alpha, self.chroma = pixels.keeps_alpha, chroma_of(first.format)
        self.interlaced = self._resized = False
        self.decoder = self._open()
        self._unread = True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.decoder.close()

    @property
    def damaged(self) -> bool:
        return self.decoder.damaged

    @property
    def flattened(self) -> bool:
        """Whether a frame so far had transparency that was not kept."""
        return self._pixels.flattened

    @property
    def traits(self) -> Traits:
        """Of the frames read so far."""
        first, stated = self._first, side_data(self._first)
        if not any(stated.get("STEREO3D", b"")[:4]):  # its first field, the kind, says 2D
            stated.pop("STEREO3D", None)
        changes = [f"dropped {words}" for name, words in _EXTRAS.items() if name in stated]
        changes += [resized_note(self.width, self.height)] * self._resized
        changes += [_UNKNOWN_MATRIX] * has_unknown_matrix(first)
        bits, pixels = first.format.components[0].bits, self._pixels
        own = Traits(bits, pixels.hdr, pixels.profile.failed, tuple(changes))
        return self.decoder.traits.joined(own)

    def frames(self, start: float = 0) -> Iterator[TimedFrame]:
        """From the frame on show at `start` seconds. To seek, drop this and call again."""
        for margin in (*(m for m in _SEEK_MARGINS if m < start), None):
            self._rewind()
            if margin is not None and not self.decoder.seek(start - margin):
                continue
            frames = _pictures(self.decoder)
            shown = next(frames, None)
            if shown is not None and (margin is None or self._time(shown) <= start):
                for item in self._prepare(self._skip(shown, frames, start)):
                    assert isinstance(item, TimedFrame)
                    yield item
                return

    def read(self, others: Sequence[Stream]) -> Iterator["TimedFrame | av.Packet[Any]"]:
        """Every frame of a reader just opened, and between them the packets of other tracks."""
        self._unread = False
        return self._prepare(self.decoder.read(others))

    def _open(self) -> Decoder | PictureDecoder:
        if self._numbered:
            return SequenceDecoder(list(self._numbered.values()), self._fps)
        return AnimationDecoder(self.path) if is_for_pillow(self.path) else Decoder(self.path)

    def _rewind(self) -> None:
        """Not every format can seek, but every file can be opened again."""
        if not self._unread:
            self.decoder.close()
            self.decoder = self._open()
        self._unread = False

    def _skip(
        self, shown: av.VideoFrame, frames: Iterator[av.VideoFrame], start: float
    ) -> Iterator[av.VideoFrame]:
        # A time given as a float may fall a hair short of the frame that it was taken from.
        for frame in frames:
            if self._time(frame) > start + 1e-6:
                yield from (shown, frame)
                yield from frames
                return
            shown = frame
        yield shown

    def _prepare(
        self, items: Iterator["av.VideoFrame | av.Packet[Any]"]
    ) -> Iterator["TimedFrame | av.Packet[Any]"]:
        geometry = Geometry(self._first, self._sample_aspect, self._keep.sample_aspect)
        with self._explained():
            for item in items:
                if isinstance(item, av.VideoFrame):
                    settle_tags(item)
                    self.interlaced |= item.interlaced_frame
                    yield from map(self._timed, geometry.apply(item))
                    self._resized |= geometry.resized
                else:
                    yield item
            yield from map(self._timed, geometry.flush())

    def _timed(self, frame: av.VideoFrame) -> TimedFrame:
        duration = frame.duration * fraction(frame.time_base)
        return TimedFrame(self._pixels(frame), self._time(frame), duration)

    def _time(self, frame: av.VideoFrame) -> Fraction:
        return (frame.pts or 0) * fraction(frame.time_base) - self.decoder.origin

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except av.FFmpegError as error:
            raise UserError(
                f"cannot convert the pixels of {self.path}: {error.strerror}; export it as H.264"
            ) from error


def _pictures(decoder: Decoder | PictureDecoder) -> Iterator[av.VideoFrame]:
    return (item for item in decoder.read() if isinstance(item, av.VideoFrame))
