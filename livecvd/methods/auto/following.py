"""Follows a scene with as few fits as will do, and moves as few of a page's colors as it can."""

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Floats
from livecvd.frames.sampling import Sample
from livecvd.methods.auto.census import CELLS, DRAWN, SIDE, take_census
from livecvd.methods.auto.changes import is_another_page, is_stirred
from livecvd.methods.auto.descent import cost_of, fit
from livecvd.methods.auto.eye import Eye
from livecvd.methods.auto.goals import Goals, survey

# Seconds between fits while the palette changes. They go by the scene's clock, so that every frame
# rate has them at the same times. A color that is unlike all before it does not wait.
_BEAT = 0.1999
# The cost of the map in use, over that of a new one: up to the first it stays, and by the second it
# is wholly replaced.
_GOOD_ENOUGH, _OUTDATED = 1.05, 1.4
_PAGE_PATIENCE = 0.55  # added to both on a page, where any drift is seen
_NOTICEABLE = 1.2  # from this ratio, marks that have merged are reason enough to replace it
_NEGLIGIBLE = 0.05  # a cost


class Follower:
    """The first fit of a scene or of a page depends on nothing that came before."""

    def __init__(self, eye: Eye, starts: list[Floats], first: Sample) -> None:
        self._eye, self._starts = eye, starts
        self._census = take_census(first)
        self._clock, self._afresh, self._settled = 0.0, True, True
        self._survey(first)
        self.conclude()

    def look(self, sample: Sample, elapsed: float) -> None:
        last, self._census = self._census, take_census(sample, self._census)
        beats, self._clock = divmod(self._clock + elapsed, _BEAT)
        self._afresh = self._census is not last and is_another_page(last, self._census)
        if self._afresh or self._is_due(on_beat=beats > 0):
            self._survey(sample)

    def _survey(self, sample: Sample) -> None:
        self._fitted = self._census
        self._goals: Goals | None = survey(sample, self._census, self._eye)

    def _is_due(self, *, on_beat: bool) -> bool:
        if on_beat and not self._settled:
            return True
        if self._census is self._fitted:
            return False
        present = self._census.roots > 0
        if (present & ~self._familiar).any():
            return True
        new_ink = self._census.is_page and (present[DRAWN] & ~self._met[DRAWN]).any()
        return on_beat and (new_ink or is_stirred(self._fitted, self._census))

    def conclude(self) -> None:
        goals, self._goals = self._goals, None
        if goals is None:
            return
        self._settled = True
        if self._afresh:
            self._held = np.full((3, CELLS), np.nan, np.float32)  # each drawn cell's first shift
            slopes = fit(goals, self._eye, self._starts)[0]
        else:
            slopes = self._refit(goals.holding(self._held) if self._fitted.is_page else goals)
        present = self._fitted.roots > 0
        if self._afresh or slopes is not self.statistics:
            self.statistics: Floats = slopes
            self._met: NDArray[np.bool_] = present  # the cells that this map has been tried on
        else:
            self._met = self._met | present
        self._familiar = _widened(self._met)
        if self._fitted.is_page:
            goals.hold(slopes, self._held)

    def _refit(self, goals: Goals) -> Floats:
        """The map in use stays until a new one is clearly better, so noise moves nothing."""
        eye, previous, on_page = self._eye, self.statistics, self._fitted.is_page
        slopes, cost = fit(goals, eye, [self._starts[0], previous if on_page else self._starts[1]])
        ratio = cost_of(goals, eye, previous) / (cost + _NEGLIGIBLE)
        # One new mark adds little to a busy page's cost, so merged marks are counted too.
        if ratio > _NOTICEABLE and goals.merged(slopes, eye) < goals.merged(previous, eye):
            return slopes
        ratio -= _PAGE_PATIENCE * goals.drawn * on_page
        if ratio <= _GOOD_ENOUGH:
            return previous
        share = min((ratio - 1) / (_OUTDATED - 1), 1)
        self._settled = share == 1
        return previous + np.float32(share) * (slopes - previous)


def _widened(cells: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Each layer's cells, and those that touch them."""
    wide = cells.reshape(-1, SIDE, SIDE, SIDE).copy()
    for axis in 1, 2, 3:
        along = wide.swapaxes(0, axis)
        along[1:] |= along[:-1].copy()
        along[:-1] |= along[1:].copy()
    return wide.reshape(cells.shape)
