"""When `auto` fits again, and what it keeps of the past."""

import threading

import numpy as np
import pytest

import livecvd
from livecvd.color.spaces import Colors, to_pixels
from livecvd.engine.filter import Engine
from livecvd.frames.areas import Box, Region
from livecvd.frames.formats import PackedFrame
from livecvd.frames.sampling import Sample
from livecvd.methods.auto import Auto, following
from livecvd.methods.auto.census import take_census
from livecvd.methods.auto.changes import Turn, page_turn
from livecvd.options import Options
from tests.pages import chart, colors
from tests.scenes import DRAB, GARDEN, HARBOR, RED, landscape, noisy
from tests.screens import composed
from tests.support import difference

SIZE = 640, 360
FIRST, SECOND = colors("1f77b4 ff7f0e 2ca02c d62728"), colors("66c2a5 fc8d62 8da0cb e78ac3")


def drawn(palette):
    return chart(palette, (255,) * 3, SIZE)[0]


def sample(image):
    return Sample(PackedFrame(image))


def track(frames, probes, fps=30):
    engine, probes = Engine(Options(areas=False)), PackedFrame(np.array([probes], np.uint8))
    tables = (engine.table(PackedFrame(frame), n / fps) for n, frame in enumerate(frames))
    return np.array([engine.backend.apply(table, probes).pixels[0] for table in tables])


def fits(monkeypatch, frames):
    """The rounds, of ten a second, that were fitted after the first."""
    follower, fitted, fit = Auto("deutan").follower(sample(frames[0])), [], following.fit
    monkeypatch.setattr(following, "fit", lambda *given: fitted.append(n) or fit(*given))
    for n in range(1, len(frames)):
        follower.look(sample(frames[n]), 0.1)
        follower.conclude()
    return fitted


def test_a_still_scene_with_sensor_noise_is_not_fitted_again(monkeypatch):
    rng, scene = np.random.default_rng(0), landscape(GARDEN, 360, 640)
    assert len(fits(monkeypatch, [noisy(scene, rng) for _ in range(30)])) <= 1


@pytest.mark.parametrize("start", [4, 5])
@pytest.mark.parametrize(
    "scene", [drawn(FIRST[:1]), landscape(DRAB, 360, 640)], ids=["page", "photo"]
)
def test_a_new_mark_is_fitted_in_the_round_that_it_appears(monkeypatch, scene, start):
    marked = scene.copy()
    marked[20:32, 20:32] = RED
    assert fits(monkeypatch, [scene] * start + [marked] * 2)[0] == start


def test_a_film_is_fitted_at_most_five_times_a_second(monkeypatch):
    frames = [landscape(GARDEN[n % 3 :], seed=n) for n in range(21)]
    assert 5 <= len(fits(monkeypatch, frames)) <= 10


@pytest.mark.parametrize(
    "before", [SECOND, [*FIRST[:3], (140, 86, 75)], []], ids=["other", "like", "blank"]
)
def test_a_drawing_owes_nothing_to_the_screen_before(before):
    earlier = drawn(before)[::-1].copy()
    later = track([earlier] * 30 + [drawn(FIRST)] * 91, FIRST)[-1]
    assert difference(later, track([drawn(FIRST)], FIRST)[0]).max() <= 4


def test_a_wholly_new_page_has_its_colors_within_a_fifth_of_a_second():
    later = track([drawn(SECOND)] * 30 + [drawn(FIRST)] * 7, FIRST)[-1]
    assert difference(later, track([drawn(FIRST)], FIRST)[0]).max() <= 1


def test_pages_that_strobe_reset_at_most_three_times_a_second():
    pages = drawn(FIRST), drawn(SECOND)
    colors = track([pages[n // 6 % 2] for n in range(91)], FIRST + SECOND)
    jumps = difference(colors[1:], colors[:-1]).max(axis=1) > 2.5
    assert 1 <= np.convolve(jumps, np.ones(30), "valid").max() <= 3


@pytest.mark.parametrize("turned", [5, 6, 7, 8])
def test_a_turned_page_and_the_cuts_after_it_count_toward_one_limit(turned):
    scenes = [landscape(palette, 360, 640, seed=n) for n, palette in enumerate([GARDEN, HARBOR])]
    frames = [drawn(SECOND)] * 30 + [drawn(FIRST)] * turned + scenes * 20
    colors = track(frames, FIRST + SECOND)
    jumps = difference(colors[1:], colors[:-1]).max(axis=1) > 2.5
    assert np.convolve(jumps, np.ones(30), "valid").max() == 3


def test_a_scroll_is_told_from_a_turn_of_the_page():
    lines = np.random.default_rng(0).choice(np.uint8([40, 255, 255, 255]), (200, SIZE[0], 1))
    page = np.vstack([drawn(FIRST), lines.repeat(3, axis=2), np.full_like(drawn(FIRST), 255)])
    last, scrolled = (take_census(sample(page[top : top + 500])) for top in (60, 360))
    assert page_turn(last, scrolled) == Turn.NONE
    assert page_turn(last, take_census(sample(page[360:860, ::-1].copy()))) == Turn.PARTIAL


def test_a_chart_keeps_its_colors_while_another_scrolls_in():
    page, _ = composed(255, (drawn(FIRST), 0, 360), (drawn(SECOND), 0, 720), size=(640, 1080))
    frames = [page[top : top + 720] for top in range(0, 361, 12)]
    colors = track(frames + frames[-1:] * 45, FIRST)
    assert difference(colors, colors[:1]).max() <= 4


@pytest.mark.filterwarnings("error")
def test_a_region_may_be_a_sliver_and_change_at_every_round():
    method, frame = Auto("deutan"), PackedFrame(drawn(FIRST))
    follower = method.follower(Sample(frame, Region(Box(0, 178, 640, 180))))
    for box in Box(5, 5, 6, 6), Box(0, 0, 2, 360), Box(0, 100, 640, 102), Box(0, 0, 640, 360):
        for covers in (), (box,), ():
            follower.look(Sample(frame, Region(box, covers)), 0.2)
            follower.conclude()
    gray = np.full((1, 3), 128, np.uint8)
    result = to_pixels(method.map(Colors.from_pixels(gray), follower.statistics))
    assert (result == gray).all()


def test_with_one_thread_it_starts_no_other():
    before = set(threading.enumerate())
    livecvd.Filter("deutan", threads=1)(landscape(GARDEN), 0)
    assert set(threading.enumerate()) <= before
