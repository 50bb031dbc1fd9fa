"""What every live source provides."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, runtime_checkable

from livecvd.backends import as_packed
from livecvd.frames.areas import Outline
from livecvd.frames.formats import Frame, PackedFrame


@dataclass(frozen=True)
class Shot:
    """A frame and when it was captured or fell due, in seconds of `time.perf_counter`.

    Frames are never modified, and a source that has not changed gives the same object again.
    """

    raw: Frame  # as the source has it: the filter unpacks and tone-maps in its own one pass
    time: float
    take: object = None  # changes where the stream jumps, as at a seek
    windows: tuple[Outline, ...] = ()  # those that a picture of the screen shows, from the back
    # Shared with the copies that `replace` makes for later times.
    _unpacked: list[PackedFrame] = field(default_factory=list, repr=False, compare=False)

    @property
    def frame(self) -> PackedFrame:
        """As sRGB pixels, which are worked out only if someone asks."""
        if not self._unpacked:
            self._unpacked.append(as_packed(self.raw))
        return self._unpacked[0]


class Source(Protocol):
    """Creating one opens it, or raises UserError. One thread reads it; any may look at the rest."""

    name: str
    shape: tuple[int, int]  # height and width
    fps: float

    @property
    def mode(self) -> str:
        """The size, rate and format really given."""

    @property
    def trouble(self) -> str:
        """Why no frames are coming, and the remedy; empty while all is well."""

    def read(self) -> Shot | None:
        """Wait for the next frame. Gives None if there is none yet; raises EOFError at the end."""

    def close(self) -> None: ...


@runtime_checkable
class FromFile(Protocol):
    """What a source that shows a file adds."""

    path: Path


@runtime_checkable
class Seekable(FromFile, Protocol):
    """What a source that plays a video adds, for any thread to use. Times are in seconds."""

    has_sound: bool
    position: float
    duration: float  # 0 if the file does not say
    paused: bool

    @property
    def origin(self) -> float | None:
        """The `time.perf_counter` at which the file's time 0 falls; None unless it is playing."""

    def seek(self, seconds: float) -> None: ...

    def toggle_pause(self) -> None: ...


Opener = Callable[[], Source]


def describe_mode(shape: tuple[int, int], fps: float) -> str:
    return f"{shape[1]}x{shape[0]} at {round(fps, 2):g} fps"
