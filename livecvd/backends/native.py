"""The `native` back end: the C in kernels/, on this processor's widest vectors."""

import os
import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from livecvd.backends.contract import Areas, Meanwhile, Samples
from livecvd.errors import OptionError, UnavailableError, either
from livecvd.frames import extension
from livecvd.frames.formats import Bytes, without_gaps
from livecvd.frames.ycbcr import Decoder

_FIRST = " (first install Python's headers, such as python3-dev)" if sys.platform == "linux" else ""

if extension.BUILT and hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=extension.kernels.forget_threads)


def instruction_sets() -> tuple[str, ...]:
    """Those that can run here, fastest first."""
    if not extension.BUILT:
        raise UnavailableError(
            "the C code, which is several times quicker, is not built; "
            f"reinstall livecvd while online{_FIRST}"
        )
    return extension.kernels.instruction_sets()


def _plain(areas: Areas) -> tuple[tuple[NDArray[np.uint32] | None, int, int, int, int, int], ...]:
    return tuple((t.edges, t.size, *box) if t else (None, 0, *box) for box, t in areas)


class NativeKernels:
    def __init__(self, threads: int) -> None:
        usable = instruction_sets()
        name = os.environ.get("LIVECVD_SIMD", "").strip().lower() or usable[0]
        if name not in usable:
            raise OptionError(f"LIVECVD_SIMD cannot be {name!r} here; use {either(usable)}")
        self._how = name, threads
        self.detail = f"{name} code on {threads} thread{'s' * (threads > 1)}"

    def packed(
        self,
        areas: Areas,
        blue_first: bool,
        source: Bytes,
        target: Bytes,
        meanwhile: Meanwhile = None,
    ) -> None:
        extension.kernels.recolor_packed(
            *self._how, meanwhile, _plain(areas), blue_first, source, target
        )

    def yuv420(
        self,
        areas: Areas,
        decoder: Decoder,
        source: Sequence[Samples],
        target: Sequence[Bytes],
        meanwhile: Meanwhile = None,
    ) -> None:
        extension.kernels.recolor_yuv420(
            *self._how, meanwhile, _plain(areas), decoder, *map(without_gaps, source), *target
        )
