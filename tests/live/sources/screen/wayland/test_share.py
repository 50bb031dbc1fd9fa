"""With a stand-in for the portal and for PipeWire, to act out what a real desktop seldom does."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

from livecvd.errors import UnavailableError, UserError
from livecvd.live.handoff import Handoff
from livecvd.live.sources.screen import choice
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.wayland import cast, pipewire, share, tokens
from livecvd.live.sources.screen.wayland.crop_and_mask import GRAY
from livecvd.live.sources.screen.wayland.portal import Grant, Kind
from livecvd.live.sources.screen.wayland.spa import Format
from tests.live_parts import check_source_contract, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Wayland is Linux's")

PICTURE = np.random.default_rng(0).integers(128, 256, (40, 60, 4), np.uint8)


@pytest.fixture
def desktop(monkeypatch, tmp_path):
    """Each stream takes the next of `starts`: "works", "stalls", "silent" or "prompted"."""
    state = SimpleNamespace(
        starts=[], asked=[], streams=[], open=set(), remembers=True, ended=False
    )

    class Part:
        def close(self):
            state.open.discard(self)

    class Portal(Part):
        def share(self, kinds, token):
            state.open.add(self)
            state.asked.append((kinds, token))
            return Grant(7, next(iter(kinds)), f"token {len(state.asked)}" * state.remembers)

        def open_pipewire(self):
            return 0

        def has_ended(self):
            return state.ended

    class Stream(Part):
        format, error, pointer = Format((90, 160)), "", None

        def __init__(self, *_):
            state.open.add(self)
            state.streams.append(self)
            self.pictures, self.start = Handoff(), state.starts.pop(0) if state.starts else "works"
            if self.start == "works":
                self.pictures.put(PICTURE.copy())

        def is_alive(self):
            return self.start != "stalls"

        def set_active(self, active):
            if active and self.start == "prompted":
                self.pictures.put(PICTURE.copy())

    monkeypatch.setenv("WAYLAND_DISPLAY", "stand-in")
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setattr(cast, "Portal", Portal)
    monkeypatch.setattr(pipewire, "Stream", Stream)
    monkeypatch.setattr(pipewire, "library", lambda: None)
    for name, value in {"_PATIENCES": [0] * 3, "_PROMPTING_INTERVAL": 0, "_PAUSE": 0}.items():
        monkeypatch.setattr(cast, name, value)
    monkeypatch.setattr(share, "_CHECK_INTERVAL", 0)
    return state


def test_a_still_screen_keeps_the_contract(desktop):
    np.testing.assert_array_equal(check_source_contract(choice.open_screen()), PICTURE[..., 2::-1])
    assert not desktop.open


def test_only_a_changed_picture_makes_a_new_frame(desktop):
    source = choice.open_screen()
    first = source.read().frame
    assert (first.pixels[..., 3] == 255).all()
    desktop.streams[0].pictures.put(PICTURE.copy())
    assert source.read().frame is first
    desktop.streams[0].pictures.put(PICTURE[:30].copy())
    assert source.read().frame.shape == source.shape == (30, 60)


def test_each_request_remembers_its_own_answer(desktop, own_settings, tmp_path):
    choice.open_screen()
    choice.open_window("Chart")
    choice.open_screen(2)
    choice.open_screen(region=Area(0, 0, 8, 8))
    choice.open_window("chart")
    choice.open_window()
    either = Kind.MONITOR | Kind.WINDOW
    assert desktop.asked == [
        *((either, ""), (Kind.WINDOW, ""), (Kind.MONITOR, "")),
        *((either, "token 1"), (Kind.WINDOW, "token 2"), (Kind.WINDOW, "")),
    ]
    assert not own_settings.exists()
    assert (tmp_path / "state/livecvd/sharing").stat().st_mode & 0o077 == 0


def test_the_flag_and_the_menu_ask_again_and_their_answer_is_remembered(desktop):
    choice.open_screen()
    choice.open_screen(choose=True)
    choice.open_screen()
    for (entry,) in (choice.monitor_choices(), choice.window_choices()):
        entry.opener()
    choice.open_screen()
    choice.open_window()
    tokens = [token for _, token in desktop.asked]
    assert tokens == ["", "", "token 2", "", "", "token 4", "token 5"]


def test_declining_to_be_remembered_forgets(desktop):
    choice.open_screen()
    desktop.remembers = False
    choice.open_screen(choose=True)
    choice.open_screen()
    assert desktop.asked[-1][1] == ""


@pytest.mark.parametrize("damage", [b"\xff\xfe", b"a\0b"])
def test_a_damaged_token_only_brings_the_dialog(desktop, damage):
    choice.open_screen()
    next(tokens.folder().iterdir()).write_bytes(damage)
    choice.open_screen()
    assert desktop.asked[-1][1] == ""


def test_a_state_folder_that_cannot_be_made_does_not_stop_the_sharing(desktop, tmp_path):
    (tmp_path / "state").touch()
    assert choice.open_screen().shape == (40, 60)


@pytest.mark.parametrize(("remembers", "tokens"), [(True, ["", "token 1"]), (False, [""])])
def test_a_stalled_connection_is_made_again_with_no_second_dialog(desktop, remembers, tokens):
    desktop.starts, desktop.remembers = ["stalls"], remembers
    assert choice.open_screen().shape == (40, 60)
    assert [token for _, token in desktop.asked] == tokens
    assert len(desktop.open) == 2


@pytest.mark.parametrize("start", ["stalls", "silent"])
def test_a_monitor_that_never_comes_is_told(desktop, start):
    desktop.starts = [start] * 3
    with pytest.raises(UnavailableError, match=r"stalled.*restart pipewire"):
        choice.open_screen()
    assert not desktop.open


def test_a_first_picture_that_got_lost_is_asked_for_again(desktop, monkeypatch):
    monkeypatch.setattr(cast, "_PATIENCES", [60])
    desktop.starts = ["prompted"]
    assert choice.open_window().shape == (40, 60)


def test_a_window_that_has_not_drawn_is_gray_until_it_does(desktop):
    desktop.starts = ["silent"]
    source = choice.open_window()
    assert (source.read().frame.rgb == GRAY).all()
    assert "click on it" in source.trouble
    desktop.streams[0].pictures.put(PICTURE.copy())
    assert (source.read().frame.shape, source.trouble) == ((40, 60), "")


def test_a_later_stall_is_a_trouble_that_passes(desktop):
    source = choice.open_screen()
    desktop.streams[0].start = "stalls"
    assert "stalled" in wait_for(lambda: source.read() and source.trouble, "the stall")
    desktop.streams[0].start = "works"
    source.read()
    assert source.trouble == ""


def test_stop_sharing_ends_a_run_with_no_window(desktop):
    source = choice.open_screen()
    desktop.ended = True
    with pytest.raises(UserError, match="sharing was stopped; run"):
        source.read()


def test_after_stop_sharing_the_window_and_the_outputs_show_nothing_of_the_screen(desktop):
    source = choice.open_window(previewed=True)
    desktop.ended = True
    assert all((source.read().frame.pixels == (GRAY, GRAY, GRAY, 255)).all() for _ in range(2))
    assert "or the window was closed; to share again, use the Source menu" in source.trouble
    assert not desktop.open


def test_a_region_is_cut_out_and_the_pointer_counts_from_its_corner(desktop):
    source = choice.open_screen(region=Area(10, 5, 20, 30))
    np.testing.assert_array_equal(source.read().frame.rgb, PICTURE[5:35, 10:30, 2::-1])
    for at, expected in (((12, 9), (2, 4)), ((30, 9), None), (None, None)):
        desktop.streams[0].pointer = at
        assert choice.shared_pointer(source) == expected


@pytest.mark.parametrize(
    ("arguments", "words"), [((None, Area(50, 0, 20, 20)), "which is 60x40"), ((0,), "one monitor")]
)
def test_what_cannot_be_shared_is_refused(desktop, arguments, words):
    with pytest.raises(UnavailableError, match=words):
        choice.open_screen(*arguments)
    assert not desktop.open
