"""Areas over time: films, scrolling, windows, and colors that are held."""

import gc
from itertools import pairwise

import numpy as np
import pytest

from livecvd.engine.filter import Engine
from livecvd.engine.scene import Scene
from livecvd.frames.areas import Box, Outline
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options
from tests.pages import chart
from tests.screens import HD, PALETTE, composed, photograph, resized, terminal
from tests.support import difference

DRAWING, SWATCHES = chart(PALETTE, (255,) * 3, (600, 400))
PHOTO = photograph(1)


class Viewing:
    """Shows the engine one screen after another, at 30 frames a second."""

    def __init__(self):
        self.engine, self._count = Engine(Options()), 0

    def __call__(self, screen, windows=()):
        frame, self._count = PackedFrame(screen), self._count + 1
        self.tables = self.engine.tables(frame, self._count / 30, windows)
        return self.engine.backend.apply(self.tables, frame).pixels.copy()

    def beside(self, picture, top=150):
        """Gives the chart's swatches and the picture as they come out, and the picture's box."""
        screen, (drawn, box) = composed(255, (DRAWING, 0, 100), (picture, 662, top), size=HD)
        result = self(screen)
        return result[drawn.slices][SWATCHES], result[box.slices], box


def test_a_film_and_its_cuts_leave_the_chart_beside_it_alone():
    view, scenes = Viewing(), [photograph(2, 700), photograph(3, 700)[..., ::-1]]
    first = view.beside(scenes[0][:, :560])[0]
    for n in range(1, 30):
        film = scenes[n >= 15][:, 4 * n :][:, :560]
        inks, shown, box = view.beside(film)
        assert view.tables.outlines == [box]
        assert difference(inks, first).max() <= 2
        if n == 15:  # the film starts afresh
            assert difference(shown, Viewing().beside(film)[1]).max() <= 1


def test_a_film_that_opens_on_a_flat_title_gets_its_own_table_once_it_plays():
    view, title = Viewing(), np.full_like(PHOTO, (40, 60, 190))
    title[100:300:4, 100:460] = title[100:300, 100:460:5] = 250, 210, 40
    first, *_ = (view.beside(title)[0] for _ in range(10))
    assert view.tables.outlines == []
    for n in range(15):
        inks, _, box = view.beside(photograph(2, 700)[:, 4 * n :][:, :560])
        assert difference(inks, first).max() <= 2
    assert view.tables.outlines == [box]


def test_a_window_that_opens_over_a_dark_film_is_found_within_a_fifth_of_a_second():
    view, night = Viewing(), resized(photograph(2, 40, 24) // 8, *HD)
    opened, (window,) = composed(night, (DRAWING, 80, 60), size=HD)
    for screen in [photograph(1, *HD)] * 15 + [night] * 15 + [opened] * 6:
        view(screen)
    assert view.tables.outlines == [window]


@pytest.mark.parametrize("speed", [7, 60])
def test_a_photograph_scrolls_in_and_out(speed):
    view, before = Viewing(), np.full((400, 560, 3), np.nan)
    first = view.beside(PHOTO, 720)[0]
    for top in range(720 - speed, -400, -speed)[:24]:
        inks, shown, box = view.beside(PHOTO, top)
        ((area, _),) = view.tables.areas
        assert area & box == box and area.height == box.height
        assert difference(inks, first).max() <= 2
        now = np.full_like(before, np.nan)
        now[box.top - top : box.bottom - top] = shown
        both = np.isfinite(now + before).all(axis=2)
        assert not both.any() or difference(now[both][::9], before[both][::9]).max() <= 3
        before = now
    assert view.tables.outlines == [box]


def test_a_photograph_whose_sky_is_partly_white_comes_in_without_a_step():
    view, photo = Viewing(), PHOTO.copy()
    photo[:30, 250:] = 255
    shown = [view.beside(photo, top)[1] for top in range(720, 500, -10)]
    for before, after in pairwise(shown[1:]):
        assert difference(before[::3, ::9], after[: len(before) : 3, ::9]).max() <= 3
    assert len(view.tables.outlines) == 1


def test_a_chart_waits_for_the_whole_width_of_a_photograph_that_comes_in():
    view, photo = Viewing(), PHOTO.copy()
    photo[:70, 200:] = 255
    for left in range(240, 540, 60):  # towers against a white sky, each too narrow for a picture
        photo[:70, left : left + 40] = PHOTO[100:170, left : left + 40] // 8 * 8
    inks = np.array([view.beside(photo, top)[0] for top in range(720, 660, -3)])
    assert (inks == inks[0]).all()


def test_a_photograph_is_followed_under_a_toolbar_until_it_is_gone():
    view = Viewing()
    for top in range(100, -340, -35):
        screen, (_, box) = composed(255, (DRAWING, 0, 100), (PHOTO, 662, top), size=HD)
        screen = screen.copy()
        screen[:60] = 222, 225, 230
        view(screen)
        assert view.tables.outlines == [box._replace(top=max(top, 60))]


def test_a_picture_that_goes_leaves_no_area():
    view = Viewing()
    view.beside(PHOTO)
    view.beside(PHOTO, 720)
    assert view.tables.outlines == []


def test_an_area_that_goes_is_freed_at_once():
    def scenes():
        return sum(type(each) is Scene for each in gc.get_objects())

    view = Viewing()
    gc.collect()
    gc.disable()
    try:
        for top in [150] * 5 + [720, 150, 720]:
            view.beside(PHOTO, top)
        before = scenes()
        gc.collect()
        assert scenes() == before
    finally:
        gc.enable()


def test_a_still_screen_keeps_the_same_tables():
    view = Viewing()
    view.beside(PHOTO)
    first = view.tables
    for _ in range(10):
        view.beside(PHOTO)
    assert view.tables is first


def desktop(left, top, *others):
    screen, boxes = composed(photograph(4, *HD), (DRAWING, left, top), *others, size=HD)
    return screen, [Outline(box, key) for key, box in enumerate(boxes)]


def test_a_window_keeps_its_colors_when_it_is_dragged_or_covered():
    view, (screen, windows) = Viewing(), desktop(20, 20)
    first = view(screen, windows)[windows[0].box.slices]
    shell = terminal("000000 cd3131 0dbc79", (500, 300))[0]
    for n in range(1, 12):
        screen, windows = desktop(20 + 31 * n, 20 + 17 * n, (shell, 100, 400))
        shown = view(screen, windows)[windows[0].box.slices]
        assert np.array_equal(shown[:150], first[:150])


def test_a_menu_takes_its_owners_table_and_our_own_window_none():
    legend = np.full((40, 80, 3), PALETTE[0], np.uint8)
    screen, (owner, menu, ours) = desktop(20, 20, (legend, 700, 100), (legend, 700, 300))
    windows = owner, menu._replace(key=owner.key), ours._replace(untouched=True)
    result = Viewing()(screen, windows)
    swatch = result[owner.box.slices][SWATCHES][1]
    assert difference(swatch, legend[0, :1]) > 5
    assert (result[menu.box.slices] == swatch).all()
    assert np.array_equal(result[ours.box.slices], legend)


def test_held_colors_outlast_a_new_picture_and_then_adapt():
    view, other = Viewing(), np.ascontiguousarray(photograph(5)[..., ::-1])
    _, _, box = view.beside(PHOTO)
    held, view.engine.held = view.tables.at(box.left, box.top), True
    for _ in range(15):
        view.beside(other)
    assert view.tables.at(box.left, box.top) is held
    view.engine.held = False
    shown = [view.beside(other)[1] for _ in range(15)][-1]
    assert difference(shown, Viewing().beside(other)[1]).max() <= 4


@pytest.mark.parametrize("seed", range(6))
def test_windows_may_open_move_and_leave_a_screen_that_changes_its_size(seed):
    rng, view, whole = np.random.default_rng(seed), Viewing(), Box(0, 0, 800, 600)
    page = composed(255, (photograph(seed, 250, 200), 300, 100), size=(700, 700))[0]
    places, scroll = {}, 0
    for _ in range(25):
        key, choice = int(rng.integers(3)), rng.random()
        if choice < 0.5:
            size = (600, 400) if choice < 0.4 else rng.integers(1, 600, 2).tolist()
            places[key] = Box(0, 0, *size).moved(*rng.integers(-400, 600, 2).tolist())
        elif choice < 0.7:
            scroll = int(rng.integers(100))
        elif choice < 0.85:
            whole = Box(0, 0, *[(800, 600), (1600, 900), (90, 700)][key])
        else:
            view.engine.held = not view.engine.held
        placed = ((page[scroll:][: b.height, : b.width], b.left, b.top) for b in places.values())
        screen, _ = composed(128, *placed, size=whole[2:])
        view(screen, [Outline(box, key) for key, box in places.items()])
        assert all(box.size and box & whole == box for box, _ in view.tables.areas)


def test_a_box_less_others_is_what_a_mask_leaves():
    rng, whole = np.random.default_rng(0), Box(2, 3, 30, 20)
    for _ in range(50):
        corners = np.sort(rng.integers(0, 34, (3, 2, 2)), axis=1)
        covers, counts = [Box(*each.ravel().tolist()) for each in corners], np.zeros((34, 34), int)
        for piece in whole.less(covers):
            counts[piece.slices] += 1
        expected = np.zeros_like(counts)
        expected[whole.slices] = 1
        for cover in covers:
            expected[cover.slices] = 0
        assert np.array_equal(counts, expected)
