import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecvd.frames.formats import PackedFrame
from livecvd.window.view.viewport import Viewport
from tests.live_parts import FedSource
from tests.window.driving import viewing

LINE, NEIGHBOR, PAGE = (200, 40, 40), (40, 160, 40), (250, 250, 250)
SIZES = st.tuples(st.integers(1, 9000), st.integers(1, 9000))
MOVES = st.lists(st.sampled_from([1, -1]) | st.tuples(*[st.integers(-5000, 5000)] * 2), max_size=20)


@given(SIZES, SIZES, MOVES)
def test_the_view_never_leaves_the_frame_or_the_pane(frame, room, moves):
    view = Viewport()
    view.arrange(frame, room)
    for move in moves:
        view.pan(move) if isinstance(move, tuple) else view.step(move)
        first, last = view.visible()
        assert ((first >= 0) & (first < last) & (last <= frame)).all()
        assert (view.size <= room).all()


@pytest.fixture
def window(application):
    """On a picture too large to fit, with two lines one pixel wide that touch."""
    pixels = np.full((1200, 1600, 3), PAGE, np.uint8)
    pixels[:, 1000], pixels[:, 1001] = LINE, NEIGHBOR
    with viewing(FedSource(PackedFrame(pixels))) as window:
        yield window


def columns(window, color):
    return np.unique(window.where(color)[1])


def test_the_wheel_enlarges_sharply_about_the_pointer_and_a_thin_line_can_be_picked(window):
    assert not len(columns(window, LINE))
    middle = window.picture.height() // 2
    for _ in range(20):
        row = window.pixels[middle].astype(int)
        at = np.flatnonzero(abs(row[:, 0] - row[:, 2]) + abs(row[:, 1] - row[:, 2]) > 5)[0]
        if window.picture.viewport.scale == 8:
            break
        window.wheel((at, middle), 0.5)  # as a touchpad does
        window.wheel((at, middle), 0.5)
    line, neighbor = columns(window, LINE), columns(window, NEIGHBOR)
    assert (len(line), len(neighbor), neighbor[0]) == (8, 8, line[-1] + 1)
    assert {tuple(color) for color in window.pixels[middle]} == {LINE, NEIGHBOR, PAGE}
    assert window.part("Fit").text() == "800%"
    for column, code in ((line[0], "#C82828"), (line[-1], "#C82828"), (neighbor[0], "#28A028")):
        window.click(window.picture, (column, middle))
        window.says(code)
    window.press("0")
    assert not len(columns(window, LINE))


def test_keys_and_dragging_pan_and_a_drag_picks_nothing(window):
    while window.picture.viewport.scale < 1:
        window.press("+")
    window.press("Right", "Right")
    (start,) = columns(window, LINE)
    window.press("Right", "Ctrl+Right", "Ctrl+Left")
    assert columns(window, LINE) == [start - 60]
    window.press("M")
    window.drag((100, 100), (125, 100))
    assert columns(window, LINE) == [start - 35]
    assert window.loop.view.highlight is None
    window.press("Esc", "Esc")
    assert not window.picture.viewport.zoomed


def test_the_view_follows_the_crosshair(window):
    window.press("C", *["Right"] * 12, *["Shift+Right"] * 8)  # from 800, by 16 and by 1
    while window.picture.viewport.scale < 32:
        window.press("+")
    window.says("#C82828")
    assert len(columns(window, NEIGHBOR)) == 32
    window.press(*["Shift+Right"] * 30)
    assert window.picture.shows((1030, 600))
    assert not window.picture.shows((1000, 600))
