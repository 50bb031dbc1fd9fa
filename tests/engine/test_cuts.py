import numpy as np

from livecvd.engine.cuts import CutDetector
from livecvd.frames.areas import Box, Region
from livecvd.frames.formats import PackedFrame
from tests.scenes import GARDEN, HARBOR, landscape, noisy


def cuts(frames, covers=()):
    detector, region = CutDetector(), Region(Box(0, 0, 240, 135), covers)
    return [n for n, frame in enumerate(frames) if detector(PackedFrame(frame), region, 1 / 30)]


def test_a_cut_in_what_covers_a_region_is_none_for_the_region():
    before, after = landscape(GARDEN), landscape(GARDEN)
    after[:, :200] = landscape(HARBOR)[:, :200]
    assert cuts([before, after]) == [1]
    assert cuts([before, after], (Box(0, 0, 200, 135),)) == []


def test_a_cut_is_found_at_its_first_frame():
    assert cuts([landscape(GARDEN)] * 3 + [landscape(HARBOR)] * 3) == [3]


def test_a_cut_soon_after_another_is_put_off_but_not_forgotten():
    garden, harbor = landscape(GARDEN), landscape(HARBOR)
    assert cuts([garden] + [harbor] * 2 + [garden] * 20) == [1, 12]


def test_a_fast_and_noisy_pan_is_no_cut():
    strip, rng = landscape(GARDEN, width=700), np.random.default_rng(0)
    assert cuts(noisy(strip[:, 16 * n :][:, :240], rng, sigma=6) for n in range(25)) == []
