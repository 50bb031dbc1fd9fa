"""What docs/auto.md promises of colors that the fit never met, of marks, and of plates."""

from functools import cache

import numpy as np
import pytest

import livecvd
from livecvd import metrics
from livecvd.assist import plates
from livecvd.color.deficiencies import DEFICIENCIES
from livecvd.color.difference import ciede2000
from livecvd.color.spaces import length
from livecvd.engine.filter import Engine
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options
from tests.methods.auto.test_promises import SCENES, SKIN, red_green_viewers, seen
from tests.pages import BLUES, YELLOWS, chart, colors, status_list, text_page
from tests.scenes import GARDEN, HARBOR, landscape
from tests.screens import composed
from tests.support import lab, pictures

PALE_GREENS = colors("d1e7dd e6ffec c6efce 90ee90 b7e1cd a8d5a2")


@cache
def tables(deficiency, severity):
    """Of scenes that pull hard, each in its own way."""
    bands = text_page((255,) * 3, colors("24292f d62728 2ca02c"), colors("ffc7ce c6efce"))[0]
    lines = chart(colors("e41a1c 4daf4a 984ea3 377eb8 a65628 999933"), (24,) * 3, (640, 360))[0]
    olives = landscape(colors("9acd32 c8781e 808000 d2b48c 6b8e23 cd5c5c"))
    options = Options(deficiency, severity=severity)
    return [Engine(options).table(PackedFrame(s), 0) for s in (*SCENES, bands, lines, olives)]


def results(probes, deficiency, severity=1):
    """Tables × probes × 3."""
    backend, frame = Engine(Options()).backend, PackedFrame(np.array([probes], np.uint8))
    return np.vstack([backend.apply(each, frame).pixels for each in tables(deficiency, severity)])


@red_green_viewers
def test_a_clear_blue_or_yellow_keeps_half(deficiency, severity):
    probes = BLUES + YELLOWS
    for result in results(probes, deficiency, severity):
        was, now = (seen(each, deficiency, severity)[2] for each in (probes, result))
        assert (now / was).min() >= 0.5


@pytest.mark.parametrize("deficiency", DEFICIENCIES)
def test_a_face_turns_neither_gray_nor_green(deficiency):
    tones = [tone for tone in SKIN if length(lab(tone)[1:]) > 12]  # the others are all but gray
    before, after = lab([tones]), lab(results(tones, deficiency))
    assert (length(after[1:]) > 0.45 * length(before[1:])).all()
    assert after[1].min() > -5  # a*


@red_green_viewers
def test_a_pale_green_does_not_turn_neon(deficiency, severity):
    before, after = lab([PALE_GREENS]), lab(results(PALE_GREENS, deficiency, severity))
    gained, cyan = length(after[1:]) - length(before[1:]), after[2] < -10
    assert gained.max() < 20
    assert (length(after[1:])[cyan] < 40).all()  # pure cyan has 50


@red_green_viewers
@pytest.mark.parametrize("page", [255, 24])
def test_a_red_and_a_green_dot_of_8_pixels_come_apart(deficiency, severity, page):
    inks = colors("dc3545 408c32")
    for seed in range(3):
        image = status_list(inks, page, (1920, 1080), seed)
        result = livecvd.recolor(image, deficiency, severity=severity)
        colorful = image[..., 0] != image[..., 1]
        dots = [result[colorful][image[colorful][:, 0] == ink[0]][0] for ink in inks]
        assert ciede2000(*seen(dots, deficiency, severity).T) >= 15


@red_green_viewers
def test_in_one_table_a_chart_comes_before_a_photograph(deficiency, severity):
    drawing, where = chart(colors("1f77b4 ff7f0e 2ca02c d62728 9467bd"), (255,) * 3, (640, 360))
    photograph = landscape(GARDEN + HARBOR, 400, 600)
    screen, _ = composed(255, (drawing, 0, 0), (photograph, 660, 100), size=(1280, 720))
    result = livecvd.recolor(screen, deficiency, severity=severity, areas=False)
    case = drawing[where], result[where]
    assert metrics.confused_swatches(*case, deficiency, severity=severity) == 0


@red_green_viewers
@pytest.mark.parametrize("middle", [(190, 160, 90), (200, 170, 120), (150, 140, 130)], ids=str)
def test_a_drawn_plate_stands_out_as_to_normal_vision(deficiency, severity, middle):
    image = plates.number_plate("38", plates.confused_pair(middle, deficiency, share=0.4)).image
    result = livecvd.recolor(image, deficiency, severity=severity)
    assert metrics.plate_legibility(image, result, deficiency, severity=severity) >= 0.8


@red_green_viewers
def test_a_vivid_real_plate_becomes_readable(corpus, deficiency, severity):
    for image in pictures(corpus / "hard-plates"):
        result = livecvd.recolor(image, deficiency, severity=severity)
        assert metrics.plate_legibility(image, result, deficiency, severity=severity) >= 0.6
