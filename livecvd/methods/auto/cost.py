"""How badly a field meets a frame's goals, and the gradient of that.

The terms have the names that docs/auto.md gives them, and most cost only while a goal is missed.
Roughness is added in `descent`. The reference here and kernels/analysis/cost.c take the same
steps. `by_x` is the derivative of the cost by x.
"""

from collections.abc import Callable

import numpy as np

from livecvd.color.spaces import (
    LAB_KNEE,
    RELATIVE_XYZ_FROM_LINEAR_RGB,
    Floats,
    Planes,
    compress,
    expand,
    transform,
)
from livecvd.methods.auto.eye import (
    A_STRETCH,
    BLUE_SHEAR,
    CHROMA_EASE,
    LIGHTNESS_EASE,
    Eye,
    uniform,
)
from livecvd.methods.auto.field import CHANNELS, LATTICE, limited, read
from livecvd.methods.auto.goals import Goals

Cost = Callable[[Floats], tuple[float, Floats]]

_FAR = 40  # change: the shift that costs twice as much a unit as a small one
_RELUCTANCE = 2  # change: the weight of lightness's square, since people name colors by it
_VISIBLE = 4  # known: the shift that is free
_COHESION = 2.4  # its weight, beside 1 for separation
CONSTANTS = np.array([_FAR, _RELUCTANCE, _VISIBLE, _COHESION], np.float32)  # as C's `Constants`
_LAB_FROM_F = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]])


def reference_cost(goals: Goals, eye: Eye) -> Cost:
    stencil, viewer, opponent = LATTICE.stencil(goals.located[:3]), eye.viewer, goals.located[3:6]
    change, known, gamut, darkest, lightest, contrast, steadiness = goals.points[:7]
    count, linked = goals.pairs.shape[1], opponent.shape[1] - 2 * goals.links.shape[1]
    side = viewer.side.astype(np.float32)[:, None]
    reluctance = np.array([[_RELUCTANCE], [1], [1]], np.float32)

    def cost(field: Floats) -> tuple[float, Floats]:
        unlimited = read(field, stencil).astype(np.float32)
        shift = limited(unlimited, goals.located)
        f_cones = transform(eye.to_f, opponent + shift) + 4 / 29
        rgb = transform(eye.to_rgb, expand(f_cones))
        shown = rgb.clip(0, 1)
        seen = viewer.linear_rgb(shown)
        f = compress(transform(RELATIVE_XYZ_FROM_LINEAR_RGB, seen.clip(0, 1)))
        lab = transform(_LAB_FROM_F, f)
        lab[0] -= 16
        places = uniform(lab)

        size = np.sqrt((reluctance * shift * shift).sum(axis=0) + 1)
        excess, outside = np.maximum(size - _VISIBLE, 0), rgb - shown
        stray = lab[0] - lab[0].clip(darkest, lightest)
        drift = shift - goals.points[7:]
        drifted = np.sqrt(np.square(drift).sum(axis=0) + 1)
        total = change @ (size - 1 + (size * size - 1) / _FAR) + known @ excess**2
        total += gamut @ np.square(outside).sum(axis=0) + contrast @ stray**2
        total += steadiness @ (drifted - 1)
        by_size = change * (1 + 2 / _FAR * size) + 2 * known * excess
        by_uniform, by_lightness = np.zeros_like(places), 2 * contrast * stray
        of_pairs, by_uniform[:, :count] = _pair_cost(places[:, :count], goals.pairs)
        of_links, by_gap, by_edge = _link_cost(places[:, linked:], lab[0, linked:], goals.links)
        by_uniform[:, linked:] = np.hstack([by_gap, -by_gap])
        by_lightness[linked:] += np.hstack([by_edge, -by_edge])

        # The chain rule, back through the first steps. A clipped channel passes nothing on.
        by_lab = _back_through_uniform(lab, by_uniform)
        by_lab[0] += by_lightness
        by_xyz = transform(_LAB_FROM_F.T, by_lab) / _expansion(f)
        by_seen = transform(RELATIVE_XYZ_FROM_LINEAR_RGB.T, by_xyz) * (seen == seen.clip(0, 1))
        by_beyond = transform(viewer.fold[None], by_seen) * (side.T @ shown < 0)
        by_shown = transform(viewer.matrix.T, by_seen) + side * by_beyond
        by_rgb = by_shown * (outside == 0) + 2 * gamut * outside
        by_shift = transform(eye.to_f.T, transform(eye.to_rgb.T, by_rgb) * _expansion(f_cones))
        by_shift += by_size / size * reluctance * shift + steadiness / drifted * drift
        by_shift *= by_shift * (unlimited - shift) >= 0  # a limited shift is drawn only back inside
        gradient = np.zeros((stencil.node_count, CHANNELS), np.float32)
        gradient.T[:3] = [stencil.spread(channel) for channel in by_shift]
        return float(total + of_pairs + of_links), gradient.reshape(field.shape)

    return cost


def _pair_cost(places: Planes, pairs: Floats) -> tuple[float, Planes]:
    """Separation, cohesion and merging. The last is a cube, so merged pairs come first."""
    wanted, least, most, weight, merging = pairs
    squares = np.square(places).sum(axis=0)
    apart = np.sqrt(np.abs(squares + squares[:, None] - 2 * places.T @ places) + 0.01)
    missing, lacking = np.maximum(wanted - apart, 0), np.maximum(least - apart, 0)
    excess = np.maximum(apart - most, 0)
    total = np.vdot(weight, missing**2 + _COHESION * excess**2) + np.vdot(merging, lacking**3)
    push = (2 * weight * (missing - _COHESION * excess) + 3 * merging * lacking**2) / apart
    push += push.T
    return float(total), places @ push - places * push.sum(axis=0)


def _link_cost(places: Planes, lightness: Floats, links: Floats) -> tuple[float, Planes, Floats]:
    """Detail and contrast, with the derivatives by the first ends' places and L*."""
    gap, edge = np.subtract(*np.split(places, 2, axis=1)), np.subtract(*np.split(lightness, 2))
    apart = np.sqrt(np.square(gap).sum(axis=0) + 0.01)
    short = np.maximum(links[::2] - np.array([apart, edge]), 0)
    to_keep, to_sharpen = pushes = links[1::2] * short
    return float(np.vdot(pushes, short)), -2 * to_keep / apart * gap, -2 * to_sharpen


def _back_through_uniform(lab: Planes, by_uniform: Planes) -> Planes:
    far, ab = LIGHTNESS_EASE * np.abs(lab[0] - 50), lab[1:]
    chroma = np.sqrt(np.square(ab).sum(axis=0) + 1e-4)
    ease = 1 / np.sqrt(1 + CHROMA_EASE * chroma)
    along_a = A_STRETCH * by_uniform[1]
    along = np.array([along_a, by_uniform[2] + BLUE_SHEAR * (lab[2] < 0) * along_a])
    inward = (along * ab).sum(axis=0) * ease * ease * (CHROMA_EASE / 2) / chroma
    by_lightness = by_uniform[0] * (1 + far / 2) / ((1 + far) * np.sqrt(1 + far))
    return np.vstack([by_lightness, ease * (along - inward * ab)])


def _expansion(f: Floats) -> Floats:
    """The slope of `expand`."""
    return 3 * np.square(np.maximum(f, LAB_KNEE))
