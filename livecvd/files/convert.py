"""Converting one video or still."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from threading import Event
from typing import Any, cast

import av
import numpy as np

from livecvd.engine.filter import Engine
from livecvd.errors import OptionError, UserError
from livecvd.files import notes
from livecvd.files.libav import Keep
from livecvd.files.outputs import check_output, staged
from livecvd.files.reading.sequence import DEFAULT_FPS, numbered, numbered_files
from livecvd.files.reading.still_reader import (
    animation_extras,
    count_pages,
    count_plays,
    is_still,
    read_still,
)
from livecvd.files.reading.video_reader import TimedFrame, VideoReader
from livecvd.files.still import Still, visible
from livecvd.files.threaded_stages import ahead
from livecvd.files.writing.encoder_pixels import Picture
from livecvd.files.writing.encoding import Encoding, Quality, choose_encoding
from livecvd.files.writing.still_writer import still_format, write_pages
from livecvd.files.writing.tracks import Tracks
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options

# Told how much is done and, if it is known, how much there is: seconds, or a still's pages.
Progress = Callable[[float, float | None], None]

_ONLY_SEQUENCES = "--fps applies only to numbered sequences, such as frame%04d.png"


class CancelledError(Exception):
    """The caller stopped a conversion, of which nothing is left."""


@dataclass
class Report:
    """What the user should know of a conversion that gave an output."""

    notes: list[str] = field(default_factory=list)
    damaged: bool = False


@dataclass(frozen=True)
class Converter:
    """No file among `inputs` is ever overwritten."""

    options: Options
    quality: Quality = field(default_factory=Quality)
    overwrite: bool = False
    inputs: Sequence[Path] = ()
    fps: float | None = None  # of a numbered sequence

    def __post_init__(self) -> None:
        if self.fps is not None and not 0.01 <= self.fps <= 1000:
            raise OptionError(f"fps must be from 0.01 to 1000, not {self.fps:g}")

    def convert(
        self,
        source: Path,
        output: Path,
        progress: Progress = lambda *_: None,
        cancel: Event | None = None,
    ) -> Report:
        """Leaves no output if it fails (UserError), or if `cancel` is set (CancelledError)."""

        def advance(done: float, total: float | None) -> None:
            progress(done, total)
            if cancel is not None and cancel.is_set():
                raise CancelledError

        try:
            still = is_still(source)
            named = [source, *self.inputs]
            inputs = chain(named, chain.from_iterable(map(numbered_files, named)))
            check_output(output, overwrite=self.overwrite, inputs=inputs)
            return (self._still if still else self._video)(source, output, advance)
        except MemoryError as error:
            raise UserError(
                f"there is not enough memory for {source}; close other programs or scale it down"
            ) from error
        except av.FFmpegError as error:
            raise UserError(
                f"cannot convert {source}: {error.strerror}; export it as H.264 and AAC first"
            ) from error

    def _still(self, source: Path, output: Path, progress: Progress) -> Report:
        kind, report, count = still_format(output), Report(), count_pages(source)
        if count > 1 and kind.name != "TIFF":
            report.notes.append(f"wrote only the first of {count} pages; .tif holds them all")
            count = 1

        if self.quality != Quality() and len(self.inputs) <= 1:
            report.notes.append("--codec, --crf, --preset and --chroma apply only to videos")
        report.notes += self._rate_notes(source)

        def recolored(page: int) -> Still:
            still = read_still(source, page)
            report.notes += [n for n in notes.of_still(still, kind) if n not in report.notes]
            frame = _filtered(Engine(self.options), PackedFrame(still.pixels), still.alpha, 0)
            progress(page + 1, count)
            return replace(still, pixels=frame.pixels)

        write_pages(output, map(recolored, range(count)), overwrite=self.overwrite)
        return report

    def _video(self, source: Path, output: Path, progress: Progress) -> Report:
        try:
            plays = 0 if numbered(source) else count_plays(source)
            encoding = choose_encoding(output, self.quality, plays=plays)
        except UserError:
            VideoReader(source).close()  # if it is no video at all, that is the thing to say
            raise
        engine = Engine(self.options)
        with (
            VideoReader(source, self._keep(encoding), self.fps or DEFAULT_FPS) as video,
            staged(output, overwrite=self.overwrite) as file,
            VideoWriter(
                file,
                encoding,
                rate=video.rate,
                time_base=video.decoder.time_base,
                display=video.display,
                alpha=video.alpha,
                chroma=video.chroma,
            ) as writer,
        ):
            decoder, start = video.decoder, video.decoder.start
            tracks = Tracks(
                decoder.container, decoder.stream, writer.container, decoder.origin - start
            )
            with (
                ahead(video.read(tracks.streams)) as decoded,
                ahead(_recolor(decoded, engine, video.alpha)) as recolored,
            ):
                for item in recolored:
                    if isinstance(item, TimedFrame):
                        writer.write(cast(Picture, item.frame), start + item.time, item.duration)
                        progress(float(item.time + item.duration), video.duration)
                    else:
                        writer.mux(tracks.carry(item))
            writer.mux(tracks.finish())
        told = notes.of_video(video, encoding, writer) + tracks.notes + self._rate_notes(source)
        if plays is not None and not numbered(source):
            told += [f"dropped {extra}" for extra in animation_extras(source)]
        return Report(told, video.damaged or tracks.damaged or writer.rejected > 0)

    def _rate_notes(self, source: Path) -> list[str]:
        numbers = list(numbered(source))
        if not numbers:
            return [] if self.fps is None or len(self.inputs) > 1 else [_ONLY_SEQUENCES]
        told = []
        if self.fps is None:
            told.append(f"read {len(numbers)} pictures at {DEFAULT_FPS} a second; --fps sets that")
        if gaps := numbers[-1] - numbers[0] + 1 - len(numbers):
            told.append(f"no picture has {gaps} of the numbers from {numbers[0]} to {numbers[-1]}")
        return told

    def _keep(self, encoding: Encoding) -> Keep:
        options = self.options
        # Methods and simulations work in sRGB. Without either, a wider gamut need not be clipped.
        untouched = options.method == "none" and not (options.simulate or options.gray)
        return Keep(
            sample_aspect=encoding.holds_sample_aspect,
            gamut=untouched and not encoding.is_animation,
            alpha=encoding.alpha_format is not None,
            deep=not (encoding.is_animation or encoding.is_lossless),
        )


def _recolor(items: Iterator[Any], engine: Engine, keep_alpha: bool) -> Iterator[Any]:
    for item in items:
        if isinstance(item, TimedFrame):
            frame, alpha = item.frame, None
            if keep_alpha and isinstance(frame, PackedFrame) and frame.layout == "bgra":
                alpha = frame.pixels[..., 3]
            item = replace(item, frame=_filtered(engine, frame, alpha, float(item.time)))
        yield item


def _filtered(engine: Engine, frame: Any, alpha: np.ndarray | None, time: float) -> Any:
    return engine.backend.apply(engine.tables(visible(frame, alpha), time), frame)
