"""An engine for live frames, which spends nothing on a picture that has stopped changing."""

from dataclasses import dataclass

from livecvd.engine.filter import Engine, Highlight
from livecvd.frames.areas import Box, Tables
from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.contract import Shot
from livecvd.options import Options

# Seconds for a delayed cut and the speed limit to play out, then time constants for the average
# to come within 0.25% of its goal.
_SETTLING_SECONDS = 2.0
_SETTLING_TIME_CONSTANTS = 6


@dataclass(frozen=True)
class Look:
    """Everything but the frame that decides how a picture comes out."""

    options: Options
    highlight: Highlight | None = None


class LiveFilter:
    def __init__(self, options: Options) -> None:
        self._engine = Engine(options)
        self._look = Look(options)
        self._last: tuple[Shot, Tables, PackedFrame] | None = None
        # The engine's time stands still while it rests, so it resumes as gently as it left off.
        self._clock = self._changed = 0.0

    @property
    def backend(self) -> str:
        return self._engine.backend.name

    @property
    def outlines(self) -> list[Box]:
        """Of the last frame's areas."""
        return self._last[1].outlines if self._last else []

    def __call__(self, shot: Shot, look: Look) -> PackedFrame:
        """The filtered frame: the same object as last time if nothing about it has changed."""
        if look != self._look:
            self._engine.configure(look.options)
            self._engine.highlight = look.highlight
            self._look, self._changed = look, self._clock
        elif self._last and _is_same(self._last[0], shot) and self._is_at_rest(shot):
            self._last = shot, *self._last[1:]
            return self._last[2]
        return self._advance(shot)

    def _is_at_rest(self, shot: Shot) -> bool:
        assert self._last is not None
        settling = _SETTLING_SECONDS + _SETTLING_TIME_CONSTANTS * self._look.options.smoothing
        return shot is self._last[0] or self._clock - self._changed > settling

    def _advance(self, shot: Shot) -> PackedFrame:
        before, last_table, result = self._last or (None, None, None)
        if before is None or before.take != shot.take:
            self._engine.reset()
        else:
            self._clock += max(shot.time - before.time, 0)
        if before is None or not _is_same(before, shot):
            self._changed, result = self._clock, None
        with self._engine.at(shot.raw, self._clock, shot.windows) as table:
            if result is None or table is not last_table:
                result = self._engine.backend.apply_packed(table, shot.raw, self._engine.catch_up)
        self._last = shot, table, result
        return result


def _is_same(before: Shot, shot: Shot) -> bool:
    return before.raw is shot.raw and before.windows == shot.windows
