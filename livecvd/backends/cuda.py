"""The `cuda` back end: kernels/apply.cu, through CuPy.

Frames pass through pinned buffers on one stream, and all buffers last from frame to frame. CuPy
checks no kernel's arguments, so every number here is given its exact C type.
"""

import re
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from livecvd.backends.contract import Areas, Meanwhile, Samples
from livecvd.backends.fixed_point import identity
from livecvd.backends.recycling import carve
from livecvd.errors import UnavailableError
from livecvd.frames.areas import Box
from livecvd.frames.formats import Bytes
from livecvd.frames.interpolation import PackedTable
from livecvd.frames.ycbcr import Decoder

_BLOCK_THREADS = 256
# An Area of kernels/fixed_point.h.
_AREA = np.dtype([("edges", "u8"), ("size", "i4"), ("blue_first", "i4"), ("box", "i4", 4)])


def kernel_folder() -> Path:
    """kernels/ is inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "kernels" if (package / "kernels").is_dir() else package.parent / "kernels"


def kernel_source() -> str:
    """With its headers written out, because CuPy's cache would not notice a change in one."""

    def text(name: str) -> str:
        return (kernel_folder() / name).read_text(encoding="utf-8")

    source = re.sub(r'#include "(.+)"', lambda line: text(line[1]), text("apply.cu"))
    # CuPy saves the source in the locale's encoding, which may lack the comments' symbols.
    return source.encode("ascii", "replace").decode()


class CudaKernels:
    def __init__(self) -> None:
        try:
            self._start()
        except Exception as error:  # CuPy, the driver and NVRTC each have their own kinds
            if isinstance(error, ModuleNotFoundError) and error.name == "cupy":
                raise UnavailableError(
                    "CuPy is not installed; with an NVIDIA GPU, install livecvd's Python package "
                    "with its extra cuda12 or cuda13, whichever version nvidia-smi shows"
                ) from error
            lines = [line.strip() for line in str(error).splitlines() if line.strip("= ")]
            raise UnavailableError(
                f"CuPy cannot run a kernel ({lines[0] if lines else type(error).__name__}); "
                "check with nvidia-smi that a GPU is present and that CuPy suits its CUDA version"
            ) from error

    def _start(self) -> None:
        import cupy
        import cupyx

        self._cupy, self._empty_pinned = cupy, cupyx.empty_pinned
        self._device = cupy.cuda.Device()
        self._stream = cupy.cuda.Stream(non_blocking=True)
        source = kernel_source()
        self._packed = cupy.RawKernel(source, "recolor_packed")
        self._yuv420 = cupy.RawKernel(source, "recolor_yuv420")
        self._lock = threading.Lock()
        self._buffers: dict[str, tuple[Bytes, Any]] = {}
        self._slots: dict[PackedTable, int] = {}  # of the tables that the device has
        self.detail = cupy.cuda.runtime.getDeviceProperties(self._device.id)["name"].decode()

        # CuPy can import and yet fail at its first compilation, so only a launch proves it.
        pixel, result = np.array([[[200, 100, 50]]], np.uint8), np.zeros((1, 1, 3), np.uint8)
        self.packed([(Box(0, 0, 1, 1), identity(17, "rgb"))], False, pixel, result)
        if not np.array_equal(pixel, result):
            raise RuntimeError("a trial gave the wrong color")

    def packed(
        self,
        areas: Areas,
        blue_first: bool,
        source: Bytes,
        target: Bytes,
        meanwhile: Meanwhile = None,
    ) -> None:
        height, width, channels = source.shape
        numbers = np.int64(width), np.int64(height), np.int32(channels)
        self._run(
            self._packed, height * width, areas, [source], [target], numbers, meanwhile, blue_first
        )

    def yuv420(
        self,
        areas: Areas,
        decoder: Decoder,
        source: Sequence[Samples],
        target: Sequence[Bytes],
        meanwhile: Meanwhile = None,
    ) -> None:
        height, width = source[0].shape
        layouts = np.int32(source[0].itemsize == 2), np.int32(len(target) == 1)
        numbers = np.int64(width), np.int64(height), *layouts, *map(np.int16, decoder)
        self._run(self._yuv420, source[1].size, areas, source, target, numbers, meanwhile)

    def _run(
        self,
        kernel: Any,
        threads: int,
        areas: Areas,
        source: Sequence[Samples],
        target: Sequence[Bytes],
        numbers: Sequence[object],
        meanwhile: Meanwhile,
        blue_first: bool = False,
    ) -> None:
        with self._lock, self._device, self._stream:
            described = self._upload_areas(areas, blue_first)
            old = self._upload("source", source)
            pinned, new = self._buffer_pair("target", sum(array.size for array in target))
            arguments = described, np.int32(len(areas)), old, new, *numbers
            kernel((-(-threads // _BLOCK_THREADS),), (_BLOCK_THREADS,), arguments)
            new.get(stream=self._stream, out=pinned, blocking=False)
            try:
                if meanwhile:
                    meanwhile()
            finally:  # the next frame uses the same buffers
                self._stream.synchronize()
            for array, result in zip(target, carve(pinned, [a.shape for a in target]), strict=True):
                array[...] = result

    def _upload_areas(self, areas: Areas, blue_first: bool) -> Any:
        """A table that the last frame had too is not sent again."""
        tables = dict.fromkeys(table for _, table in areas if table)
        slots = self._slots = {t: slot for t, slot in self._slots.items() if t in tables}
        for table in tables:
            if table not in slots:
                free = min(set(range(len(tables))).difference(slots.values()))
                self._upload(f"table {free}", [table.edges])
                slots[table] = free
        rows = [
            (self._buffers[f"table {slots[t]}"][1].data.ptr, t.size, blue_first, box)
            if t
            else (0, 2, False, box)
            for box, t in areas
        ]
        return self._upload(f"{len(rows)} areas", [np.array(rows, _AREA)])

    def _upload(self, role: str, arrays: Sequence[NDArray[Any]]) -> Any:
        """Start sending arrays, one after another with no padding. Gives the device's array."""
        pinned, on_device = self._buffer_pair(role, sum(array.nbytes for array in arrays))
        for array, staged in zip(arrays, carve(pinned, [(a.nbytes,) for a in arrays]), strict=True):
            staged.view(array.dtype).reshape(array.shape)[...] = array
        on_device.set(pinned, stream=self._stream)
        return on_device

    def _buffer_pair(self, role: str, size: int) -> tuple[Bytes, Any]:
        """A pinned buffer and its twin on the device, kept until the size changes."""
        if role not in self._buffers or self._buffers[role][0].size != size:
            pinned = self._empty_pinned((size,), np.uint8)
            self._buffers[role] = pinned, self._cupy.empty((size,), np.uint8)
        return self._buffers[role]
