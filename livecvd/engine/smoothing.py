"""Steadiness over time: one mechanism for every method, in seconds of stream time.

Statistics follow the scene through a low-pass filter. A ratio or an optimum can still swing fast
when its inputs drift slowly, so the speed of the baked colors is limited as well.
"""

import math

import numpy as np

from livecvd.color.spaces import RELATIVE_XYZ_FROM_LINEAR_RGB, Planes, delta_e, srgb_to_lab
from livecvd.frames import extension
from livecvd.methods.contract import Statistics

# ΔE a second: 1.5 a frame at 30 fps, which leaves room under 2.5 for rounding to 8 bits.
_TOP_SPEED = 45.0
# A small gap is mostly noise, and closes slowly: at this many ΔE a second for each ΔE squared.
_EAGERNESS = 1.0
_LEAST_SPEED = 0.5
_SETTLED = 1e-6
_SHORT_SHARE = 0.25
_TO_XYZ = RELATIVE_XYZ_FROM_LINEAR_RGB.astype(np.float32)


class Average:
    """The statistics over the last time constant or so.

    One low-pass stage would hand a part of each measurement's noise straight on. A short stage
    before it stops that, and the two together lag by the time constant.
    """

    def __init__(self, first: Statistics) -> None:
        self._short, self._long = _LowPass(first), _LowPass(first)

    @property
    def value(self) -> Statistics:
        return self._long.value

    def add(self, statistics: Statistics, elapsed: float, time_constant: float) -> None:
        self._short.add(statistics, elapsed, _SHORT_SHARE * time_constant)
        self._long.add(self._short.value, elapsed, (1 - _SHORT_SHARE) * time_constant)


class _LowPass:
    """A first-order filter."""

    def __init__(self, first: Statistics) -> None:
        self.value = self._last_input = first

    def add(self, statistics: Statistics, elapsed: float, time_constant: float) -> None:
        """Take the input to change linearly between calls, so their rate does not matter."""
        steps = elapsed / time_constant if time_constant else math.inf
        if steps == 0:
            return
        decay = math.exp(-steps)
        mean_decay = -math.expm1(-steps) / steps
        change = (1 - mean_decay) * (statistics - self.value)
        change += (mean_decay - decay) * (self._last_input - self.value)
        self._last_input = statistics
        # A settled value stays the same object, which spares the next bake.
        if (np.abs(change) > _SETTLED * np.abs(self.value) + _SETTLED**2).any():
            self.value = self.value + change


class SpeedLimit:
    """Moves a table's colors toward their targets, together, and none faster than a top speed."""

    def __init__(self, first: Planes) -> None:
        self.srgb = first
        self._lab: Planes | None = None  # not needed for a still, or at a cut

    def approach(self, target: Planes, elapsed: float) -> None:
        if target is self.srgb or elapsed == 0:
            return
        if self._lab is None:
            self._lab, _ = _lab_and_gap(self.srgb, None)
        lab, gap = _lab_and_gap(target, self._lab)
        # The exact solution of gap′ = -_EAGERNESS · gap², whatever the frame rate.
        eased = gap - gap / (1 + _EAGERNESS * gap * elapsed) + _LEAST_SPEED * elapsed
        allowed = min(eased, _TOP_SPEED * elapsed)
        if gap <= allowed:
            self.srgb, self._lab = target, lab
            return
        srgb = _between(self.srgb, target, allowed / gap)
        lab, length = _lab_and_gap(srgb, self._lab)
        # ΔE is not linear along the way, so the shortened step may still be too long.
        if (overshoot := length / (_TOP_SPEED * elapsed)) > 1.1:
            srgb = _between(self.srgb, target, allowed / gap / overshoot)
            lab, _ = _lab_and_gap(srgb, None)
        self.srgb, self._lab = srgb, lab


class Glide:
    """Moves a table's colors in a straight line, so that a step of several frames is not seen."""

    def __init__(self, first: Planes) -> None:
        self.srgb = self._goal = first
        self._seconds_left = 0.0

    def head_for(self, goal: Planes, seconds: float) -> None:
        """The time that the last goal still needed is added, which keeps the speed limit."""
        if goal is not self._goal:
            self._goal = goal
            self._seconds_left += seconds

    def advance(self, elapsed: float) -> None:
        if elapsed >= self._seconds_left - _SETTLED:
            self.srgb, self._seconds_left = self._goal, 0.0
        elif elapsed > _SETTLED:
            self.srgb = _between(self.srgb, self._goal, elapsed / self._seconds_left)
            self._seconds_left -= elapsed


def _between(start: Planes, end: Planes, share: float) -> Planes:
    result = end - start
    result *= share
    result += start
    return result


def _lab_and_gap(srgb: Planes, old_lab: Planes | None) -> tuple[Planes, float]:
    """The colors in CIELAB, and the largest ΔE from the old ones, if there are any."""
    if not extension.BUILT:
        lab = srgb_to_lab(srgb)
        return lab, 0.0 if old_lab is None else float(delta_e(lab, old_lab).max())
    plain, new = np.ascontiguousarray(srgb, np.float32), np.empty(srgb.shape, np.float32)
    old = new if old_lab is None else np.asarray(old_lab, np.float32)
    return new, math.sqrt(extension.kernels.lab_table(plain, new[0].size, _TO_XYZ, old, new))
