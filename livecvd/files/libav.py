"""What reading and writing share of PyAV: its frames as arrays, its filters, and its color tags."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, cast

import av
import numpy as np
from av.filter import Graph
from av.video.reformatter import ColorPrimaries, ColorTrc, Interpolation
from numpy.typing import NDArray

from livecvd.frames.formats import Matrix

# Matrix coefficients as ITU-T H.273 numbers them, under the names that `Yuv420Frame` uses.
MATRIX_CODES: dict[Matrix, int] = {"bt709": 1, "bt601": 6, "bt2020": 9}

# Without these, swscale's 8-bit shortcuts are off by several code values.
ACCURATE = (
    Interpolation.BICUBIC
    | Interpolation.ACCURATE_RND
    | Interpolation.FULL_CHR_H_INT
    | Interpolation.FULL_CHR_H_INP
)

# For `av.open`: a title that is not UTF-8 passes as the bytes it is. PyAV 19 need not be told.
ANY_TEXT: dict[str, Any] = {"metadata_errors": "surrogateescape"} if av.__version__ < "19" else {}


@dataclass(frozen=True)
class Display:
    """How a player should show a video's pixels."""

    sample_aspect: Fraction = Fraction(1)
    primaries: int = ColorPrimaries.BT709
    transfer: int = ColorTrc.BT709


@dataclass(frozen=True)
class Keep:
    """What an output can carry, so that the reader need not flatten it into the pixels."""

    sample_aspect: bool = False
    gamut: bool = False
    alpha: bool = False
    deep: bool = False  # 10-bit 4:2:0 may stay in its planes, for a back end to tone-map


def url(path: Path) -> str:
    """Without the prefix, FFmpeg takes whatever precedes a colon for a protocol."""
    return f"file:{path.absolute()}"


def fraction(rational: Any) -> Fraction:
    """PyAV 18 gives a Fraction or None, and 19 a type of its own. An unset value gives 0."""
    return Fraction(rational.numerator, rational.denominator) if rational else Fraction(0)


def count_errors() -> int:
    """How many errors FFmpeg has logged since the first call. None of them is printed."""
    if av.logging.get_level() is None:
        av.logging.set_level(av.logging.PANIC)
    return av.logging.get_last_error()[0]


def logged_cause(error: av.FFmpegError) -> tuple[str, str]:
    """The part of FFmpeg that logged an error just before this one, and its words, if any did."""
    _, part, words = cast(Any, error.log) or (0, "", "")
    return part, " ".join(words.split()).rstrip(".")


def plane(
    frame: av.VideoFrame, index: int, dtype: Any = np.uint8, channels: int = 1
) -> NDArray[Any]:
    """A view of one plane, height × width, with a third axis if there are several channels."""
    data = frame.planes[index]
    rows = np.frombuffer(memoryview(data), dtype).reshape(data.height, -1)
    rows = rows[:: 1 if data.line_size > 0 else -1, : data.width * channels]
    return rows if channels == 1 else rows.reshape(data.height, data.width, channels)


def copy_alpha(source: av.VideoFrame, target: av.VideoFrame) -> None:
    """Between YUVA and BGRA of one size, where swscale adds 1 to the upper half of its values."""
    old, new = _alpha(source), _alpha(target)
    if old is None or new is None or old.shape != new.shape:
        return
    old_top, new_top = (2 ** frame.format.components[0].bits - 1 for frame in (source, target))
    if old_top != new_top:
        old = (old.astype(np.uint32) * new_top + old_top // 2) // old_top
    new[...] = old


def _alpha(frame: av.VideoFrame) -> NDArray[Any] | None:
    name = frame.format.name
    if name.startswith("yuva"):
        return plane(frame, 3, {"le": "<u2", "be": ">u2"}.get(name[-2:], np.uint8))
    return plane(frame, 0, channels=4)[..., 3] if name == "bgra" else None


def chroma_of(layout: av.VideoFormat) -> str:
    """One of "444", "422" and "420", which also stands for anything less."""
    if not (layout.is_rgb or layout.has_palette):
        if len(layout.components) < 3 or layout.chroma_height(4) < 4 or layout.chroma_width(4) < 2:
            return "420"
        if layout.chroma_width(4) == 2:
            return "422"
    return "444"


def link(graph: Graph, source: Any, steps: list[str]) -> Any:
    """Append filters, written `name=arguments` as for FFmpeg, and give the last."""
    for step in steps:
        name, _, arguments = step.partition("=")
        node = graph.add(name, arguments or None)
        source.link_to(node)
        source = node
    return source


def run(graph: Graph, frame: Any) -> Iterator[Any]:
    """Feed a graph one frame, or None to flush it, and give the frames that are ready."""
    graph.push(frame)
    while True:
        try:
            yield graph.pull()
        except (av.BlockingIOError, av.EOFError):
            return


def video_source(graph: Graph, frame: av.VideoFrame) -> Any:
    """The start of a graph that takes frames like this one."""
    return graph.add(
        "buffer",
        f"video_size={frame.width}x{frame.height}:pix_fmt={frame.format.name}:pixel_aspect=1"
        f":time_base={fraction(frame.time_base) or 1}"
        f":colorspace={frame.colorspace}:range={frame.color_range}",
    )


def side_data(frame: av.VideoFrame) -> dict[str, bytes]:
    """What comes with a frame, by FFmpeg's names, except for an ICC profile.

    Once a frame's `side_data` is read, PyAV frees the name of a PNG's profile twice, and crashes.
    """
    graph = Graph()
    link(graph, video_source(graph, frame), ["sidedata=mode=delete:type=ICC_PROFILE", "buffersink"])
    graph.configure()
    (twin,) = run(graph, frame)
    return {kind.name: bytes(data) for kind, data in twin.side_data.items()}
