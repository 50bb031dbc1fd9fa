"""A file played at the pace of its timestamps, with pause and seek; or a still, held."""

import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from livecvd.files.libav import Keep
from livecvd.files.reading.still_reader import is_still, read_still
from livecvd.files.reading.video_reader import TimedFrame, VideoReader
from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.contract import Shot, describe_mode

_LONGEST_WAIT = 0.05  # so that a frame shown for long does not hold up a pause or a seek
# A frame this late is skipped, which catches up after a hiccup. If decoding itself is too slow,
# skipping cannot help, and the clock gives way instead.
_LATE, _MOST_SKIPPED = 0.06, 3
_STILL_FPS = 30.0


def open_file(path: Path, *, hold_end: bool = False) -> "Playback | StillPicture":
    """With `hold_end`, the end is a pause and does not end the run."""
    return StillPicture(path, hold_end) if is_still(path) else Playback(path, hold_end)


class Playback:
    trouble = ""

    def __init__(self, path: Path, hold_end: bool = False) -> None:
        self._video = VideoReader(path, Keep(deep=True))
        self._hold_end = hold_end
        self.path, self.name = path, path.name
        container = self._video.decoder.container
        self.has_sound = container is not None and bool(container.streams.audio)
        self.shape = self._video.height, self._video.width
        self.fps = float(self._video.rate)
        self.mode = describe_mode(self.shape, self.fps)
        self.duration = self._video.duration or 0.0
        self.position = 0.0
        self.paused = self.ended = False
        self._seek_waits = True
        self._position_lock = threading.Lock()
        self._frames: Iterator[TimedFrame] = iter(())
        self._next: TimedFrame | None = None
        self._shown: Shot | None = None
        self._origin = 0.0  # the clock's time at the file's time 0
        self._running = False
        self._shown_until = 0.0

    @property
    def origin(self) -> float | None:
        return self._origin if self._running and not (self.paused or self._seek_waits) else None

    def seek(self, seconds: float) -> None:
        with self._position_lock:
            self.position = min(max(seconds, 0.0), self.duration or seconds)
            self._seek_waits, self.ended = True, False

    def toggle_pause(self) -> None:
        if self.ended:
            self.seek(0)
        self.paused = not self.paused

    def read(self) -> Shot | None:
        with self._position_lock:
            start, sought = self.position, self._seek_waits
            self._running, self._seek_waits = not (sought or self.paused), False
        if sought:
            return self._jump(start)
        if not self._running and self._shown is not None:
            time.sleep(min(1 / self.fps, _LONGEST_WAIT))
            now = time.perf_counter()
            self._origin = now - self.position
            return replace(self._shown, time=now)
        upcoming = self._next = self._next or self._decode()
        due = self._origin + (float(upcoming.time) if upcoming else self._shown_until)
        wait = due - time.perf_counter()
        time.sleep(min(max(wait, 0), _LONGEST_WAIT))
        if wait > _LONGEST_WAIT or self._seek_waits:
            self._move_to(time.perf_counter() - self._origin)
            return None
        if upcoming is None:
            if not self._hold_end:
                raise EOFError
            self.paused = self.ended = True
            return None
        return self._show(upcoming, float(upcoming.time))

    def close(self) -> None:
        self._video.close()

    def _jump(self, start: float) -> Shot | None:
        self._frames = self._video.frames(start)
        if (first := next(self._frames, None)) is None:
            return None
        # A screen recording may hold one frame for many seconds, while its sound goes on.
        at = max(start, float(first.time))
        self._origin = time.perf_counter() - at
        return self._show(first, at)

    def _decode(self) -> TimedFrame | None:
        timed = next(self._frames, None)
        for _ in range(_MOST_SKIPPED):
            if timed is None or self._lateness(timed) < _LATE:
                return timed
            timed = next(self._frames, timed)
        if timed is not None:
            self._origin += max(self._lateness(timed) - _LATE, 0)
        return timed

    def _lateness(self, timed: TimedFrame) -> float:
        return time.perf_counter() - self._origin - float(timed.time)

    def _move_to(self, position: float) -> None:
        with self._position_lock:
            if not self._seek_waits:  # or the next press of a key would count from a stale place
                self.position = position

    def _show(self, timed: TimedFrame, at: float) -> Shot:
        self._next = None
        self._move_to(at)
        self._shown_until = float(timed.time) + (float(timed.duration) or 1 / self.fps)
        self._shown = Shot(timed.frame, self._origin + at, self._frames)
        return self._shown


class Still:
    fps = _STILL_FPS
    trouble = ""

    def __init__(self, frame: PackedFrame, name: str, hold_end: bool = False) -> None:
        self._frame, self.name, self.shape = frame, name, frame.shape
        self._hold_end, self._shown = hold_end, False
        self.mode = f"a still of {self.shape[1]}x{self.shape[0]}"

    def read(self) -> Shot:
        if self._shown:
            if not self._hold_end:
                raise EOFError
            time.sleep(1 / self.fps)
        self._shown = True
        return Shot(self._frame, time.perf_counter(), self)

    def close(self) -> None:
        pass


class StillPicture(Still):
    def __init__(self, path: Path, hold_end: bool = False) -> None:
        super().__init__(PackedFrame(read_still(path).on_white()), path.name, hold_end)
        self.path = path
