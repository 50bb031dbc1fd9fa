"""Fitting live frames into a window, a virtual camera or a recording of another size."""

import cv2
import numpy as np

from livecvd.frames.formats import PackedFrame

Shape = tuple[int, int]  # height and width


def fitted_shape(shape: Shape, bounds: Shape) -> Shape:
    """The largest shape of the same proportions within the bounds."""
    scale = min(bounds[0] / shape[0], bounds[1] / shape[1])
    return max(round(shape[0] * scale), 1), max(round(shape[1] * scale), 1)


def resized(frame: PackedFrame, shape: Shape, *, sharp: bool = False) -> PackedFrame:
    """If `sharp`, enlarged pixels become squares of their own color."""
    pixels, (height, width) = frame.pixels, shape
    # Bilinear steps over thin lines below half size, and averaging is quick only by halves.
    while pixels.shape[0] >= 2 * height and pixels.shape[1] >= 2 * width:
        even = pixels[: pixels.shape[0] & ~1, : pixels.shape[1] & ~1]
        pixels = np.asarray(cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA))
    if pixels.shape[:2] != shape:
        kind = cv2.INTER_NEAREST_EXACT if sharp else cv2.INTER_LINEAR
        pixels = np.asarray(cv2.resize(pixels, (width, height), interpolation=kind))
    return PackedFrame(pixels, frame.layout)


def letterboxed(frame: PackedFrame, shape: Shape) -> PackedFrame:
    """The frame at this shape, between black bars if its proportions differ."""
    if all(0 <= given - wanted <= 1 for given, wanted in zip(frame.shape, shape, strict=True)):
        return PackedFrame(frame.pixels[: shape[0], : shape[1]], frame.layout)
    inner = resized(frame, fitted_shape(frame.shape, shape))
    pixels = np.zeros((*shape, frame.pixels.shape[2]), np.uint8)
    top, left = ((outer - size) // 2 for outer, size in zip(shape, inner.shape, strict=True))
    pixels[top : top + inner.shape[0], left : left + inner.shape[1]] = inner.pixels
    return PackedFrame(pixels, frame.layout)
