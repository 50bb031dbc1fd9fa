"""Runs the analysis in rounds, a few times a second of stream time, and a part in each frame.

Its result is averaged over many frames anyway, so little is lost. Doing a whole round in one frame
and nothing in the next two would make that frame late. A stage that changes no color is left for
`catch_up`, so that it can run beside the frame's pixel pass.
"""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain

STAGES = 3
_ROUNDS_A_TIME_CONSTANT = 5
_LONGEST_ROUND = 0.1  # seconds
_EARLY = 0.1  # of a stage: timestamps are rounded, and a frame that is nearly due counts

# Takes the seconds that the round stands for. Between its stages it yields whether the next one
# changes colors, which the first does not. It reads pixels only in the first, since the caller may
# reuse the frame's memory.
Round = Callable[[float], Iterator[bool]]


class Pacer:
    """Follows one scene, from the frame after its first."""

    def __init__(self) -> None:
        self._round: Iterator[bool] = iter(())
        self._stages_left = 0
        self._since_stage = 0.0
        self._is_behind = self._next_shows = False

    def catch_up(self) -> None:
        """Does the stage that was left, if any. Call it before the frame's memory is reused."""
        if self._is_behind:
            self._is_behind = False
            self._next_shows = next(self._round, False)

    def __call__(self, start_round: Round, elapsed: float, time_constant: float) -> Iterator[float]:
        """Does the stages that have fallen due, and yields the seconds that pass between them.

        Each stage thus takes effect at its own time, whatever the frame rate.
        """
        interval = min(time_constant / _ROUNDS_A_TIME_CONSTANT, _LONGEST_ROUND)
        if elapsed >= interval:  # finish the old round, and run a whole one on this frame
            deque(chain(self._round, start_round(elapsed)), maxlen=0)
            self._stages_left, self._since_stage = 0, 0.0
            yield elapsed
            return
        stage = interval / STAGES
        while elapsed >= (wait := stage - self._since_stage) - _EARLY * stage:
            passed = min(max(wait, 0), elapsed)
            yield passed
            elapsed, self._since_stage = elapsed - passed, min(passed - wait, 0)
            self.catch_up()
            if self._stages_left == 0:
                self._round, self._stages_left = start_round(interval), STAGES
                self._next_shows = False
            self._stages_left -= 1
            self._is_behind = True
            if self._next_shows:
                self.catch_up()
        self._since_stage += elapsed
        yield elapsed
