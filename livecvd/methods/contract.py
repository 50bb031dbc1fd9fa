"""What every method provides. A method knows nothing of video, places or devices."""

from typing import Protocol, runtime_checkable

from livecvd.color.spaces import ColorMap, Colors, Floats, Image, Planes
from livecvd.frames.sampling import Sample

# An array of fixed shape. It is averaged over time, so any blend of two must make sense too.
Statistics = Floats


class Method(Protocol):
    """Built by its entry in the registry. It keeps nothing from one frame to the next."""

    # Points a side of the table that `map` is baked into: the fewest that keep it accurate.
    table_size: int

    def measure(self, sample: Sample, previous: Statistics | None) -> Statistics:
        """Sum up a frame.

        `previous` holds the scene's smoothed statistics, or None at its first frame. An iterative
        method keeps its solution in the statistics, and so starts from the previous one.
        """

    def map(self, colors: Colors, statistics: Statistics) -> Planes:
        """New sRGB values in 0..1 for 3 × n colors, with the guards that video needs.

        Every bake passes the same `colors` object, so what depends on it alone can be cached.
        """

    def exact(self, image: Image) -> ColorMap:
        """The map as published, fitted to every pixel of an image."""


class Follower(Protocol):
    """Measures one scene, round after round. Video runs a round's two parts on two frames."""

    @property
    def statistics(self) -> Statistics:
        """The latest, not smoothed: the same object while they stay."""

    @property
    def has_cut(self) -> bool:
        """Whether this round met a wholly new picture, whose colors are to be shown at once."""

    def look(self, sample: Sample, elapsed: float) -> None:
        """Take all that is needed of a frame, so many seconds after the last."""

    def conclude(self) -> None:
        """Bring `statistics` up to date."""


@runtime_checkable
class Following(Protocol):
    """A costly method may also offer a follower, whose memory spares it most measurements."""

    def follower(self, first: Sample) -> Follower: ...
