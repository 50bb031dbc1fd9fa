import math

import numpy as np
import pytest

from livecvd.color.spaces import delta_e, srgb_to_lab
from livecvd.engine.smoothing import Average, Glide, SpeedLimit
from livecvd.frames import extension


@pytest.mark.parametrize("fps", [15, 60])
def test_a_steady_drift_is_followed_one_time_constant_behind(fps):
    average = Average(np.zeros(1))
    for n in range(1, 5 * fps + 1):
        average.add(np.array([n / fps]), 1 / fps, 0.5)
    assert average.value == pytest.approx(5 - 0.5, abs=1e-3)


@pytest.mark.parametrize(
    ("elapsed", "time_constant", "expected"), [(0, 0.5, 0), (1, 5e-324, 1), (1e9, 0.5, 1)]
)
def test_extreme_times(elapsed, time_constant, expected):
    average = Average(np.zeros(1))
    average.add(np.ones(1), elapsed, time_constant)
    assert average.value == pytest.approx(expected, abs=1e-6)


def test_a_far_target_is_neared_at_the_top_speed_and_then_reached():
    black, target = np.zeros((3, 1), np.float32), np.array([[1], [0.2], [0]], np.float32)
    limit, track = SpeedLimit(black), [black]
    for _ in range(150):
        limit.approach(target, 1 / 30)
        track.append(limit.srgb)
    lab = srgb_to_lab(np.hstack(track))
    assert math.isclose(delta_e(lab[:, 1:], lab[:, :-1]).max(), 45 / 30, rel_tol=0.15)
    assert limit.srgb is target


def test_a_glide_is_even_and_ends_on_its_goal():
    glide, goal, track = Glide(np.zeros(1)), np.array([6.0]), []
    glide.head_for(goal, 0.1)
    for _ in range(4):
        glide.advance(1 / 30)
        track.append(glide.srgb[0])
    assert track == pytest.approx([2, 4, 6, 6])
    assert glide.srgb is goal


@pytest.mark.parametrize("built", [extension.BUILT, False])
def test_the_speed_limit_goes_by_the_color_that_has_farthest_to_go(monkeypatch, built):
    """In 0.1 s, a gap of g ΔE closes by g − g / (1 + 0.1 g) + 0.05. At 0.0503 that is all."""
    monkeypatch.setattr(extension, "BUILT", built)
    start = np.random.default_rng(0).random((3, 1001), np.float32) ** 3
    for node in range(0, 1001, 20):
        push = np.zeros_like(start)
        push[node % 3, node] = 1e-3
        push /= delta_e(srgb_to_lab(start.astype(float) + push), srgb_to_lab(start))[node]
        for gap, arrives in (0.049, True), (0.052, False):
            limit, target = SpeedLimit(start), start + gap * push
            limit.approach(target, 0.1)
            assert (limit.srgb is target) == arrives
