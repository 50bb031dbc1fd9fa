"""Arithmetic on code values that the analysis, the cuts and the areas share."""

import numpy as np

from livecvd.frames.areas import Mask
from livecvd.frames.formats import Bytes


def gap(a: Bytes, b: Bytes) -> Bytes:
    return np.maximum(a, b) - np.minimum(a, b)


def widened(cells: Mask, side: int) -> Mask:
    """The cells of RGB cubes with this side, and those that touch them."""
    wide = cells.reshape(-1, side, side, side).copy()
    for axis in 1, 2, 3:
        along = wide.swapaxes(0, axis)
        along[1:] |= along[:-1].copy()
        along[:-1] |= along[1:].copy()
    return wide.reshape(cells.shape)
