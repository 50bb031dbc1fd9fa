"""The project's own method: the smallest smooth change that parts the colors a viewer confuses.

`census`, `palette` and `goals` (with `pairs` and `neighbors`) turn a region into wishes, `field` is
the family of maps, `cost` scores one, and `descent` finds a good one. `following` (with `changes`
and `page_memory`) decides when a video needs another.
docs/auto.md writes the cost out. The weights were chosen together, so run benchmarks/quality.py
and look at the pictures after changing any.
"""

import numpy as np

from livecvd.color.spaces import ColorMap, Colors, Image, Planes, smoothstep
from livecvd.frames.formats import PackedFrame
from livecvd.frames.sampling import Sample
from livecvd.methods.auto import field
from livecvd.methods.auto.eye import Eye
from livecvd.methods.auto.following import Follower
from livecvd.methods.contract import Statistics

_FADE_BELOW = 0.3  # the severity under which the change fades out


class Auto:
    """Its statistics are the field's slopes. Shifts are linear in them, so a blend keeps bounds."""

    table_size = 17

    def __init__(self, deficiency: str, severity: float = 1.0) -> None:
        self._eye = Eye.of(deficiency, severity)
        self._starts = field.starts(deficiency, severity)
        self._amount = np.float32(smoothstep(np.array(severity), 0, _FADE_BELOW))

    def measure(self, sample: Sample, previous: Statistics | None) -> Statistics:
        return self.follower(sample).statistics

    def follower(self, first: Sample) -> Follower:
        return Follower(self._eye, self._starts, first)

    def map(self, colors: Colors, statistics: Statistics) -> Planes:
        return field.recolored(colors, self._amount * statistics, self._eye)

    def exact(self, image: Image) -> ColorMap:
        """The same fit, evaluated on every pixel instead of through a table."""
        slopes = self.measure(Sample(PackedFrame(image)), None)
        return lambda colors: self.map(colors, slopes)
