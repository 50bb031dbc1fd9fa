"""When the overlay's colors adapt: often while that shows, seldom while not, and then not at all.

A new table means painting its window again, so one that looks the same is not handed on.
"""

import math

import numpy as np

from livecvd.engine.filter import Engine
from livecvd.frames.areas import Box, Tables
from livecvd.frames.formats import PackedFrame
from livecvd.frames.table import Table
from livecvd.live.sources.screen.contract import Change
from livecvd.overlay.plan import State

_BUSY_INTERVAL, _QUIET_INTERVAL = 1 / 15, 0.5
_LONGEST_STEP = 0.1  # of the engine's clock, so that a pause does not end in a leap of color
_BUSY_FOR = 0.3  # these two on the engine's clock, after the last change
_AWAKE_FOR = 1.0
_LARGE_SHARE = 0.02  # of the picture; a caret or a clock is far less
_VISIBLE = 1 / 255


class Adaptation:
    """`tables` are there from the first change on, and the same object while they stand still."""

    tables: Tables

    def __init__(self, state: State) -> None:
        self._engine = Engine(state.options)
        self._last: Change | None = None
        self._stepped = -math.inf
        self._clock = self._busy_until = self._awake_until = 0.0
        self.configure(state)

    @property
    def due(self) -> float:
        """When to call `step` next."""
        if self._clock >= self._awake_until or self._engine.held:
            return math.inf
        busy = self._clock < self._busy_until
        return self._stepped + (_BUSY_INTERVAL if busy else _QUIET_INTERVAL)

    def configure(self, state: State) -> None:
        engine = self._engine
        wanted = state.options, state.highlight, state.held
        if wanted != (engine.options, engine.highlight, engine.held):
            engine.configure(state.options)
            engine.highlight, engine.held = state.highlight, state.held
            self._disturb(1)
            if self._last is not None:
                self._update(self._last, exactly=True)

    def hold(self) -> None:
        """From the next `see` on. Unlike `configure`, it does not read the last picture again."""
        self._engine.held = True

    def forget(self) -> None:
        """The next picture has nothing to do with the last. Colors that are held are kept."""
        self._last = None
        if not self._engine.held:
            self._engine.reset()

    def see(self, change: Change) -> None:
        """Follow the windows. No time passes, which leaves the slow part of the work to `step`."""
        self._disturb(change.part.box.size / Box.of(change.frame.shape).size)
        self._update(change, exactly=self._last is None)

    def step(self, now: float) -> None:
        assert self._last is not None
        self._clock += min(now - self._stepped, _LONGEST_STEP)
        self._stepped = now
        # Only the last step before a rest is made exact.
        self._update(self._last, exactly=self._clock >= self._awake_until)

    def recolor(self, frame: PackedFrame, part: Box) -> PackedFrame:
        piece = PackedFrame(frame.pixels[part.slices], frame.layout)
        return self._engine.backend.apply(self.tables.within(part), piece)

    def _disturb(self, share: float) -> None:
        """This share of the picture has changed."""
        self._awake_until = self._clock + _AWAKE_FOR + self._engine.options.smoothing
        if share >= _LARGE_SHARE:
            self._busy_until = self._clock + _BUSY_FOR

    def _update(self, change: Change, *, exactly: bool) -> None:
        new = self._engine.tables(change.frame, self._clock, change.windows)
        is_first, self._last = self._last is None, change
        if not exactly and (new := _sparing(self.tables, new)) != self.tables:
            self._disturb(1)
        if is_first or new != self.tables:
            self.tables = new


def _sparing(old: Tables, new: Tables) -> Tables:
    """The new tables, but for those that look like the old one in the same box."""
    before: dict[Box | None, Table] = {None: old.ground, **dict(old.areas)}
    chosen: dict[Table, Table] = {}  # boxes that share a table must go on sharing it
    for box, table in ((None, new.ground), *new.areas):
        if table not in chosen:
            was = before.get(box, table)
            chosen[table] = was if _look_alike(was, table) else table
    return Tables(chosen[new.ground], tuple((box, chosen[table]) for box, table in new.areas))


def _look_alike(old: Table, new: Table) -> bool:
    return old is new or (old.size == new.size and np.abs(new.srgb - old.srgb).max() < _VISIBLE)
