"""Which of the parts that are found now are the ones that were there before."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from livecvd.color.spaces import Floats, Planes
from livecvd.engine.areas.finder import Part
from livecvd.engine.areas.pages import Kind
from livecvd.engine.areas.rectangles import LEAST_SIDE
from livecvd.engine.areas.scrolling import Strands
from livecvd.engine.areas.sides import Sides
from livecvd.engine.areas.view import View
from livecvd.engine.coloring import Coloring, Fade, Recipe
from livecvd.frames.areas import Box

_ALIKE = 0.3  # the share of two palettes that makes them the same picture's
_FILM = 2.5  # frames that have changed in about the last second


@dataclass(eq=False)
class Area:
    """A part, followed through time. Those that are each other's legends share a coloring."""

    box: Box
    kind: Kind
    palette: Floats = field(default_factory=lambda: np.zeros(1))
    coloring: Coloring | None = None
    fade: Fade | None = None
    sides: Sides | None = None  # the ground has none
    strands: Strands | None = None
    # Until the finder sees it, its width is unsure. It then borrows the page's table, and is only
    # kept out of the page's fit.
    is_sliver: bool = False
    motion: float = 0.0
    is_guest: bool = False  # it shares the coloring around it only while it is gray, or flat fills
    judged_size: int = 0  # of its box, when it was last compared with all the others

    @property
    def is_film(self) -> bool:
        return self.motion >= _FILM

    def place(self, view: View, box: Box) -> None:
        self.box, self.sides, self.strands = box, Sides(view, box), Strands(view, box)

    def keeps_up(self, view: View) -> bool:
        """Moves along if its page has scrolled. Says whether its place is still known."""
        if not (self.sides and self.strands) or self.sides.check(view, self.box)[0]:
            return True
        if box := not self.is_film and self.strands.followed(view, self.box):
            self.place(view, box)
        return bool(box)

    def srgb(self, recipe: Recipe) -> Planes:
        assert self.coloring is not None
        return self.fade(self.coloring.srgb(recipe)) if self.fade else self.coloring.srgb(recipe)

    def advance(self, elapsed: float, cut: bool) -> None:
        if self.fade and (cut or not self.fade.advance(elapsed)):
            self.fade = None


def overlap(a: Floats, b: Floats) -> float:
    """The share that two palettes have in common."""
    return float(np.minimum(a / max(a.sum(), 1), b / max(b.sum(), 1)).sum())


def matched(
    parts: Sequence[Part], palettes: Sequence[Floats], known: Sequence[Area]
) -> list[Area | None]:
    """An area is known by its colors, wherever it has moved, or else by its place."""
    scores = []
    for index, (part, palette) in enumerate(zip(parts, palettes, strict=True)):
        for area in known:
            a, b, alike = part.box, area.box, overlap(palette, area.palette)
            shared = (a & b).size / (a.size + b.size - (a & b).size)
            fits = abs(a.width - b.width) <= 2, abs(a.height - b.height) <= 2
            is_thin = min(a.height, b.height) < LEAST_SIDE and shared > 0 and index > 0
            is_thin &= (a & b).width > 0.8 * max(a.width, b.width)
            if (
                (all(fits) and shared > 0.5)
                or is_thin
                or (alike >= _ALIKE and (shared or any(fits)))
            ):
                scores.append((alike + shared / 2 + area.is_film * shared, index, area))
    result: list[Area | None] = [None] * len(parts)
    for _, index, area in sorted(scores, key=lambda each: -each[0]):
        if result[index] is None and area not in result:
            result[index] = area
    return result
