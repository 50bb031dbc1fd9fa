"""The extension that is built from kernels/. Its functions refuse arrays that do not fit."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]
_Indices = NDArray[np.intp]
# From back to front: a table's edges and size, and a left, top, right and bottom.
_Areas = tuple[tuple[NDArray[np.uint32] | None, int, int, int, int, int], ...]

def instruction_sets() -> tuple[str, ...]:
    """Those that this processor has, fastest first. The last is "portable"."""

def encode_table(
    srgb: NDArray[np.float32],
    size: int,
    encoder: tuple[tuple[int, ...], ...],
    nodes: NDArray[np.uint32],
    /,
) -> None:
    """Fill a `PackedTable`'s nodes. Both arrays are contiguous."""

def compose_table(
    positions: NDArray[np.int16],
    size: int,
    second_edges: NDArray[np.uint32],
    second_size: int,
    nodes: NDArray[np.uint32],
    /,
) -> None:
    """Fill size³ nodes with what the second table has at these positions, 3 × size³."""

def join_table(nodes: NDArray[np.uint32], size: int, edges: NDArray[np.uint32], /) -> None:
    """Fill a `PackedTable`'s edges."""

def lab_table(
    srgb: NDArray[np.float32],
    count: int,
    to_relative_xyz: NDArray[np.float32],
    old: NDArray[np.float32],
    lab: NDArray[np.float32],
    /,
) -> float:
    """Fill `lab`, 3 × count, and give the square of its largest distance from `old`."""

def recolor_packed(
    instruction_set: str,
    threads: int,
    meanwhile: Callable[[], None] | None,
    areas: _Areas,
    blue_first: bool,
    source: _Bytes,
    target: _Bytes,
    /,
) -> None:
    """The source may have any strides; the target has no gaps within a row.

    This thread calls `meanwhile` once the others have started, and then joins them.
    """

def recolor_yuv420(
    instruction_set: str,
    threads: int,
    meanwhile: Callable[[], None] | None,
    areas: _Areas,
    decoder: tuple[int, ...],
    /,
    *source_then_target: NDArray[np.uint8 | np.uint16],
) -> None:
    """Three planes of 8 or 10 bits, then three of 8 or one array of BGRA. No row has gaps.

    From 8-bit planes to planes, an area with no edges is left as it is.
    """

def take_packed(rgb: _Bytes, rows: _Indices, columns: _Indices, codes: _Bytes, /) -> None:
    """Fill `codes`, 3 × n. The pixels may have any strides; the other arrays are contiguous."""

def take_yuv420(
    y: _Bytes,
    u: _Bytes,
    v: _Bytes,
    gains: tuple[int, ...],
    rows: _Indices,
    columns: _Indices,
    codes: _Bytes,
    /,
) -> None:
    """Likewise."""

def take_deep(
    y: NDArray[np.uint16],
    u: NDArray[np.uint16],
    v: NDArray[np.uint16],
    edges: NDArray[np.uint32],
    size: int,
    decoder: tuple[int, ...],
    rows: _Indices,
    columns: _Indices,
    codes: _Bytes,
    /,
) -> None:
    """Likewise, through a table. No plane has gaps within a row."""

def forget_threads() -> None:
    """For the child of a fork, and nobody else."""
