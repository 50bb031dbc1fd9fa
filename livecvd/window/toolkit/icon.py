"""livecvd's icon: a lens, in which two dots that look alike come apart."""

from PIL import Image, ImageDraw

_NIGHT, _OLIVE, _BLUE, _YELLOW = "#1d2733", "#8d8a52", "#2563c9", "#ffc233"
_OVERSAMPLING = 4


def icon(size: int) -> Image.Image:
    """A square RGBA picture."""
    unit = size * _OVERSAMPLING / 100
    image = Image.new("RGBA", (size * _OVERSAMPLING,) * 2)
    draw = ImageDraw.Draw(image)

    def disk(x: float, y: float, radius: float, color: str) -> None:
        draw.circle((x * unit, y * unit), radius * unit, color)

    draw.rounded_rectangle([4 * unit, 4 * unit, 96 * unit, 96 * unit], 21 * unit, _NIGHT)
    for x, y in ((82, 20), (18, 81), (85, 39), (37, 85)):
        disk(x, y, 5.5, _OLIVE)
    draw.line([60 * unit, 60 * unit, 80 * unit, 80 * unit], "white", round(11 * unit))
    disk(80, 80, 5.5, "white")
    disk(44, 44, 31, "white")
    disk(44, 44, 25.5, _NIGHT)
    disk(35.5, 52.5, 11, _BLUE)
    disk(52.5, 35.5, 11, _YELLOW)
    return image.reduce(_OVERSAMPLING)
