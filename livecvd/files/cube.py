"""The filter as a `.cube` file, the 3D lookup table that OBS, mpv, FFmpeg and editors read.

A file cannot follow the scene, so an adaptive method is fitted once: to a still, to a whole video,
or to a broad palette.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Image, to_pixels
from livecvd.engine.filter import Engine
from livecvd.errors import UserError
from livecvd.files.outputs import staged
from livecvd.files.reading.picture import read_picture
from livecvd.files.reading.still_reader import is_still
from livecvd.files.reading.video_reader import VideoReader
from livecvd.frames.formats import Frame, Indices, PackedFrame
from livecvd.frames.table import Table, grid
from livecvd.options import Options

_LEAST_SIZE = 33  # some players interpolate trilinearly, which a coarser table would show
_MOST_FRAMES, _MOST_PIXELS = 64, 150_000_000  # of a video, held at once
_RUNS_A_FRAME = 32
_LONGEST_SKIP = 4  # seconds; to go farther, seeking is quicker than decoding
_REDS_AND_GREENS = (
    "cc0000 4e9a06 dc3545 408c32 f44336 4caf50 cf222e 1a7f37 a0522d 6b8e23 b22222 228b22"
)


def write_cube(path: Path, options: Options, source: Path | None, *, overwrite: bool) -> None:
    if path.suffix.lower() != ".cube":
        raise UserError(f"cannot write a lookup table as {path}; end its name in .cube")
    with staged(path, overwrite=overwrite, inputs=[source] if source else []) as temporary:
        table = Engine(options).table(_subject(source), 0.0).refined(_LEAST_SIZE)
        temporary.write_text(_text(table, options), "ascii", newline="\n")


def _text(table: Table, options: Options) -> str:
    title = f"livecvd {options.method} for {options.deficiency}, severity {options.severity:g}"
    title += f", strength {options.strength:g}" + f", as seen by {options.model}" * options.simulate
    # In the file red changes fastest, and in a table blue does.
    rows = np.abs(table.srgb.clip(0, 1)).reshape(3, *[table.size] * 3).T.reshape(-1, 3)
    lines = [f"{red:.6f} {green:.6f} {blue:.6f}" for red, green, blue in rows.tolist()]
    return "\n".join([f'TITLE "{title}"', f"LUT_3D_SIZE {table.size}", *lines, ""])


def _subject(source: Path | None) -> Frame:
    if source is None:
        return PackedFrame(default_palette())
    if is_still(source):
        return PackedFrame(read_picture(source))
    with VideoReader(source) as video:
        return cast(Frame, _Pooled(_spread_frames(video)))


def default_palette() -> Image:
    """Swatches from all over the RGB cube, vivid, dull and dark, each beside unrelated ones.

    No map parts all of those, so common reds and greens stand as marks on a gray page below them.
    """
    vivid = grid(6).srgb
    dull = (vivid + vivid.mean(axis=0)) / 2
    colors = to_pixels(np.concatenate([vivid, dull, 0.6 * dull], axis=1))
    swatches = colors[np.arange(len(colors)) * 247 % len(colors)].reshape(18, 36, 3)
    page = np.full_like(swatches, 128)
    for column, code in enumerate(_REDS_AND_GREENS.split()):
        page[5:9, 3 * column : 3 * column + 2] = tuple(bytes.fromhex(code))
    return np.vstack([swatches, page]).repeat(8, axis=0).repeat(16, axis=1)


def _spread_frames(video: VideoReader) -> list[Frame]:
    """Frames at even intervals from the start of a video to its end."""
    most = min(_MOST_FRAMES, max(8, _MOST_PIXELS // (video.width * video.height)))
    if video.duration and video.duration / most > _LONGEST_SKIP:
        times = (np.arange(most) + 0.5) * video.duration / most
        found = (next(video.frames(time), None) for time in times.tolist())
        if frames := [timed.frame for timed in found if timed]:
            return frames
    # A file's stated duration may be missing or wrong, so the interval grows as frames come.
    frames, interval = [], 1
    for index, timed in enumerate(video.frames()):
        if index % interval == 0:
            frames.append(timed.frame)
        if len(frames) > most:
            frames, interval = frames[::2], 2 * interval
    return frames


@dataclass(frozen=True)
class _Pooled:
    """Stands in for a frame while it is sampled, and takes each place from another of many."""

    frames: list[Frame]

    @property
    def shape(self) -> tuple[int, int]:
        return self.frames[0].shape

    def take(self, rows: Indices, columns: Indices) -> NDArray[np.uint8]:
        # A sample of pairs lists their first pixels and then their second; a pair shares a frame.
        half = (len(rows) + 1) // 2
        # So does a run of places, since a page is known by the same color coming again and again.
        run = max(half // (_RUNS_A_FRAME * len(self.frames)), 1)
        # At random, since a regular turn would fall in step with the sample's lattice.
        turns = np.random.default_rng(0).permutation(half // run + 1) % len(self.frames)
        turns = np.tile(turns.repeat(run)[:half], 2)[: len(rows)]
        codes = np.empty((3, len(rows)), np.uint8)
        for index, frame in enumerate(self.frames):
            codes[:, turns == index] = frame.take(rows[turns == index], columns[turns == index])
        return codes
