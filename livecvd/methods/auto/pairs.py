"""Goals between each two colors of a palette: separation, merging and cohesion.

Distances are in uniform coordinates, and so near CIEDE2000.
"""

from typing import NamedTuple

import numpy as np

from livecvd.color.spaces import Floats, Planes
from livecvd.methods.auto import native


class Aims(NamedTuple):
    """As in kernels/analysis/pairs.h. A pair is *lost* by the share of its distance not seen."""

    noise: float  # a pair this near is never lost
    clear: float  # and one this far apart can be wholly so
    share: float  # separation: the share of normal vision's distance that is wanted
    boost: float  # and the distance added for a pair that is wholly lost
    cap: float  # the most that is wanted
    cap_if_lost: float  # and what is added to that
    pale_gain: float  # merging: a lost pair should end this much farther apart than it truly is
    least: float  # but need not pass this
    alike: float  # cohesion: holds for pairs that are nearer than this to normal vision
    merging: float  # its weight, beside 1 for separation


def pair_goals(
    aims: Aims, normal: Planes, viewed: Planes, weights: Floats, marks: Floats
) -> Floats:
    """See `Goals.pairs`. `marks` are further weights, for merging alone."""
    count = len(weights)
    if native.BUILT:
        pairs = np.zeros((5, count, count), np.float32)
        colors = np.vstack([normal, viewed, weights, marks], dtype=np.float32)
        native.analysis.pair_goals(np.array(aims, np.float32), colors, pairs, native.AVX2)
        return pairs
    full, was = distances(normal), distances(viewed)
    clearness = ((full - aims.noise) / (aims.clear - aims.noise)).clip(0, 1)
    lost = np.maximum(full - was, 0) / (full + 1) * clearness
    wanted = np.minimum(aims.share * full + aims.boost * lost, aims.cap + aims.cap_if_lost * lost)
    least = np.minimum(full * (1 + aims.pale_gain * np.minimum(3 * lost, 1)), aims.least)
    most = np.max([wanted, least, 1.1 * was], axis=0) + 1 + 4 * np.maximum(full - aims.alike, 0)
    separation = 2 * np.outer(weights, weights)
    merging = aims.merging * (separation + 2 * np.outer(marks, marks))
    return np.tril([wanted, least, most, separation, merging], -1).astype(np.float32)


def distances(colors: Planes) -> Floats:
    squares = np.square(colors).sum(axis=0)
    return np.sqrt(np.abs(squares + squares[:, None] - 2 * colors.T @ colors))
