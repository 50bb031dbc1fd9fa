"""A virtual camera, through pyvirtualcam, for video calls and other programs to read."""

import os
import sys
import time
from typing import Any

import cv2
import numpy as np

from livecvd.errors import UnavailableError
from livecvd.frames.formats import PackedFrame
from livecvd.frames.resizing import Shape, fitted_shape, letterboxed
from livecvd.live.handoff import Handoff
from livecvd.live.sources.camera import v4l2
from livecvd.live.sources.contract import Shot, describe_mode

_STANDARD_SHAPES = (480, 640), (720, 1280), (1080, 1920)
_RATES = 15.0, 60.0
_TO_BGR = {"rgb": cv2.COLOR_RGB2BGR, "bgra": cv2.COLOR_BGRA2BGR}

_SET_UP = {
    "linux": "run 'sudo apt install v4l2loopback-dkms' (or your system's v4l2loopback package),"
    " then 'sudo modprobe v4l2loopback exclusive_caps=1 card_label=livecvd'",
    "darwin": "install OBS Studio 30 or later, click Start Virtual Camera in it, allow the"
    " extension in System Settings, click Stop Virtual Camera and quit OBS",
    "win32": "install OBS Studio from obsproject.com, and stop its own virtual camera if it is on",
}


class VirtualCamera:
    """Sends on a clock of its own, repeating the last frame for as long as no new one comes."""

    backlog = 1

    def __init__(self, shape: Shape, fps: float) -> None:
        self._shape = _device_shape(shape)
        self._fps = min(max(fps, _RATES[0]), _RATES[1])
        self._camera = _open(self._shape, self._fps)
        self.activity = (
            f"Sending to {self._camera.device} ({describe_mode(self._shape, self._fps)})"
        )

    def run(self, feed: Handoff[Shot]) -> None:
        frame, bgr = None, np.zeros((*self._shape, 3), np.uint8)
        due = time.perf_counter()
        while not feed.finished:
            if (shot := feed.take(0)) and shot.frame is not frame:
                frame = shot.frame
                bgr = self._converted(frame)
            self._camera.send(bgr)
            now = time.perf_counter()
            due = max(due + 1 / self._fps, now)
            time.sleep(due - now)

    def close(self) -> None:
        self._camera.close()

    def _converted(self, frame: PackedFrame) -> Any:
        pixels = letterboxed(frame, self._shape).pixels
        return pixels if frame.layout == "bgr" else cv2.cvtColor(pixels, _TO_BGR[frame.layout])


def ready_device() -> str:
    """The device that would be used now; raises UnavailableError if there is none."""
    if sys.platform == "linux":
        path = _free_loopback()
        _library()
        return path
    with _open(_STANDARD_SHAPES[1], 30) as camera:
        return str(camera.device)


def _device_shape(shape: Shape) -> Shape:
    largest = _STANDARD_SHAPES[-1]
    if sys.platform != "linux":  # OBS's driver shows other sizes as green
        holds = (s for s in _STANDARD_SHAPES if s[0] >= shape[0] and s[1] >= shape[1])
        return next(holds, largest)
    if shape[0] > largest[0] or shape[1] > largest[1]:
        shape = fitted_shape(shape, largest)
    return max(shape[0] & ~1, 2), max(shape[1] & ~1, 2)  # 4:2:0


def _open(shape: Shape, fps: float) -> Any:
    device = _free_loopback() if sys.platform == "linux" else None
    library = _library()
    try:
        return library.Camera(shape[1], shape[0], fps, fmt=library.PixelFormat.BGR, device=device)
    except RuntimeError as error:
        if device:
            raise _in_use(device) from error
        raise UnavailableError(
            f"no virtual camera is free or installed; {_SET_UP[sys.platform]}"
        ) from error


def _library() -> Any:
    try:
        import pyvirtualcam
    except ImportError as error:
        raise UnavailableError(
            "the virtual camera needs pyvirtualcam (GPLv2), which the app cannot contain; install"
            " livecvd's Python package with its extra vcam, as in: uv tool install '.[vcam]'"
        ) from error
    return pyvirtualcam


def _free_loopback() -> str:
    """pyvirtualcam blames a missing driver for every failure, so the cause is found here."""
    if getattr(sys, "frozen", False):
        _library()  # no one should install a driver for the app, which cannot use it
    loopbacks = [node for node in v4l2.nodes() if node.loopback]
    if not loopbacks:
        raise UnavailableError(f"no virtual camera driver is loaded; {_SET_UP['linux']}")
    for node in loopbacks:
        if node.accepts_output:
            return node.path
    path = loopbacks[0].path
    if os.access(path, os.W_OK, effective_ids=True):
        raise _in_use(path)
    raise UnavailableError(
        f"no permission to write to the virtual camera {path}; {v4l2.PERMISSION_REMEDY}"
    )


def _in_use(path: str) -> UnavailableError:
    return UnavailableError(
        f"the virtual camera {path} is in use; close the other program that sends to it"
    )
