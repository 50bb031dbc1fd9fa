"""Follows a scene with as few fits as will do, and moves as few of a page's colors as it can."""

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Floats
from livecvd.frames.codes import widened
from livecvd.frames.sampling import Sample
from livecvd.methods.auto.census import DRAWN, PICTURE, SIDE, take_census
from livecvd.methods.auto.changes import Turn, page_turn, stir
from livecvd.methods.auto.descent import cost_of, fit
from livecvd.methods.auto.eye import Eye
from livecvd.methods.auto.goals import Goals, survey
from livecvd.methods.auto.page_memory import PageMemory

# Seconds between fits while the palette changes. They go by the scene's clock, so that every frame
# rate has them at the same times. A color that is unlike all before it does not wait.
_BEAT = 0.1999
_BETWEEN_CUTS = 0.65  # seconds, so that pages that strobe cannot make the filter flash
# The share of the palette that must change before a fit is tried. Each fit in vain doubles it.
_LEAST_CALM, _MOST_CALM = 0.02, 0.08
# The cost of the map in use, over that of a new one: up to the first it stays, and by the second it
# is wholly replaced.
_GOOD_ENOUGH, _OUTDATED = 1.05, 1.4
_PAGE_PATIENCE = 1  # added to both on a page, where any drift is seen
_NOTICEABLE = 1.2  # from this ratio, marks that have merged are reason enough to replace it
_NEGLIGIBLE = 0.05  # a cost
# Of a descent. A page gets twice as many, since it is seldom fitted and every mark counts.
_FIRST_STEPS, _LATER_STEPS = 40, 28


class Follower:
    """The first fit of a scene or of a page depends on nothing that came before."""

    def __init__(self, eye: Eye, starts: list[Floats], first: Sample) -> None:
        self._eye, self._starts = eye, starts
        self._census = take_census(first)
        self._clock = self._since_cut = 0.0
        self._turns, self.has_cut = 0, False
        self._afresh = self._settled = self._rested = True
        self._survey(first)
        self.conclude()

    def look(self, sample: Sample, elapsed: float) -> None:
        last, self._census = self._census, take_census(sample, self._census)
        beats, self._clock = divmod(self._clock + elapsed, _BEAT)
        turned = page_turn(last, self._census)
        # A run of turns, as in a fade or a cartoon, starts afresh only as it begins and ends.
        self._afresh = self._turns == 0 if turned else self._turns > 1
        self._turns = self._turns + 1 if turned else 0
        self._since_cut += elapsed
        self.has_cut = self._afresh and turned == Turn.WHOLE and self._since_cut > _BETWEEN_CUTS
        self._since_cut *= not self.has_cut
        rested, self._rested = self._rested, True
        if self._afresh or (rested and self._is_due(on_beat=beats > 0)):
            self._rested = False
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
        return on_beat and bool(new_ink or stir(self._fitted, self._census) > self._calm)

    def conclude(self) -> None:
        goals, self._goals = self._goals, None
        if goals is None:
            return
        on_page, present = self._fitted.is_page, self._fitted.roots > 0
        self._settled = True
        if self._afresh:
            self._memory = PageMemory(self._eye)
            slopes = fit(goals, self._eye, self._starts, _FIRST_STEPS * (1 + on_page))[0]
        else:
            slopes = self._refit(goals, on_page=on_page)
        if self._afresh or slopes is not self.statistics:
            self.statistics: Floats = slopes
            self._met: NDArray[np.bool_] = present  # the cells that this map has been tried on
            self._calm = _LEAST_CALM
        else:
            self._met, self._calm = self._met | present, min(2 * self._calm, _MOST_CALM)
        # In a film, a color passes from layer to layer as the compression smooths it.
        met = self._met if on_page else self._met[PICTURE] | self._met[DRAWN]
        self._familiar = widened(met, SIDE)
        if on_page:
            self._memory.add(goals, slopes)

    def _refit(self, goals: Goals, *, on_page: bool) -> Floats:
        """The map in use stays until a new one is clearly better, so noise moves nothing."""
        previous, memory = self.statistics, self._memory
        if on_page:
            goals = memory.holding(goals, previous)
        starts = self._starts[0], previous
        slopes, cost = fit(goals, self._eye, starts, _LATER_STEPS * (1 + on_page))
        ratio = cost_of(goals, self._eye, previous) / (cost + _NEGLIGIBLE)
        if on_page:
            # One new mark adds little to a busy page's cost, so merged marks are counted too.
            if ratio > _NOTICEABLE and memory.merged(goals, slopes) < memory.merged(
                goals, previous
            ):
                return slopes
            ratio -= _PAGE_PATIENCE
        if ratio <= _GOOD_ENOUGH:
            return previous
        share = min((ratio - 1) / (_OUTDATED - 1), 1)
        self._settled = share == 1
        return previous + np.float32(share) * (slopes - previous)
