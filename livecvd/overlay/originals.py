"""The desktop's own colors, whether or not an overlay is recoloring them."""

from contextlib import closing
from typing import NamedTuple

import numpy as np

from livecvd.assist.probe import Reading, around, patch_color, rounded
from livecvd.frames.areas import Box
from livecvd.frames.formats import Frame, PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import screen_gone
from livecvd.live.sources.screen.systems import this_system
from livecvd.system import calling, channel

_SURROUNDINGS = 32  # pixels to each side that the probe may look at


class Spot(NamedTuple):
    """A pixel of a picture in the original colors."""

    frame: Frame
    x: int
    y: int

    @classmethod
    def on(cls, frame: Frame, area: Area, x: int, y: int) -> "Spot":
        """From a place on the desktop, and a picture of an area that holds it."""
        return cls(frame, *box_in(frame, area, Area(x, y, 1, 1))[:2])

    def reading(self) -> Reading:
        """A fill is read exactly, up to its edge. The probe finds the ink of a line or a letter."""
        near = around(*self, radius=1)
        is_fill = (near == near[:, 4:5]).all(axis=0).sum() >= 6
        return Reading(rounded(near[:, 4] if is_fill else patch_color(*self)))


def box_in(frame: Frame, area: Area, part: Area) -> Box:
    """Where a picture of an area has a part of it. On a Retina screen a point is two pixels."""
    return part.moved(-area.left, -area.top).scaled(frame.shape[1] // area.width).box


def capture(area: Area) -> PackedFrame:
    system = this_system()
    overlaid = channel.any_claimed(calling.QUIT_OVERLAY)
    with closing(system.open_beneath() if overlaid else system.open_screen(0)) as feed:
        change = feed.look(area, 0)
        assert change is not None
        return PackedFrame(np.array(change.frame.rgb, order="C"))


def spot_at(x: int, y: int) -> Spot:
    desktop = this_system().monitors()[0].area
    if (area := Area(x, y, 1, 1).grown(_SURROUNDINGS).overlap(desktop)) is None:
        raise screen_gone()
    return Spot.on(capture(area), area, x, y)
