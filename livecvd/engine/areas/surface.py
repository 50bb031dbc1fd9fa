"""One window, or the ground beneath all windows, from frame to frame."""

from livecvd.color.spaces import Planes
from livecvd.engine.areas.layout import Layout
from livecvd.engine.areas.tracker import Tracker
from livecvd.engine.areas.view import View
from livecvd.engine.areas.watch import Watch
from livecvd.engine.coloring import Coloring, Recipe
from livecvd.frames.areas import Box

_LEAST_VIEW = 96  # pixels; a smaller one has no room for a part


class Surface:
    def __init__(self, view: View, window: Box, recipe: Recipe, *, split: bool) -> None:
        self._window, self._layout = window, Layout(view)
        self._tracker = Tracker(self._layout) if split else None
        self._watch: Watch | None = None
        if self._tracker and min(view.box.width, view.box.height) >= _LEAST_VIEW:
            self._tracker.start(view, recipe)
        else:
            self._layout.areas[0].coloring = Coloring(view.frame, view.region, recipe)
        self._seen = view.seen_from(window)

    def colors(self, recipe: Recipe) -> list[tuple[Box, Planes]]:
        """From back to front."""
        return [(area.box, area.srgb(recipe)) for area in self._layout.areas]

    def catch_up(self) -> None:
        for area in self._layout.areas:
            if area.coloring:
                area.coloring.catch_up()

    def follow(
        self, view: View, window: Box, elapsed: float, recipe: Recipe, *, held: bool, exact: bool
    ) -> None:
        """`exact` says that pixels change only when the content does, as on a screen."""
        layout, old, seen = self._layout, self._window, view.seen_from(window)
        if old[:2] != window[:2]:
            layout.move(window.left - old.left, window.top - old.top)
        resized = (old.width, old.height) != (window.width, window.height)
        if resized or not (exact or self._watch is None):
            self._watch = None
        if exact and self._watch is None:
            self._watch = Watch(view, window, seen if resized else self._seen, layout.areas, recipe)
        self._window, layout.areas[0].box, covered = window, view.box, seen != self._seen
        self._seen = seen
        awake = (
            self._watch(view, window, layout.areas, elapsed, recipe)
            if self._watch
            else layout.areas
        )
        following, ground = [] if held else list(awake), layout.areas[0]
        # Only the ground is tested before the search: a picture that has moved would seem cut.
        tested = {
            coloring: coloring.is_cut(view.frame, region, elapsed)
            for coloring, region in layout.regions([ground] * (ground in following), view)
        }
        if self._tracker and min(view.box.width, view.box.height) >= _LEAST_VIEW:
            urgent = resized or any(tested.values())
            self._tracker.follow(
                view, elapsed, recipe, held=held, awake=bool(awake), urgent=urgent, covered=covered
            )
            if self._tracker.expects_picture and not urgent:
                following = [area for area in following if area.coloring is not ground.coloring]
        cut = []
        for coloring, region in layout.regions(following, view):
            is_cut = tested.get(coloring)
            if coloring.is_cut(view.frame, region, elapsed) if is_cut is None else is_cut:
                cut.append(coloring)
                coloring.restart(view.frame, region, recipe)
            else:
                coloring.follow(view.frame, region, elapsed, recipe)
        for area in layout.areas:
            area.advance(0 if held else elapsed, area.coloring in cut)
