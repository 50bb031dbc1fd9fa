"""Videos that Pillow decodes: numbered pictures, and animated WebP and AVIF.

FFmpeg 8 cannot decode animated WebP, and takes an AVIF's transparency for a track of its own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import PIL.Image
from av.stream import Stream
from PIL import ImageSequence

from livecvd.errors import UserError
from livecvd.files.metadata.formats import of_image
from livecvd.files.metadata.losses import items, losses
from livecvd.files.reading.geometry import resized_note
from livecvd.files.reading.inputs import read_head
from livecvd.files.reading.still_reader import DECODING_ERRORS, open_image, read_still, to_still
from livecvd.files.reading.timeline import shown_ms
from livecvd.files.still import Still, Traits


def is_for_pillow(path: Path) -> bool:
    head = read_head(path)
    silent_avif = head[4:12] == b"ftypavis" and b"\0soun\0" not in head
    return silent_avif or (head[:4], head[8:12]) == (b"RIFF", b"WEBP")


class PictureDecoder:
    """Stands in for a `Decoder`, for a video that has no other tracks. Its frames are sRGB."""

    container = stream = profile = None
    formats = frozenset({"pictures"})
    sample_aspect = Fraction(1)
    origin = start = Fraction(0)
    time_base: Fraction
    rate: Fraction
    duration: float | None = None
    damaged = False
    traits = Traits()

    def close(self) -> None:
        pass

    def seek(self, time: float) -> bool:
        return False

    def read(self, others: Sequence[Stream] = ()) -> Iterator[av.VideoFrame]:
        for still, pts, ticks in self._pictures():
            self.traits = self.traits.joined(still.traits)
            if still.alpha is None:
                frame = av.VideoFrame.from_ndarray(np.array(still.pixels), "rgb24")
            else:
                frame = av.VideoFrame.from_ndarray(np.dstack([still.pixels, still.alpha]), "rgba")
            frame.time_base, frame.pts, frame.duration = self.time_base, pts, ticks
            yield frame

    def _pictures(self) -> Iterator[tuple[Still, int, int]]:
        """Each with its start and its duration, in `time_base`."""
        raise NotImplementedError


class AnimationDecoder(PictureDecoder):
    time_base = Fraction(1, 1000)
    rate = Fraction(1000, shown_ms(0))

    def __init__(self, path: Path) -> None:
        self._path, self._image = path, open_image(path)

    def close(self) -> None:
        self._image.close()

    def _pictures(self) -> Iterator[tuple[Still, int, int]]:
        elapsed, is_webp = 0, self._image.format == "WEBP"
        try:
            metadata = of_image(self._path, self._image)
            for image in ImageSequence.Iterator(self._image):
                image.load()
                asked = round(image.info.get("duration", 0))
                duration = shown_ms(asked) if is_webp else max(asked, 1)
                if not elapsed:
                    self.rate = Fraction(1000, duration)
                yield to_still(self._path, image, metadata), elapsed, duration
                elapsed += duration
        except DECODING_ERRORS:
            self.damaged = True


class SequenceDecoder(PictureDecoder):
    """A picture that cannot be read counts as damage, and the one before it stays on show."""

    def __init__(self, files: Sequence[Path], fps: float) -> None:
        self._files, self._next = files, 0
        self.rate = Fraction(fps).limit_denominator(1001)
        self._ticks = self.rate.denominator * -(-1000 // self.rate.numerator)
        self.time_base = 1 / self.rate / self._ticks
        self.duration = float(len(files) / self.rate)

    def seek(self, time: float) -> bool:
        self._next = min(int(time * self.rate), len(self._files) - 1)
        return True

    def _pictures(self) -> Iterator[tuple[Still, int, int]]:
        shape = None
        for index in range(self._next, len(self._files)):
            try:
                still = read_still(self._files[index])
            except UserError:
                if index == 0:
                    raise
                self.damaged = True
                continue
            shape = shape or (read_still(self._files[0]) if self._next else still).pixels.shape[:2]
            still = still if still.pixels.shape[:2] == shape else _fitted(still, *shape)
            # No video has a place for any of it.
            lost = losses(items(still.metadata))
            traits = still.traits.joined(Traits(changes=tuple(lost)))
            yield replace(still, traits=traits), index * self._ticks, self._ticks


def _fitted(still: Still, height: int, width: int) -> Still:
    """On the commonest color of its own border, so that a chart's page goes on."""
    values = still.pixels if still.alpha is None else np.dstack([still.pixels, still.alpha])
    border = np.concatenate([values[0], values[-1], values[:, 0], values[:, -1]])
    colors, counts = np.unique(border, axis=0, return_counts=True)
    page = tuple(colors[counts.argmax()].tolist())
    scale = min(height / values.shape[0], width / values.shape[1])
    size = max(round(values.shape[1] * scale), 1), max(round(values.shape[0] * scale), 1)
    image = PIL.Image.fromarray(values).resize(size)
    canvas = PIL.Image.new(image.mode, (width, height), page)
    canvas.paste(image, ((width - size[0]) // 2, (height - size[1]) // 2))
    values = np.asarray(canvas)
    alpha = None if still.alpha is None else values[..., 3]
    traits = still.traits.joined(Traits(changes=(resized_note(width, height),)))
    return Still(values[..., :3], alpha, still.metadata, traits)
