"""Lowers a field's cost and roughness by Adam (Kingma and Ba, 2015), within the field's bounds."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from livecvd.color.spaces import Floats
from livecvd.methods.auto import native
from livecvd.methods.auto.cost import CONSTANTS, reference_cost
from livecvd.methods.auto.eye import Eye
from livecvd.methods.auto.field import ROUGHNESS, SHAPE, SUMS, rules
from livecvd.methods.auto.goals import Goals

_FORGETTING = 0.2  # 1 − β₁ and 1 − β₂ alike, as in kernels/analysis/descend.c
_EPSILON = 2e-3
_FIRST_RATE = 10  # a step's size in ΔE
_LAST_SHARE = 0.03  # how much of that the last one has
_HEAT = 0.4  # the share of the steps that every start takes; only the best goes on
_ROUGHNESS = np.concatenate(ROUGHNESS, None)


def fit(goals: Goals, eye: Eye, starts: Sequence[Floats], steps: int) -> tuple[Floats, float]:
    """The best slopes found, and their cost."""
    schedule, states = _schedule(steps), [_state(start) for start in starts]
    heat = round(_HEAT * steps)
    costs = [descend(goals, eye, schedule[:heat], state) for state in states]
    best = states[costs.index(min(costs))]
    return best[0], descend(goals, eye, schedule[heat:], best)


def cost_of(goals: Goals, eye: Eye, slopes: Floats) -> float:
    return descend(goals, eye, _schedule(1), _state(slopes))


def descend(goals: Goals, eye: Eye, schedule: Floats, state: Floats) -> float:
    """Takes the steps in `state`, and gives the cost before the last."""
    bounds = rules(eye.deficiency, goals.lightens)
    if not native.BUILT:
        return _in_numpy(goals, eye, bounds, schedule, state)
    wishes = eye.matrices, CONSTANTS, goals.located, goals.points, goals.pairs, goals.links
    return native.analysis.descend(*wishes, SHAPE, bounds, _ROUGHNESS, schedule, state, native.AVX2)


def _state(slopes: Floats) -> Floats:
    """The slopes, and Adam's two averages."""
    state = np.zeros((3, *slopes.shape), np.float32)
    state[0] = slopes
    return state


@cache
def _schedule(steps: int) -> Floats:
    """Each step's rate and ε, with Adam's correction for starting at 0 worked in."""
    step = np.arange(1, steps + 1)
    spread = np.sqrt(1 - (1 - _FORGETTING) ** step)
    rates = _FIRST_RATE * (1 - (1 - _LAST_SHARE) * step / steps) / (1 - (1 - _FORGETTING) ** step)
    return np.stack([rates * spread, _EPSILON * spread], axis=1, dtype=np.float32)


def _in_numpy(goals: Goals, eye: Eye, bounds: Floats, schedule: Floats, state: Floats) -> float:
    cost, total = reference_cost(goals, eye), 0.0
    (slopes, mean, square), (low, high, pace, stiffness) = state, bounds
    for rate, epsilon in schedule:
        field = slopes @ SUMS
        total, gradient = cost(field)
        bending = stiffness * _bent(field)
        total += float(np.vdot(bending, field)) / 2
        gradient = (gradient + bending) @ SUMS.T
        mean += _FORGETTING * (gradient - mean)
        square += _FORGETTING * (gradient * gradient - square)
        np.clip(slopes - rate * pace * mean / (np.sqrt(square) + epsilon), low, high, out=slopes)
    return total


def _bent(field: Floats) -> Floats:
    """The gradient of roughness: each axis's matrix, applied along that axis."""
    bent, inner = np.zeros_like(field), field.size
    for matrix in ROUGHNESS:
        inner //= len(matrix)
        bent += (matrix @ field.reshape(-1, len(matrix), inner)).reshape(field.shape)
    return bent
