"""A labeled grid of pictures, set in the font that Pillow carries so that no system font is needed.

That font has little more than ASCII: no Greek letters, for one.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import PIL.Image
from PIL import ImageDraw, ImageFont

from livecvd.color.spaces import Image

_BACKGROUND = 28
_TITLE, _DETAIL = 255, 200
_SMALLEST_TEXT = 9


def font(size: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)


def labeled_grid(panels: Sequence[tuple[str, Image]], columns: int, least_width: int = 1) -> Image:
    """Set pictures in rows, each under its caption. The sheet's width and height are even.

    A caption's first line is its title, and further lines are set smaller. Text shrinks to fit.
    """
    height = max(picture.shape[0] for _, picture in panels)
    width = max(least_width, *(picture.shape[1] for _, picture in panels))
    text_size = max(14, round(width / 30))
    gap = text_size // 2
    captions = [_caption(text, width, text_size) for text, _ in panels]
    band = max(len(caption) for caption in captions)
    down, across = band + height + gap, width + gap
    size = math.ceil(len(panels) / columns) * down, min(columns, len(panels)) * across + gap
    sheet = np.full((size[0] + size[0] % 2, size[1] + size[1] % 2, 3), _BACKGROUND, np.uint8)
    for index, (caption, (_, picture)) in enumerate(zip(captions, panels, strict=True)):
        cell = sheet[index // columns * down :, index % columns * across + gap :]
        cell[: len(caption), :width] = caption
        cell[band : band + picture.shape[0], : picture.shape[1]] = picture
    return sheet


@lru_cache(maxsize=32)
def _caption(text: str, width: int, text_size: int) -> Image:
    title, *details = text.split("\n")
    lines = [(title, text_size, _TITLE), *((line, 0.8 * text_size, _DETAIL) for line in details)]
    height = round(sum(1.3 * size for _, size, _ in lines) + 0.5 * text_size)
    band = PIL.Image.new("L", (width, height), _BACKGROUND)
    top = 0.3 * text_size
    for line, size, ink in lines:
        fitting = size * min(1, 0.98 * width / max(font(size).getlength(line), 1))
        ImageDraw.Draw(band).text((0, top), line, ink, font(max(fitting, _SMALLEST_TEXT)))
        top += 1.3 * size
    return np.asarray(band.convert("RGB"))
