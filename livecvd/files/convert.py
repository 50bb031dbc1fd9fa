"""Converting one video or still."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from threading import Event

import numpy as np

from livecvd.color.spaces import Image
from livecvd.engine.filter import Engine
from livecvd.errors import OptionError, UserError
from livecvd.files import notes
from livecvd.files.metadata.losses import Item, items, losses
from livecvd.files.notes import Report
from livecvd.files.outputs import Inputs, staged
from livecvd.files.reading.sequence import DEFAULT_FPS, numbered, numbered_files
from livecvd.files.reading.still_reader import (
    count_pages,
    is_stack,
    is_still,
    read_metadata,
    read_pages,
)
from livecvd.files.still import Still, visible
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.still_writer import still_format, write_pages
from livecvd.frames.formats import PackedFrame
from livecvd.frames.table import Table
from livecvd.options import Options

# Told how much is done and, if it is known, how much there is: seconds, or a still's pages.
Progress = Callable[[float, float | None], None]

_ONLY_SEQUENCES = "--fps applies only to numbered sequences, such as frame%04d.png"
_MEASURED_PAGES, _TILE_SIDE = 9, 512


class CancelledError(Exception):
    """The caller stopped a conversion, of which nothing is left."""


@dataclass(frozen=True)
class Converter:
    """No file among `inputs` is ever overwritten."""

    options: Options
    quality: Quality = field(default_factory=Quality)
    overwrite: bool = False
    inputs: Sequence[Path] = ()
    fps: float | None = None  # of a numbered sequence
    keep_replaced: bool = False  # whether a file that an output replaces can be got back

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

        still, kept = is_still(source), list[str]()
        self._protected.protect(output)
        try:
            with staged(
                output,
                overwrite=self.overwrite,
                inputs=[source, *numbered_files(source)],
                kept=kept.append if self.keep_replaced else None,
            ) as temporary:
                report = (self._still if still else self._video)(source, temporary, output, advance)
        except MemoryError as error:
            raise UserError(
                f"there is not enough memory for {source}; close other programs or scale it down"
            ) from error
        told = dict.fromkeys(report.notes + self._rate_notes(source))
        return Report(list(told), report.damaged, "".join(kept))

    @cached_property
    def _protected(self) -> Inputs:
        return Inputs(chain(self.inputs, chain.from_iterable(map(numbered_files, self.inputs))))

    def _still(self, source: Path, temporary: Path, output: Path, progress: Progress) -> Report:
        kind, report, count = still_format(output), Report(), count_pages(source)
        if count > 1 and kind.name != "TIFF":
            report.notes.append(f"wrote only the first of {count} pages; .tif holds them all")
            count = 1
        if self.quality != Quality() and len(self.inputs) <= 1:
            report.notes.append("--codec, --crf, --preset and --chroma apply only to videos")
        went_in: list[Item] = []
        shared = self._stack_table(source, count) if count > 1 and is_stack(source) else None

        def recolored(pages: Iterator[Still]) -> Iterator[Still]:
            for done, still in enumerate(pages, 1):
                report.notes += notes.of_still(still, kind)
                went_in.extend(items(still.metadata))
                engine, frame = Engine(self.options), PackedFrame(still.pixels)
                tables = shared or engine.tables(visible(frame, still.alpha), 0)
                frame = engine.backend.apply(tables, frame)
                progress(done, count)
                yield replace(still, pixels=frame.pixels)

        with closing(read_pages(source, range(count))) as pages:
            write_pages(temporary, output, recolored(pages))
        if went_in:
            came_out = chain.from_iterable(map(items, read_metadata(temporary)))
            report.notes += losses(went_in, came_out)
        return report

    def _stack_table(self, source: Path, count: int) -> Table:
        """One for all pages, so that a stain has one color at every depth and time."""
        numbers = np.linspace(0, count - 1, min(count, _MEASURED_PAGES)).round().astype(int)
        tiles = [_tile(page.pixels) for page in read_pages(source, numbers.tolist())]
        return Engine(self.options).table(PackedFrame(np.vstack(tiles)), 0)

    def _video(self, source: Path, temporary: Path, output: Path, progress: Progress) -> Report:
        from livecvd.files.convert_video import VideoConversion  # which loads FFmpeg

        conversion = VideoConversion(source, self.options, self.fps or DEFAULT_FPS, progress)
        return conversion.write(temporary, output, self.quality)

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


def _tile(pixels: Image) -> Image:
    """Evenly spaced pixels, and no blends of them."""
    rows, columns = (np.arange(_TILE_SIDE) * side // _TILE_SIDE for side in pixels.shape[:2])
    return pixels[np.ix_(rows, columns)]
