"""Taking out of a shared picture what nobody meant to share: a shadow, and our own preview.

On Wayland a program can neither learn where its window is nor be left out of a capture. So the
preview wears an outline in a color of its own, and is found by that in each picture.
"""

import numpy as np
from numpy.typing import NDArray

from livecvd.frames.formats import Bytes
from livecvd.live.sources.screen.area import Area

OUTLINE_RGB = 27, 22, 25  # passes for a black border, but is nobody else's
OUTLINE_WIDTH = 4  # so that its middle keeps the exact color at any display scale
GRAY = 96
# A BGRx pixel as one little-endian word.
OPAQUE = np.uint32(0xFF000000)
GRAY_WORD = OPAQUE | GRAY * 0x010101

_OUTLINE_WORD = int.from_bytes(bytes(OUTLINE_RGB), "big")
_STEP = 16
_THICKEST = 2 * 4 * OUTLINE_WIDTH  # two edges at a scale of 400%; more lines than this are an area
_HALF_OPAQUE = 128

Words = NDArray[np.uint32]  # one for each BGRx pixel
Flags = NDArray[np.bool_]


def inside_shadow(pixels: Bytes) -> Area:
    """A window's own part of its picture. The shadow around it would show as a black border."""
    height, width = pixels.shape[:2]
    left, right = _opaque_span(pixels[height // 2, :, 3])
    top, bottom = _opaque_span(pixels[:, width // 2, 3])
    return Area(left, top, right - left, bottom - top)


def _opaque_span(alpha: Bytes) -> tuple[int, int]:
    """All of it where little is opaque, since a desktop need not fill in this channel."""
    opaque = np.flatnonzero(alpha >= _HALF_OPAQUE)
    return (
        (int(opaque[0]), int(opaque[-1]) + 1) if 2 * len(opaque) > len(alpha) else (0, len(alpha))
    )


def gray_out_preview(pixels: Bytes) -> None:
    """Paints, in place, over what can be seen of the preview in contiguous BGRx pixels."""
    words = pixels.view("<u4")[..., 0]
    if not (upright := _edges(words.T)) or not (level := _edges(words)):
        return
    (top, bottom), (left, right) = level, upright
    # Another window over a corner breaks one edge each way, and one right across breaks a pair.
    ours = np.outer(left | right, top | bottom) & ~np.outer(left ^ right, top ^ bottom)
    np.copyto(words, GRAY_WORD, where=ours)


def _edges(words: Words) -> tuple[Flags, Flags] | None:
    """Where the outline runs in the first and in the last row that it runs along."""
    sampled = _is_outline(words[:, ::_STEP])
    rows = np.flatnonzero((sampled[:, :-2] & sampled[:, 1:-1] & sampled[:, 2:]).any(axis=1))
    if len(rows) > _THICKEST:
        return None
    lines = [line for line in map(_long_runs, _is_outline(words[rows])) if line.any()]
    return (lines[0], lines[-1]) if lines else None


def _long_runs(flags: Flags) -> Flags:
    """A dark photograph has the outline's color too, but only here and there."""
    runs = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    kept = np.zeros_like(flags)
    for start, end in runs[runs[:, 1] - runs[:, 0] > 2 * _STEP]:
        kept[start:end] = True
    return kept


def _is_outline(words: Words) -> Flags:
    return words & 0xFFFFFF == _OUTLINE_WORD
