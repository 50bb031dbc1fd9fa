"""Which part of a frame a pane shows, and how large. Pairs are (x, y), and sizes real pixels."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Pair = NDArray[np.float64]

# Whole numbers from 1 up, so that every enlarged pixel is the same size.
_SCALES = (1 / 16, 1 / 8, 1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
_LEAST_STEP = 1.15  # a smaller one would look like no change


class Viewport:
    def __init__(self) -> None:
        self.largest_fit = math.inf
        self._frame, self._room = np.ones(2), np.ones(2)
        self._zoom = 0.0
        self._center = np.full(2, 0.5)  # as shares of the frame, which may change size

    @property
    def scale(self) -> float:
        """Screen pixels to one of the frame."""
        return max(self._zoom, self._fit)

    @property
    def zoomed(self) -> bool:
        return self._zoom > self._fit

    @property
    def size(self) -> Pair:
        """Of what is shown, on the screen."""
        return np.minimum(np.maximum(np.rint(self._frame * self.scale), 1), self._room)

    def arrange(self, frame: ArrayLike, room: ArrayLike) -> None:
        self._frame, self._room = np.array(frame, float), np.maximum(room, 1.0)

    def to_frame(self, point: ArrayLike) -> Pair:
        return np.add(self._offset, point) / self.scale

    def to_pane(self, point: ArrayLike) -> Pair:
        return np.multiply(point, self.scale) - self._offset

    def visible(self) -> tuple[Pair, Pair]:
        """The first pixel of the frame that shows, and the one past the last."""
        if not self.zoomed:
            return np.zeros(2), self._frame
        last = np.minimum(np.ceil(self.to_frame(self.size)), self._frame)
        return np.floor(self.to_frame((0, 0))), last

    def fit(self) -> None:
        self._zoom, self._center = 0.0, np.full(2, 0.5)

    def step(self, direction: int) -> None:
        """Zoom in (1) or out (-1) about the middle. The whole frame is as far out as it goes."""
        self.pan((0, 0))
        scales = [scale for scale in _SCALES if scale > _LEAST_STEP * self._fit or scale == 1]
        if direction > 0:
            self._zoom = next((scale for scale in scales if scale > self.scale), self._zoom)
        else:
            self._zoom = next((scale for scale in reversed(scales) if scale < self.scale), 0.0)

    def put(self, point: ArrayLike, at: ArrayLike) -> None:
        """Bring a point of the frame to a point of the pane, as near as its edges allow."""
        self._center = np.add(point, np.subtract(self.size / 2, at) / self.scale) / self._frame

    def pan(self, by: ArrayLike) -> None:
        """Move the view over the frame, by screen pixels."""
        self.put(self.to_frame(by), (0, 0))

    def reveal(self, point: ArrayLike) -> None:
        """Pan as little as keeps a point of the frame clear of the pane's edges."""
        at = self.to_pane(point)
        self.pan(at - at.clip(0.1 * self.size, 0.9 * self.size))

    @property
    def _fit(self) -> float:
        return min(float((self._room / self._frame).min()), self.largest_fit)

    @property
    def _offset(self) -> Pair:
        whole = np.maximum(np.rint(self._frame * self.scale), 1)
        return np.rint(self._center * whole - self.size / 2).clip(0, whole - self.size)
