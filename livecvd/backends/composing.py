"""Composing a deep frame's tone map with the filter's table, for as long as that is true to both.

HDR's colors lie close to its gray axis, so a step of the tone map's table spans several of the
filter's. A filter that bends sharply among a frame's colors would be smoothed, and help less.
"""

from collections.abc import Sequence

import numpy as np

from livecvd.backends import fixed_point
from livecvd.backends.keeping import Kept
from livecvd.frames.areas import Box
from livecvd.frames.formats import DeepFrame
from livecvd.frames.interpolation import WEIGHT_BITS, PackedTable, channels, interpolate
from livecvd.frames.table import Table

_PLACES = (np.indices((24, 24)).reshape(2, -1) + 0.5) / 24  # in shares of an area's sides
_MOST_ERROR = 1.0  # RMS, in code values. Rounding alone gives about half as much.


class Composer:
    def __init__(self) -> None:
        self._composed = Kept(_compose)
        self._given_up: Table | None = None

    def __call__(
        self, frame: DeepFrame, areas: Sequence[tuple[Box, PackedTable]]
    ) -> list[tuple[Box, PackedTable]] | None:
        """For each area one table for both, or None.

        That holds for the rest of a video, so nothing flickers.
        """
        if frame.to_srgb is self._given_up:
            return None
        composed = [(box, self._composed(table, frame.to_srgb)) for box, table in areas]
        for (box, table), (_, both) in zip(areas, composed, strict=True):
            if _error(frame, box, table, both) > _MOST_ERROR:
                self._given_up = frame.to_srgb
                return None
        return composed


def _compose(table: PackedTable, to_srgb: Table) -> PackedTable:
    return fixed_point.compose(to_srgb, table)


def _error(frame: DeepFrame, box: Box, table: PackedTable, composed: PackedTable) -> float:
    sides, corner = np.array([[[box.height], [box.width]], [[box.top], [box.left]]])
    rows, columns = (_PLACES * sides).astype(np.intp) + corner
    position = frame.take(rows, columns) * ((table.size - 1 << WEIGHT_BITS) / 255) + 0.5
    in_turn = channels(interpolate(table.widened, table.size, position.astype(np.int16)), 8)
    return float(np.sqrt(np.mean((in_turn - frame.take_through(composed, rows, columns)) ** 2)))
