"""The NumPy form is checked against arithmetic, and the C form against the NumPy form."""

import numpy as np
import pytest

from livecvd.color.deficiencies import DEFICIENCIES
from livecvd.color.difference import ciede2000
from livecvd.color.simulation import confusion_axis
from livecvd.color.spaces import Colors, length
from livecvd.frames.formats import PackedFrame
from livecvd.frames.sampling import Sample
from livecvd.frames.table import grid
from livecvd.methods.auto import field, native
from livecvd.methods.auto.census import take_census
from livecvd.methods.auto.cost import CONSTANTS, reference_cost
from livecvd.methods.auto.descent import descend
from livecvd.methods.auto.eye import HIDDEN, LIGHTNESS, SEEN, Eye, uniform
from livecvd.methods.auto.goals import survey
from livecvd.methods.auto.palette import survey_palette
from tests.scenes import GARDEN, HARBOR, landscape
from tests.support import lab, require

every_viewer = pytest.mark.parametrize("deficiency", DEFICIENCIES)

_scene = landscape(GARDEN + HARBOR)
_scene[:60], _scene[10:50:4] = 255, (44, 160, 44)  # so that the page and the edges count too
SAMPLE = Sample(PackedFrame(_scene))


@pytest.fixture
def built():
    require(native.BUILT, "the C code is not built")


def surveyed(eye):
    """With a shift to hold, so that every term counts."""
    goals = survey(SAMPLE, take_census(SAMPLE), eye)
    goals.points[6], goals.points[7:] = 0.05, 2
    return goals


def palette_of(sample):
    return survey_palette(sample, take_census(sample), Eye.of("deutan", 1))


def fitted(deficiency, steps):
    eye, state = Eye.of(deficiency, 0.9), np.zeros((3, 35, 36), np.float32)
    state[0] = field.starts(deficiency, 0.9)[0]
    schedule = np.full((steps, 2), (2, 1e-3), np.float32)
    return state[0], descend(surveyed(eye), eye, schedule, state)


@every_viewer
def test_a_confusion_line_changes_only_hidden_chroma(deficiency):
    eye, ends = Eye.of(deficiency, 1), 0.3 + np.outer(confusion_axis(deficiency), [0.1, -0.1])
    opponent = eye.opponent(ends)
    assert np.ptp(opponent[[LIGHTNESS, SEEN]], axis=1).max() < 0.05
    assert np.ptp(opponent[HIDDEN]) > 10
    assert eye.linear_rgb(opponent) == pytest.approx(ends)


def test_uniform_distances_are_near_ciede2000():
    pixels = np.random.default_rng(0).integers(40, 216, size=(2000, 3))
    first, second = lab(pixels), lab(pixels + np.roll(pixels, 1, axis=0) // 3 - 40)
    ratios = length(uniform(first) - uniform(second)) / ciede2000(first, second)
    assert np.percentile(ratios, [10, 90]) == pytest.approx(1, abs=0.25)


@every_viewer
def test_the_gradient_is_the_slope_of_the_cost(deficiency):
    eye = Eye.of(deficiency, 0.9)
    goals = surveyed(eye)
    goals.located[6:].T[:] = -1e3, 1e3, -1e3, 1e3, 0  # at a limit, the gradient only draws inward
    cost, at = reference_cost(goals, eye), 2 * fitted(deficiency, 3)[0] @ field.SUMS
    low, high = field.rules(deficiency, True)[:2]
    gradient = cost(at)[1] * (low < high)  # grays are pinned, and the cost has a corner there
    for channel in range(3):
        step = np.zeros_like(at)
        step[:, channel :: field.CHANNELS] = 0.02 * np.sign(gradient[:, channel :: field.CHANNELS])
        rise = cost(at + step)[0] - cost(at - step)[0]
        assert rise == pytest.approx(2 * np.vdot(gradient, step), rel=0.03)


@every_viewer
def test_c_and_numpy_take_the_same_steps(built, monkeypatch, deficiency):
    slopes, cost = fitted(deficiency, 4)
    monkeypatch.setattr(native, "AVX2", False)
    assert (fitted(deficiency, 4)[0] == slopes).all()
    palette = palette_of(SAMPLE)
    monkeypatch.setattr(native, "BUILT", False)
    assert palette_of(SAMPLE).srgb == pytest.approx(palette.srgb, abs=1e-4)
    expected_slopes, expected_cost = fitted(deficiency, 4)
    assert cost == pytest.approx(expected_cost, rel=0.01)
    assert np.abs(slopes - expected_slopes).mean() < 0.02  # of steps of about 3


@every_viewer
def test_c_and_numpy_set_the_same_goals(built, monkeypatch, deficiency):
    eye = Eye.of(deficiency, 0.9)
    goals = surveyed(eye)
    monkeypatch.setattr(native, "BUILT", False)
    for name in "located", "points", "pairs", "links":
        assert np.allclose(getattr(goals, name), getattr(surveyed(eye), name), 0.01, 0.02), name


@every_viewer
def test_c_and_numpy_bake_the_same_table(built, monkeypatch, deficiency):
    eye, slopes = Eye.of(deficiency, 0.9), 2 * fitted(deficiency, 4)[0]
    table = field.recolored(grid(17), slopes, eye)
    monkeypatch.setattr(native, "AVX2", False)
    assert (field.recolored(grid(17), slopes, eye) == table).all()
    monkeypatch.setattr(native, "BUILT", False)
    assert np.abs(field.recolored(grid(17), slopes, eye) - table).max() < 0.1 / 255


def test_a_palette_keeps_a_drawing_s_colors_exactly():
    page = np.full((90, 120, 3), 255, np.uint8)
    page[10:14, 10:14], page[40:80, 40:80] = (214, 39, 40), (44, 160, 44)
    palette = palette_of(Sample(PackedFrame(page)))
    by_area = np.argsort(palette.areas)
    expected = Colors.from_pixels(page[[10, 40, 0], [10, 40, 0]]).srgb
    assert palette.srgb[:, by_area] == pytest.approx(expected, abs=1e-4)
    assert palette.areas[by_area] * 90 * 120 == pytest.approx([16, 1600, 9184])


@pytest.mark.parametrize("cut", range(11))
def test_c_refuses_arrays_that_do_not_fit(built, cut):
    eye = Eye.of("deutan", 1)
    goals, rules = surveyed(eye), field.rules("deutan", True)
    arrays = [eye.matrices, CONSTANTS, goals.located, goals.points, goals.pairs, goals.links]
    arrays += [rules, np.concatenate(field.ROUGHNESS, None), np.ones(2, "f"), rules[:3].copy()]
    if cut < 10:
        arrays[cut] = np.tile(arrays[cut].ravel(), 9 if cut != 8 else 1)
    knots = {8: (1, 35, 9), 10: (5, 7, 10)}.get(cut, field.SHAPE)
    with pytest.raises(ValueError, match="do not fit"):
        native.analysis.descend(*arrays[:6], knots, *arrays[6:], False)
