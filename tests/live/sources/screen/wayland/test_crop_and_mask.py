import cv2
import numpy as np
import pytest

from livecvd.live.sources.screen.wayland import crop_and_mask
from livecvd.live.sources.screen.wayland.crop_and_mask import GRAY, gray_out_preview, inside_shadow

OUTLINE = (*crop_and_mask.OUTLINE_RGB[::-1], 255)
WALLPAPER, PREVIEW, OTHER = 200, 150, 250


def desktop(left=100, top=60, other=np.s_[:0]):
    """400 × 300, with a preview of 200 × 150 that may reach past the edge or lie under another."""
    pixels = np.full((600, 800, 4), WALLPAPER, np.uint8)
    place = pixels[150 + top :, 200 + left :][:150, :200]
    place[:] = OUTLINE
    place[4:-4, 4:-4] = PREVIEW
    pixels = pixels[150:450, 200:600].copy()
    pixels[other] = OTHER
    return pixels


@pytest.mark.parametrize(
    "scene",
    [
        {},
        {"left": 300, "top": 200},
        {"left": -50},
        {"other": np.s_[:120, 220:]},
        {"other": np.s_[150:, :180]},
        {"other": np.s_[:, 200:]},
        {"other": np.s_[110:150, :]},
    ],
)
def test_what_shows_of_the_preview_is_grayed_and_nothing_else(scene):
    pixels = desktop(**scene)
    expected = np.where(pixels[..., 0] < WALLPAPER, GRAY, pixels[..., 0])
    gray_out_preview(pixels)
    np.testing.assert_array_equal(pixels[..., 0], expected)


@pytest.mark.parametrize("scale", [0.75, 1.25, 2])
def test_the_preview_is_found_after_the_desktop_has_scaled_it(scale):
    pixels = cv2.resize(desktop(), None, fx=scale, fy=scale)
    gray_out_preview(pixels)
    assert not (pixels[..., 0] == PREVIEW).any()
    assert (pixels[..., 0] == GRAY).mean() == pytest.approx(1 / 4, abs=0.01)


@pytest.mark.parametrize("part", [np.random.default_rng(1).random((300, 400)) < 0.2, np.s_[50:250]])
def test_specks_or_an_area_of_the_outline_color_are_left_alone(part):
    pixels = np.zeros((300, 400, 4), np.uint8)
    pixels[part] = OUTLINE
    before = pixels.copy()
    gray_out_preview(pixels)
    np.testing.assert_array_equal(pixels, before)


@pytest.mark.parametrize(
    ("shadow", "window", "expected"),
    [(57, 255, (14, 12, 72, 58)), (0, 220, (14, 12, 72, 58)), (0, 0, (0, 0, 100, 90))],
)
def test_a_shadow_is_cut_off_where_the_picture_tells_of_it(shadow, window, expected):
    pixels = np.full((90, 100, 4), shadow, np.uint8)
    pixels[12:70, 14:86, 3] = window
    assert inside_shadow(pixels) == expected
