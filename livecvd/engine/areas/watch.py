"""Tells a change in a window from a change in what covers it, and lets unchanged areas rest."""

from collections.abc import Sequence

import numpy as np

from livecvd.engine.areas.identity import Area
from livecvd.engine.areas.view import View
from livecvd.engine.coloring import Recipe
from livecvd.frames.areas import Box
from livecvd.frames.formats import Bytes, Indices

_INTERVAL = 0.09  # seconds
# Seconds for a delayed cut and the speed limit to play out, and time constants for the average.
_SETTLING_SECONDS, _SETTLING_TIME_CONSTANTS = 2.0, 6


class Watch:
    """Remembers a window's pixels on a lattice that meets small marks, covered ones included."""

    def __init__(
        self, view: View, window: Box, seen: tuple[Box, ...], areas: Sequence[Area], recipe: Recipe
    ) -> None:
        step = max(view.pitch * 5 // 8, 2)
        ys, xs = np.arange(0, window.height, step), np.arange(0, window.width, step)
        # Staggered both ways, so that a thin line cannot lie between the points.
        self._ys: Indices = (ys[:, None] + np.arange(len(xs)) % step).ravel()
        self._xs: Indices = (xs + np.arange(len(ys))[:, None] % step).ravel()
        self._known = np.full((3, len(self._ys)), -1, np.int16)
        self._where: tuple[object, ...] = ()
        self._last: Bytes | None = None
        self._clock = self._looked = 0.0
        self._seen = seen  # what was in view at the last change
        self._awake_until = dict.fromkeys(areas, _settling(recipe))
        self._changed(view, window, [])

    def __call__(
        self, view: View, window: Box, areas: Sequence[Area], elapsed: float, recipe: Recipe
    ) -> list[Area]:
        """The areas that are to follow the pixels now."""
        self._clock += elapsed
        seen, until = view.seen_from(window), self._clock + _settling(recipe)
        self._awake_until = {area: self._awake_until.get(area, until) for area in areas}
        if self._clock - self._looked >= _INTERVAL:
            self._looked = self._clock
            if changed := self._changed(view, window, areas):
                if seen != self._seen:
                    self._seen, self._awake_until = seen, dict.fromkeys(areas, 0.0)
                self._awake_until.update(dict.fromkeys(changed, until))
        return [a for a in areas if seen == self._seen and self._clock < self._awake_until[a]]

    def _changed(self, view: View, window: Box, areas: Sequence[Area]) -> list[Area]:
        """Those that show anything that they have not before."""
        if self._where != (window, view.region):
            ys, xs = self._ys + window.top, self._xs + window.left
            self._where, self._shown = (window, view.region), np.flatnonzero(view.shows(ys, xs))
            self._places = ys[self._shown], xs[self._shown]
            self._last = None
        colors = view.frame.take(*self._places)
        if self._last is not None and np.array_equal(colors, self._last):
            return []
        last = self._known.take(self._shown, axis=1) if self._last is None else self._last
        new, self._last = np.flatnonzero((colors != last).any(axis=0)), colors
        for known, channel in zip(self._known, colors, strict=True):
            known[self._shown[new]] = channel[new]
        ys, xs, found = self._places[0][new], self._places[1][new], []
        for area in reversed(areas):
            within = area.box.holds(ys, xs)
            found += [area] * bool(within.any())
            ys, xs = ys[~within], xs[~within]
        return found


def _settling(recipe: Recipe) -> float:
    return _SETTLING_SECONDS + _SETTLING_TIME_CONSTANTS * recipe.options.smoothing
