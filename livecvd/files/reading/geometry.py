"""Frames as a player shows them: progressive, upright, and all of one size."""

from collections.abc import Iterator
from fractions import Fraction

import av
import numpy as np
from av.filter import Graph

from livecvd.files.libav import link, run, side_data, video_source

_WIDEST_PIXEL = 10  # a sample aspect beyond this is a fault in the file

# By whether rows become columns, then whether the result is mirrored across and down.
_TURNS = {
    (False, False, False): [],
    (False, True, False): ["hflip"],
    (False, False, True): ["vflip"],
    (False, True, True): ["hflip", "vflip"],
    (True, False, False): ["transpose=cclock_flip"],
    (True, True, False): ["transpose=clock"],
    (True, False, True): ["transpose=cclock"],
    (True, True, True): ["transpose=clock_flip"],
}


def resized_note(width: int, height: int) -> str:
    return f"resized the frames that differ in size to fit the first, {width} x {height}"


class Geometry:
    """The first frame sets the size. Frames of another size are fitted inside it, on black."""

    def __init__(self, first: av.VideoFrame, sample_aspect: Fraction, keep_aspect: bool) -> None:
        if not 1 / _WIDEST_PIXEL <= sample_aspect <= _WIDEST_PIXEL:
            sample_aspect = Fraction(1)
        self._first_size = width, height = first.width, first.height
        if not keep_aspect and sample_aspect != 1:
            # Stretch and never shrink, to an even size, so that no detail is lost.
            if sample_aspect > 1:
                width = 2 * round(width * sample_aspect / 2)
            else:
                height = 2 * round(height / sample_aspect / 2)
            sample_aspect = Fraction(1)
        self._size = width, height
        turn = _turn(first)
        self._turn_steps = _TURNS[turn]
        self.width, self.height = (height, width) if turn[0] else (width, height)
        self.sample_aspect = 1 / sample_aspect if turn[0] else sample_aspect
        self.resized = self._interlaced = False
        self._layout: tuple[object, ...] | None = None
        self._graph: Graph | None = None

    def apply(self, frame: av.VideoFrame) -> Iterator[av.VideoFrame]:
        """Deinterlacing looks ahead, so a frame may come out of a later call, or of `flush`."""
        self._interlaced |= frame.interlaced_frame
        self.resized |= (frame.width, frame.height) != self._first_size
        colors = frame.format.name, frame.colorspace, frame.color_range
        layout = frame.width, frame.height, self._interlaced, *colors
        if layout != self._layout:
            yield from self.flush()
            self._layout, self._graph = layout, self._build(frame)
        yield from run(self._graph, frame) if self._graph else [frame]

    def flush(self) -> Iterator[av.VideoFrame]:
        graph, self._graph, self._layout = self._graph, None, None
        if graph:
            yield from run(graph, None)

    def _build(self, frame: av.VideoFrame) -> Graph | None:
        steps = ["bwdif=mode=send_frame:deint=interlaced"] if self._interlaced else []
        steps += self._fit(frame.width, frame.height) + self._turn_steps
        if not steps:
            return None
        graph = Graph()
        link(graph, video_source(graph, frame), [*steps, "buffersink"])
        graph.configure()
        return graph

    def _fit(self, width: int, height: int) -> list[str]:
        if (width, height) == self._size == self._first_size:
            return []
        across, down = width / self._first_size[0], height / self._first_size[1]
        full_width, full_height = self._size
        fitted_width = max(2, round(full_width * min(1, across / down)))
        fitted_height = max(2, round(full_height * min(1, down / across)))
        flags = "flags=bicubic+accurate_rnd"
        # Adaptive streams round each size to whole blocks, which is no reason for a border.
        if fitted_width > 0.98 * full_width and fitted_height > 0.98 * full_height:
            return [f"scale={full_width}:{full_height}:{flags}"]
        return [
            f"scale={fitted_width}:{fitted_height}:{flags}",
            # With subsampled chroma, padding rounds sizes.
            "format=yuv444p|yuv444p16le|gbrp|yuva444p|gbrap",
            f"pad={full_width}:{full_height}:-1:-1",
        ]


def _turn(frame: av.VideoFrame) -> tuple[bool, bool, bool]:
    """The display matrix takes (x, y) to (ax + cy, bx + dy). `frame.rotation` omits mirroring."""
    matrix = side_data(frame).get("DISPLAYMATRIX")
    if matrix is None:
        return False, False, False
    a, b, _, c, d = np.frombuffer(matrix, np.int32)[:5].tolist()
    return (True, c < 0, b < 0) if abs(b) > abs(a) else (False, a < 0, d < 0)
