"""One area's colors over time: its scenes, its cuts and its finished table."""

from collections.abc import Callable
from typing import NamedTuple

from livecvd.color.simulation import viewer
from livecvd.color.spaces import Colors, Planes
from livecvd.engine.cuts import CutDetector
from livecvd.engine.scene import Scene
from livecvd.frames.areas import Region
from livecvd.frames.formats import Frame
from livecvd.frames.sampling import Sample
from livecvd.frames.table import Table
from livecvd.methods.contract import Method
from livecvd.options import Options

# A simulation bends sharply where it clips, so it needs a finer grid than some methods do.
_SIMULATION_TABLE_SIZE = 33
_FADE_SECONDS = 1.5  # two tables can be 100 ΔE apart, and a frame's step should stay under 2.5

# Changes the finished table, as when one color's matches are shown.
Highlight = Callable[[Table], Table]


class Recipe(NamedTuple):
    """All that decides a table, beside the pixels."""

    method: Method
    options: Options
    highlight: Highlight | None


class Coloring:
    """It knows nothing of its place, so an area keeps its colors wherever it moves."""

    def __init__(self, frame: Frame, region: Region, recipe: Recipe) -> None:
        self.restart(frame, region, recipe)
        self._cuts = CutDetector()
        if not self._scene.is_fixed:
            self._cuts(frame, region, 0)

    def restart(self, frame: Frame, region: Region, recipe: Recipe) -> None:
        self._amount = recipe.options.amount
        self._scene = Scene(recipe.method, Sample(frame, region), self._amount)

    def is_cut(self, frame: Frame, region: Region, elapsed: float) -> bool:
        return not self._scene.is_fixed and self._cuts(frame, region, elapsed)

    def follow(self, frame: Frame, region: Region, elapsed: float, recipe: Recipe) -> None:
        if not elapsed or self._scene.is_fixed:
            return
        if self._scene.follow(Sample(frame, region), elapsed, recipe.options.smoothing):
            self._cuts.count_reset()

    def catch_up(self) -> None:
        self._scene.catch_up()

    def srgb(self, recipe: Recipe) -> Planes:
        """The same object while it stands still."""
        if self._amount != recipe.options.amount:
            self._amount = recipe.options.amount
            self._scene.show(self._amount)
        return self._scene.srgb


class Fade:
    """Takes pixels that change hands from their old table to their new one."""

    def __init__(self, old: Planes, new: Planes) -> None:
        self._gap, self._left = old - new, 1.0
        self._last: tuple[Planes, Planes] | None = None

    def advance(self, elapsed: float) -> bool:
        """Says whether any of it is left."""
        if elapsed:
            self._left, self._last = self._left - elapsed / _FADE_SECONDS, None
        return self._left > 0

    def __call__(self, srgb: Planes) -> Planes:
        if self._last is None or self._last[0] is not srgb:
            self._last = srgb, (srgb + self._left * self._gap).clip(0, 1)
        return self._last[1]


class Finisher:
    """Adds the simulation and the highlight, and gives the same table while nothing changes."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Planes, Table]] = {}
        self._recipe: Recipe | None = None

    def __call__(self, colors: list[Planes], recipe: Recipe) -> list[Table]:
        old, self._known = self._known if recipe == self._recipe else {}, {}
        self._recipe = recipe
        for srgb in colors:
            if id(srgb) not in self._known:
                self._known[id(srgb)] = old.get(id(srgb)) or (srgb, _finished(srgb, recipe))
        return [self._known[id(srgb)][1] for srgb in colors]


def _finished(srgb: Planes, recipe: Recipe) -> Table:
    table, options = Table(srgb), recipe.options
    if options.simulate:
        seen_by = viewer(options.deficiency, options.severity, options.model)
        table = Table(seen_by.srgb(Colors(table.refined(_SIMULATION_TABLE_SIZE).srgb)))
    return table if recipe.highlight is None else recipe.highlight(table)
