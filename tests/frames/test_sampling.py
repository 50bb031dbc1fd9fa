import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecvd.frames.areas import Box, Region
from livecvd.frames.formats import PackedFrame
from livecvd.frames.sampling import Sample, near_pair_places

sides = st.integers(1, 3000)


@given(sides, sides, st.integers(1, 40))
def test_near_pairs_are_near_and_inside(height, width, radius):
    for places, size in zip(
        near_pair_places(Region(Box(0, 0, width, height)), 500, radius),
        (height, width),
        strict=True,
    ):
        assert places.min() >= 0
        assert places.max() < size
        assert np.abs(places[:500] - places[500:]).max() <= radius


def test_pixels_stand_for_the_areas_that_they_cover():
    image = np.zeros((300, 400, 3), np.uint8)
    image[:150, :200, 0] = image[:, ::2, 1] = image[::3, :, 2] = 255
    means = Sample(PackedFrame(image)).pixels(2000).srgb.mean(axis=1)
    assert means == pytest.approx([1 / 4, 1 / 2, 1 / 3], abs=0.02)


def test_the_census_meets_a_12_pixel_dot_anywhere_in_1080p():
    image = np.zeros((1080, 1920, 3), np.uint8)
    disk = np.hypot(*np.mgrid[-5.5:6, -5.5:6]) <= 6
    rng = np.random.default_rng(0)
    for n in range(1, 256):
        top, left = n // 16 * 66 + rng.integers(50), n % 16 * 120 + rng.integers(100)
        image[top : top + 12, left : left + 12][disk] = n
    assert len(np.unique(Sample(PackedFrame(image)).census[0])) == 256


@pytest.mark.parametrize("axis", [0, 1], ids=["level", "upright"])
def test_the_census_meets_a_2_pixel_line_anywhere_in_1080p(axis):
    line = np.indices((1080, 1920))[axis] // 2
    image = np.dstack([line // 256, line % 256, line * 0]).astype(np.uint8)
    high, low, _ = Sample(PackedFrame(image)).census.astype(int)
    assert len(np.unique(high * 256 + low)) == line.max() + 1
