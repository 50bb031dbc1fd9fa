"""Rectangles of the desktop."""

import re
from typing import NamedTuple

from livecvd.errors import OptionError
from livecvd.frames.areas import Box


class Area(NamedTuple):
    left: int
    top: int
    width: int
    height: int

    @classmethod
    def parse(cls, text: str) -> "Area":
        """From the value of `--region`."""
        if not re.fullmatch(r"( *-?\d{1,9} *,){2} *[1-9]\d{0,8} *, *[1-9]\d{0,8} *", text):
            raise OptionError(
                f"region must be left, top, width and height, such as 0,0,800,600, not {text!r}"
            )
        return cls(*map(int, text.split(",")))

    def __str__(self) -> str:
        return f"{self.width}x{self.height} at {self.left},{self.top}"

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def bottom(self) -> int:
        return self.top + self.height

    @property
    def box(self) -> Box:
        return Box(self.left, self.top, self.right, self.bottom)

    def scaled(self, scale: int) -> "Area":
        return Area(*(scale * value for value in self))

    def moved(self, across: int, down: int) -> "Area":
        return self._replace(left=self.left + across, top=self.top + down)

    def grown(self, margin: int) -> "Area":
        width, height = self.width + 2 * margin, self.height + 2 * margin
        return Area(self.left - margin, self.top - margin, width, height)

    def overlap(self, other: "Area") -> "Area | None":
        left, top = max(self.left, other.left), max(self.top, other.top)
        width, height = min(self.right, other.right) - left, min(self.bottom, other.bottom) - top
        return Area(left, top, width, height) if width > 0 and height > 0 else None

    def span(self, other: "Area") -> "Area":
        """The least area that holds both."""
        left, top = min(self.left, other.left), min(self.top, other.top)
        right, bottom = max(self.right, other.right), max(self.bottom, other.bottom)
        return Area(left, top, right - left, bottom - top)

    def holds(self, other: "Area") -> bool:
        return self.overlap(other) == other

    def within(self, outer: "Area") -> tuple[slice, slice]:
        """This area's rows and columns in a picture of `outer`."""
        inner = self.moved(-outer.left, -outer.top)
        return slice(inner.top, inner.bottom), slice(inner.left, inner.right)
