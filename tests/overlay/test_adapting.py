import math
from dataclasses import replace

import numpy as np
import pytest

from livecvd.engine.filter import Engine
from livecvd.frames.areas import Box, Outline
from livecvd.frames.formats import PackedFrame
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Change
from livecvd.options import Options
from livecvd.overlay.adapting import Adaptation
from livecvd.overlay.plan import State

WHOLE = Area(0, 0, 80, 60)


def page(*colors):
    pixels = np.full((60, 80, 4), 255, np.uint8)
    for index, color in enumerate(colors):
        pixels[10:50, 10 + 30 * index : 40 + 30 * index, 2::-1] = color
    return PackedFrame(pixels, "bgra")


CONFUSED = page((190, 90, 60), (110, 135, 55))


def until_rest(adaptation, frame, part=WHOLE, windows=()):
    """Whether each step gave new tables, and when it was due."""
    adaptation.see(Change(frame, part, windows))
    steps = []
    while (due := max(adaptation.due, 0)) < math.inf:
        before = adaptation.tables
        adaptation.step(due)
        steps.append((adaptation.tables is not before, due))
        assert len(steps) < 300, "it never rests"
    return steps


def shown(adaptation, part=WHOLE.box):
    return adaptation.recolor(CONFUSED, part).rgb.astype(int)


def test_it_comes_to_rest_on_the_colors_that_the_new_picture_calls_for():
    options = Options(smoothing=0.2)
    adaptation = Adaptation(State(options))
    until_rest(adaptation, page())
    until_rest(adaptation, CONFUSED)
    wanted = Engine(options).process(CONFUSED, 0).rgb.astype(int)
    assert np.abs(wanted - CONFUSED.rgb).max() > 20
    assert np.abs(shown(adaptation) - wanted).max() <= 2


@pytest.mark.parametrize(("part", "interval"), [(Area(5, 5, 1, 8), 0.5), (WHOLE, 1 / 15)])
def test_a_caret_is_followed_slowly_and_a_page_quickly_and_neither_repaints_all(part, interval):
    adaptation = Adaptation(State(Options(method="daltonize")))
    until_rest(adaptation, CONFUSED)
    repaints, times = zip(*until_rest(adaptation, CONFUSED, part), strict=True)
    assert not any(repaints)
    assert times[1] - times[0] == pytest.approx(interval)


def test_a_part_comes_out_as_in_the_whole_and_new_options_act_at_once():
    options, ours = Options(method="daltonize"), Outline(Box(40, 0, 80, 60), 1, untouched=True)
    adaptation, part = Adaptation(State(options)), Box(33, 5, 47, 20)
    adaptation.see(Change(CONFUSED, WHOLE, (ours,)))
    whole = shown(adaptation)
    assert (whole != CONFUSED.rgb).any(axis=(0, 2)).nonzero()[0].tolist() == list(range(10, 40))
    np.testing.assert_array_equal(shown(adaptation, part), whole[part.slices])
    adaptation.configure(State(replace(options, strength=0)))
    np.testing.assert_array_equal(shown(adaptation), CONFUSED.rgb)


def test_held_colors_outlast_a_new_page_and_a_toggle_and_then_adapt_again():
    state = State(Options(smoothing=0.2))
    until_rest(adaptation := Adaptation(state), CONFUSED)
    held = shown(adaptation)
    adaptation.configure(replace(state, held=True))
    adaptation.forget()
    assert until_rest(adaptation, page()) == []
    np.testing.assert_array_equal(shown(adaptation), held)
    adaptation.configure(state)
    until_rest(adaptation, page())
    assert np.abs(shown(adaptation) - held).max() > 10


def test_a_title_bar_that_changes_with_the_focus_leaves_its_windows_colors():
    windows = (Outline(WHOLE.box, 1, rim=(0, 10, 0, 0)),)
    adaptation, results = Adaptation(State(Options(smoothing=0.2))), []
    for bar in ((40, 110, 220), (150, 150, 150)):
        pixels = CONFUSED.pixels.copy()
        pixels[:10, :, 2::-1] = bar
        until_rest(adaptation, PackedFrame(pixels, "bgra"), windows=windows)
        results.append(shown(adaptation))
    assert np.abs(results[0] - CONFUSED.rgb).max() > 20
    assert np.abs(results[0] - results[1]).max() <= 1
