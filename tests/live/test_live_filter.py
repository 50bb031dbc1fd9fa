from unittest import mock

import numpy as np

import livecvd
from livecvd.engine.filter import Engine
from livecvd.frames.formats import PackedFrame
from livecvd.live.live_filter import LiveFilter, Look
from livecvd.live.sources.contract import Shot
from livecvd.options import Options
from livecvd.showcase.demo_scene import DemoScene
from tests.support import difference

OPTIONS = Options(method="fujita")
LOOK = Look(OPTIONS)
CHART, TREE = (PackedFrame(DemoScene("deutan")(time)[::4, ::4]) for time in (0, 5))


def test_an_unchanged_picture_settles_and_then_costs_nothing():
    live, reference = LiveFilter(OPTIONS), livecvd.Filter("deutan", method="fujita")
    partly = PackedFrame(np.hstack([CHART.pixels[:, :100], TREE.pixels[:, 100:]]))
    for tick, frame in enumerate([CHART] + [partly] * 100):
        result, expected = live(Shot(frame, tick / 10), LOOK), reference(frame.pixels, tick / 10)
    # Resting early leaves 0.25% of the change unmade, which is at most a rounding.
    assert np.abs(result.pixels.astype(int) - expected).max() <= 1
    with mock.patch.object(Engine, "table") as table:
        assert live(Shot(partly, 11), LOOK) is result
    table.assert_not_called()


def test_colors_do_not_jump_after_a_long_rest():
    live = LiveFilter(OPTIONS)
    for tick in range(1800):
        before = live(Shot(CHART, tick / 30), LOOK)
    entering = PackedFrame(np.hstack([CHART.pixels[:, :100], TREE.pixels[:, 100:]]))
    after = live(Shot(entering, 60), LOOK)
    assert difference(before.pixels[:, :100], after.pixels[:, :100]).max() <= 2.5  # steadiness


def test_a_new_take_starts_afresh():
    live = LiveFilter(OPTIONS)
    live(Shot(CHART, 0, take=1), LOOK)
    live(Shot(TREE, 0.01, take=1), LOOK)  # a cut, after which another would be put off
    result = live(Shot(CHART, 0.02, take=2), LOOK)
    assert (result.pixels == livecvd.recolor(CHART.pixels, "deutan", method="fujita")).all()
