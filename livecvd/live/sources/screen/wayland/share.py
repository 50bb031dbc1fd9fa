"""A monitor or a window shared on Wayland, as a live source."""

import time

import numpy as np

from livecvd.errors import UnavailableError, UserError
from livecvd.frames.formats import Bytes, PackedFrame
from livecvd.live.sources.contract import Shot, describe_mode
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.wayland.cast import FPS, RESTART_PIPEWIRE, Cast
from livecvd.live.sources.screen.wayland.crop_and_mask import (
    GRAY_WORD,
    OPAQUE,
    gray_out_preview,
    inside_shadow,
)
from livecvd.live.sources.screen.wayland.portal import Kind
from livecvd.live.sources.screen.wayland.spa import Place

_CHECK_INTERVAL, _CHECKS_BEFORE_STALLED = 0.5, 6


class Share:
    """PipeWire sends a picture only when it changes, so the last one is given again meanwhile.

    With `previewed`, the preview is grayed out of a monitor, and the end of the sharing is a
    trouble that leaves the window open. Otherwise it ends the run.
    """

    fps = float(FPS)

    def __init__(self, cast: Cast, region: Area | None = None, *, previewed: bool = False) -> None:
        self._cast, self._region, self._previewed = cast, region, previewed
        self.is_window = cast.kind == Kind.WINDOW
        self._noun = "window" if self.is_window else "monitor"
        self.name = "Screen region" if region else f"Shared {self._noun}"
        self._area = Area(0, 0, 0, 0)  # the frame's place in the stream's pictures
        self._ended = self._pictureless = ""
        self._unanswered = 0
        self._given = self._checked = self._due = time.perf_counter()
        assert cast.stream.format is not None
        self.shape = (region.height, region.width) if region else cast.stream.format.shape
        self._frame = _gray((1, 1) if cast.first is not None else self.shape)
        if cast.first is None:
            self._pictureless = "the shared window has not drawn itself yet; click on it"
            return
        self._accept(cast.first)
        if self._pictureless:
            cast.close()
            raise UnavailableError(self._pictureless)

    @property
    def mode(self) -> str:
        return describe_mode(self.shape, self.fps)

    @property
    def trouble(self) -> str:
        if self._unanswered >= _CHECKS_BEFORE_STALLED and not self._ended:
            return (
                f"PipeWire has stalled and sends no picture of the {self._noun}; waiting (if it"
                f" lasts, {RESTART_PIPEWIRE})"
            )
        return self._ended or self._pictureless

    @property
    def pointer(self) -> Place | None:
        """The pixel of the frame that the pointer is on."""
        if (at := self._cast.stream.pointer) is None or self.trouble:
            return None
        x, y = at[0] - self._area.left, at[1] - self._area.top
        return (x, y) if 0 <= x < self.shape[1] and 0 <= y < self.shape[0] else None

    def read(self) -> Shot:
        # Some desktops send more than was asked for.
        time.sleep(max(self._given + 0.5 / FPS - time.perf_counter(), 0))
        pixels = self._cast.stream.pictures.take(max(self._due - time.perf_counter(), 0))
        self._given = now = time.perf_counter()
        # A new picture is passed on at once, and a repeat must not get just ahead of the next.
        self._due = max(self._due + 1 / FPS, now) if pixels is None else now + 2 / FPS
        if not self._ended:
            if pixels is not None:
                self._accept(pixels)
            self._check(now)
        return Shot(self._frame, now, self)

    def close(self) -> None:
        self._cast.close()

    def _accept(self, pixels: Bytes) -> None:
        whole = Area(0, 0, pixels.shape[1], pixels.shape[0])
        shared = inside_shadow(pixels) if self.is_window else whole
        area = self._region.moved(shared.left, shared.top) if self._region else shared
        if area.overlap(shared) != area:
            self._pictureless = (
                f"the region reaches outside the shared {self._noun}, which is"
                f" {shared.width}x{shared.height}; choose a smaller --region"
            )
            return
        if self._previewed and not self.is_window:
            gray_out_preview(pixels)
        self._area, self._pictureless, pixels = area, "", pixels[area.within(whole)]
        words = pixels.view("<u4")
        words |= OPAQUE  # the desktop would show the preview through anything less
        if not np.array_equal(words, self._frame.pixels.view("<u4")):
            self._frame, self.shape = PackedFrame(pixels, "bgra"), (area.height, area.width)

    def _check(self, now: float) -> None:
        if ending := self._cast.ending():
            if not self._previewed:
                raise UserError(f"{ending}; run the command again to share again")
            # What is no longer shared must not stay in a call or a recording.
            self._frame = _gray(self.shape)
            self._ended = f"{ending}; to share again, use the Source menu"
            self.close()
        elif now - self._checked > _CHECK_INTERVAL:
            self._checked = now
            self._unanswered = 0 if self._cast.stream.is_alive() else self._unanswered + 1


def _gray(shape: tuple[int, int]) -> PackedFrame:
    return PackedFrame(np.full((*shape, 1), GRAY_WORD, "<u4").view(np.uint8), "bgra")
