import numpy as np
import pytest

from livecvd import color_name
from livecvd.assist.probe import Probe, Reading, patch_color
from livecvd.frames.formats import PackedFrame


def frame(rgb, noise=0.0, rng=None):
    pixels = np.full((40, 40, 3), rgb, float)
    if noise:  # of each pixel, and of the whole frame, as when exposure hunts
        pixels += rng.normal(0, noise, pixels.shape) + rng.normal(0, noise / 6)
    return PackedFrame(pixels.clip(0, 255).round().astype(np.uint8))


def test_name_and_hex_of_any_layout_and_place():
    bgra = PackedFrame(np.full((1, 2, 4), (40, 90, 30, 255), np.uint8), "bgra")
    for x, y in ((0, 0), (-5, 9)):
        assert str(Probe().read(bgra, x, y, 0)) == "dark green #1E5A28"


@pytest.mark.parametrize("noise", [3, 8, 15])
def test_a_color_on_the_border_of_two_names_holds_still(noise):
    ramp = [(round(2.3 * k), round(1.3 * k), 20) for k in range(60, 111)]
    border = next(rgb for rgb in ramp if color_name(rgb).endswith("orange"))
    rng, probe = np.random.default_rng(0), Probe()
    frames = [frame(border, noise, rng) for _ in range(300)]
    assert len({color_name(patch_color(each, 20, 20)) for each in frames}) > 1
    readings = [probe.read(each, 20, 20, index / 30) for index, each in enumerate(frames)]
    assert len(set(readings[15:])) == 1
    assert np.abs(np.subtract(readings[-1].rgb, border)).max() < noise


def test_a_new_object_is_named_at_once():
    rng, probe = np.random.default_rng(0), Probe()
    for index in range(30):
        probe.read(frame((200, 30, 30), 5, rng), 20, 20, index / 30)
    assert str(probe.read(frame((30, 140, 30), 5, rng), 20, 20, 1)).startswith("green")


def test_a_clean_picture_gives_its_exact_color():
    probe = Probe()
    probe.read(frame((100, 100, 100)), 20, 20, 0)
    assert probe.read(frame((101, 100, 100)), 21, 20, 0).rgb == (101, 100, 100)
    later = [probe.read(frame((103, 98, 100)), 21, 20, index / 30) for index in range(120)]
    assert later[-1].rgb == (103, 98, 100)


def test_texture_and_a_hot_pixel_are_averaged():
    checks = frame((200, 0, 0))
    checks.pixels[np.indices((40, 40)).sum(axis=0) % 2 == 1] = 100, 0, 0
    assert patch_color(checks, 20, 20) == pytest.approx([152, 0, 0])  # 13 and 12 of 25 pixels
    hot = frame((50, 50, 50))
    hot.pixels[20, 20] = 250, 50, 50
    assert patch_color(hot, 20, 20) == pytest.approx([58, 50, 50])


def test_a_thin_line_is_not_mixed_with_its_page():
    chart = frame((255, 255, 255))
    chart.pixels[19:21] = np.array([(235, 150, 150), (214, 39, 40)])[:, None]
    for y in (19, 20):
        assert patch_color(chart, 20, y) == pytest.approx([214, 39, 40])


def test_a_thin_wire_is_not_mixed_with_a_grainy_table():
    table = frame((180, 130, 70), 20, np.random.default_rng(0))
    table.pixels[19:22] = 30, 110, 60
    assert patch_color(table, 20, 20) == pytest.approx([30, 110, 60])


def test_zooming_in_shrinks_the_patch_to_one_pixel():
    hot = frame((50, 50, 50))
    hot.pixels[20, 20] = 230, 50, 50
    probe = Probe()
    reds = [probe.read(hot, 20, 20, 0, zoom).rgb[0] for zoom in (0.5, 1, 2, 4, 64)]
    assert reds == [57, 57, 70, 230, 230]  # 180 more, over 25, 9 and 1 pixels


def test_both_names_are_read_where_people_disagree():
    assert str(Reading((0, 150, 120))) == "green #009678"
    reading = Reading((255, 69, 0))
    assert (reading.name, reading.also) == ("reddish orange", "red")


def test_the_page_beside_a_line_is_not_mixed_with_it():
    pixels = np.full((60, 60, 3), 255, np.uint8)
    pixels[30:32] = 44, 160, 44
    assert str(Probe().read(PackedFrame(pixels), 30, 32, 0)) == "white #FFFFFF"
