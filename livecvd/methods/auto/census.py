"""Counts a region's colors: cheaply, since a video is counted at every round and seldom fitted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Floats
from livecvd.frames.areas import Region
from livecvd.frames.codes import gap
from livecvd.frames.formats import Bytes, Indices
from livecvd.frames.sampling import Places, Sample, lattice, spread, whole_columns
from livecvd.methods.auto import native

SIDE = 16
CELLS = SIDE**3  # of the RGB cube
# The layers that a point is counted in: a picture, or what is drawn on a page.
PICTURE, DRAWN = range(2)

_PROBES, _COLUMNS = 1024, 16
_PAGE_SHARE = 2 / 3
_LEAST_REPEATS = 0.01  # of probes far apart; a color that covers a tenth of the region gives this
# Pixels for each point. On a page no 8-pixel dot fits between points, up to 4K; a picture has a
# fixed number of points, which at 1080p meet any 12-pixel dot.
_PAGE_STRIDE, _MOST_ON_PAGE, _MOST_IN_PICTURE = 37, 230_000, 28_000
_FEWEST_ON_PAGE, _FEWEST_IN_PICTURE = 24_000, 9_000


@dataclass(frozen=True, eq=False)
class Census:
    region: Region
    has_page: bool
    stride: int
    places: Places
    codes: Bytes  # 3 × points
    layers: Bytes  # of each point
    sums: NDArray[np.intc]  # as from `tally`
    is_page: bool  # whether most of it is drawn; a film may have flat parts too
    columns: Bytes | None  # of a page, to tell scrolling by: 3 × columns × height

    @cached_property
    def roots(self) -> Floats:
        """Layers × cells: the square root of each one's points."""
        roots: Floats = np.sqrt(self.sums[:, 0].astype(np.float32)).reshape(-1, CELLS)
        return roots

    @cached_property
    def darkest(self) -> Bytes:
        """Each point's lowest channel."""
        return np.asarray(self.codes.min(axis=0))

    @cached_property
    def chroma(self) -> Bytes:
        """Code values between each point's highest and lowest channel."""
        return np.asarray(self.codes.max(axis=0) - self.darkest)


def take_census(sample: Sample, last: Census | None = None) -> Census:
    """The `last` one of the same scene lends its places, and is given back if nothing changed."""
    region, size = sample.region, sample.region.size
    probes = sample.codes(spread(region, _PROBES))
    has_page = bool(_equal(probes, 1).mean() > _LEAST_REPEATS)
    fewest = _FEWEST_ON_PAGE if has_page else _FEWEST_IN_PICTURE
    most = _MOST_ON_PAGE if has_page else _MOST_IN_PICTURE
    stride = max(min(size // fewest, _PAGE_STRIDE), size // most, 1)
    same = last is not None and (last.region, last.stride) == (region, stride)
    places = last.places if last and same else lattice(region, stride)
    codes = sample.codes(places)
    if last and same and np.array_equal(codes, last.codes):
        return last
    layers = _on_page(codes) if has_page else np.zeros(codes.shape[1], np.uint8)
    is_page = bool(np.count_nonzero(layers) > _PAGE_SHARE * len(layers))
    strips = sample.codes(whole_columns(region.box, _COLUMNS)) if is_page else None
    strips = None if strips is None else strips.reshape(3, _COLUMNS, -1)
    sums = tally(codes, layers, 2)
    return Census(region, has_page, stride, places, codes, layers, sums, is_page, strips)


def _equal(codes: Bytes, apart: int) -> NDArray[np.bool_]:
    red, green, blue = codes[:, apart:] == codes[:, :-apart]
    equal: NDArray[np.bool_] = red & green & blue
    return equal


def _on_page(codes: Bytes) -> Bytes:
    """Whether each point has the very color of one nearby, or lies between two that have.

    Points are many pixels apart, so in a photograph they are hardly ever equal.
    """
    repeats = np.zeros(codes.shape[1] + 4, bool)
    inner = repeats[2:-2]
    for apart in 1, 2:
        equal = _equal(codes, apart)
        inner[apart:] |= equal
        inner[:-apart] |= equal
    between = (repeats[:-4] | repeats[1:-3]) & (repeats[3:-1] | repeats[4:])
    return (inner | between).view(np.uint8)


def steps(codes: Bytes, others: Bytes) -> Bytes:
    """The greatest difference in any channel."""
    return np.asarray(gap(codes, others).max(axis=0))


def cells_of(codes: Bytes) -> Indices:
    red, green, blue = codes.astype(np.intp) >> 4
    return np.asarray(red << 8 | green << 4 | blue)


def tally(codes: Bytes, layers: Bytes, count: int) -> NDArray[np.intc]:
    """For each cell of each of `count` layers: its points, and their red, green and blue."""
    if native.BUILT:
        sums = np.zeros((count * CELLS, 4), np.intc)
        native.analysis.tally(codes, layers, sums)
        return sums
    cells = CELLS * layers.astype(np.intp) + cells_of(codes)
    parts = [np.bincount(cells, part, count * CELLS) for part in (None, *codes)]
    return np.stack(parts, axis=1).astype(np.intc)
