"""kernels/analysis, the inner loops of `auto`. Arrays are contiguous, and float32 unless typed."""

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Floats

def descend(
    matrices: Floats,
    constants: Floats,
    located: Floats,
    points: Floats,
    pairs: Floats,
    links: Floats,
    knots: tuple[int, ...],
    rules: Floats,
    roughness: Floats,
    schedule: Floats,
    state: Floats,
    avx2: bool,
    /,
) -> float:
    """As the NumPy form in `auto.descent`. Pass `avx2` only on a processor that has it."""

def recolor(
    matrices: Floats,
    located: Floats,
    knots: tuple[int, ...],
    field: Floats,
    srgb: Floats,
    avx2: bool,
    /,
) -> None:
    """As the NumPy form in `auto.field`, written to `srgb`."""

def view(
    matrices: Floats, inverses: Floats, linear_rgb: Floats, rows: Floats, avx2: bool, /
) -> None:
    """As the NumPy form in `auto.eye`, written to `rows`."""

def pair_goals(aims: Floats, colors: Floats, pairs: Floats, avx2: bool, /) -> None:
    """As the NumPy form in `auto.pairs`, written to `pairs` below the diagonal."""

def tally(codes: NDArray[np.uint8], layers: NDArray[np.uint8], sums: NDArray[np.intc], /) -> None:
    """As the NumPy form in `auto.census`, added to `sums`."""

def group(
    colors: Floats, weights: Floats, groups: int, owners: NDArray[np.intc], avx2: bool, /
) -> None:
    """As the NumPy form in `auto.palette`, written to `owners`."""
