"""A microscope's channels, each with a color table and a display range, shown as one picture."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Image, strips

Range = tuple[float, float]  # the values that are shown as a table's first and last color

WHITE = (255, 255, 255)
# ImageJ's, for channels that state none.
_COLORS = (
    (255, 0, 0),
    (0, 255, 0),
    (0, 0, 255),
    WHITE,
    (0, 255, 255),
    (255, 0, 255),
    (255, 255, 0),
)
_BLENDS: dict[str, Callable[[Any, Any], Any]] = {
    "sum": lambda a, b: a + np.minimum(b, 255 - a),
    "max": np.maximum,
    "min": np.minimum,
    "invert": lambda a, b: a - np.minimum(255 - b, a),  # as inks on white
}


@dataclass(eq=False)
class Look:
    """How a channel is shown, on every page. With no range stated, it is that of the values."""

    table: NDArray[np.uint8]  # 256 × 3
    range: Range | None = None


@dataclass(frozen=True)
class Channel:
    index: int  # of its directory
    look: Look
    sample: int = 0


@dataclass(frozen=True)
class Page:
    """One picture of a TIFF: a directory as it is, or else these channels."""

    index: int
    channels: tuple[Channel, ...] = ()
    blend: str = "sum"


def ramp(color: Sequence[int]) -> NDArray[np.uint8]:
    return (np.outer(np.arange(256), color) // 255).astype(np.uint8)


def usual_table(channel: int) -> NDArray[np.uint8]:
    return ramp(_COLORS[channel % len(_COLORS)])


def value_range(planes: Iterable[NDArray[Any]]) -> Range:
    low, high = np.inf, -np.inf
    for plane in planes:
        values = plane[np.isfinite(plane)] if plane.dtype.kind == "f" else plane
        if values.size:
            low, high = min(low, float(values.min())), max(high, float(values.max()))
    return (low, high) if low < high else (0, high if high > 0 else 1)


def to_codes(values: NDArray[Any], shown: Range) -> NDArray[np.uint8]:
    if values.dtype == np.uint8 and shown == (0, 255):
        return values
    codes, (low, high) = np.empty(values.shape, np.uint8), shown
    with np.errstate(all="ignore"):
        for rows in strips(*values.shape[:2]):
            scaled = (values[rows].astype(float) - low) * (255 / (high - low))
            codes[rows] = np.nan_to_num(scaled).clip(0, 255).round()
    return codes


def merged(planes: Iterable[tuple[NDArray[Any], Look]], blend: str) -> Image:
    """Code values are blended, as ImageJ does it, and not light."""
    shown = (look.table[to_codes(plane, look.range or (0, 255))] for plane, look in planes)
    result = next(shown)
    for colors in shown:
        result = _BLENDS.get(blend, _BLENDS["sum"])(result, colors)
    return result
