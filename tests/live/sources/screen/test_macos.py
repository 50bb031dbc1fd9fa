"""The code for macOS, against a stand-in for its frameworks that follows Apple's headers."""

import ctypes
import os
import sys
import weakref
from contextlib import closing, nullcontext
from types import SimpleNamespace as Record
from unittest import mock

import numpy as np
import pytest

from livecvd.errors import UnavailableError
from livecvd.live.sources.screen import macos, own_programs
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.capture import Screen, monitors
from livecvd.live.sources.screen.macos import excluded_windows
from livecvd.live.sources.screen.window import SharedWindow, windows
from tests.live_parts import next_shot, wait_for

PLAIN, RETINA = 7, 8  # the ids of two displays; the second is the main one, left of the first
PADDING = 24


class NSObject:
    def __init_subclass__(cls, protocols=()):
        pass

    @classmethod
    def alloc(cls):
        return cls()

    def init(self):
        return self


class Mac:
    """Each pixel of a stream has its column as blue, its row as green, and `red`."""

    def __init__(self):
        self.displays = {PLAIN: (0, 0, 200, 100), RETINA: (-100, 20, 100, 80)}
        self.windows = [
            self.window(1, "Dock", layer=20),
            self.window(2, "Python", process=os.getpid()),
            self.window(3, "Numbers") | {"kCGWindowName": "Budget"},
            self.window(4, "Safari"),
        ]
        self.mirrors = {}  # by a display's id, that of the one which it copies
        self.streams, self.start_error, self.red = [], None, 1
        self.quartz = mock.Mock(
            kCGWindowListOptionOnScreenOnly=1,
            kCGWindowListExcludeDesktopElements=16,
            CGMainDisplayID=lambda: RETINA,
            CGGetActiveDisplayList=lambda *_: (0, tuple(self.displays), len(self.displays)),
            CGDisplayBounds=lambda i: Record(
                origin=self.displays[i][:2], size=self.displays[i][2:]
            ),
            CGDisplayMirrorsDisplay=lambda i: self.mirrors.get(i, 0),
            CGDisplayCopyDisplayMode=lambda i: i,
            CGDisplayModeGetWidth=lambda i: self.displays[i][2],
            CGDisplayModeGetPixelWidth=lambda i: self.displays[i][2] * (1 + (i == RETINA)),
            CGWindowListCopyWindowInfo=lambda _, only: [
                w for w in self.windows if only in (0, w["kCGWindowNumber"])
            ],
            kCGNullWindowID=0,
            CVPixelBufferGetWidth=lambda image: image.shape[1] - PADDING,
            CVPixelBufferGetHeight=lambda image: image.shape[0],
            CVPixelBufferGetBytesPerRow=lambda image: image.strides[0],
            CVPixelBufferGetBaseAddress=lambda image: Record(
                as_buffer=lambda count: ctypes.string_at(image.ctypes.data, count)
            ),
        )
        self.kit = kit = mock.Mock()
        kit.SCStreamConfiguration.alloc().init = mock.Mock
        kit.SCStream.alloc().initWithFilter_configuration_delegate_ = self._stream
        kit.SCShareableContent = Record(
            getShareableContentExcludingDesktopWindows_onScreenWindowsOnly_completionHandler_=(
                lambda _, __, done: done(self._content(), None)
            )
        )

    @staticmethod
    def window(number, program, layer=0, process=1):
        return {
            "kCGWindowNumber": number,
            "kCGWindowOwnerName": program,
            "kCGWindowOwnerPID": process,
            "kCGWindowLayer": layer,
            "kCGWindowIsOnscreen": True,
            "kCGWindowBounds": {"X": -90.0, "Y": 30.0, "Width": 40.0, "Height": 30.0},
        }

    def _content(self):
        def shared(window):
            return Record(
                windowID=lambda: window["kCGWindowNumber"],
                windowLayer=lambda: window["kCGWindowLayer"],
                owningApplication=lambda: Record(processID=lambda: window["kCGWindowOwnerPID"]),
            )

        displays = [Record(displayID=lambda i=i: i) for i in self.displays if i not in self.mirrors]
        windows = list(map(shared, self.windows))
        return Record(displays=lambda: displays, windows=lambda: windows)

    def _stream(self, _filter, settings, output):
        def start(done):
            done(self.start_error)
            if not self.start_error:
                self.send(stream)

        def stop(done):
            stream.running = False
            done(None)

        stream = mock.Mock(settings=settings, output=output, running=True)
        stream.addStreamOutput_type_sampleHandlerQueue_error_.return_value = True, None
        stream.startCaptureWithCompletionHandler_ = start
        stream.stopCaptureWithCompletionHandler_ = stop
        self.streams.append(stream)
        return stream

    def send(self, stream):
        (width,), (height,) = (
            setter.call_args.args
            for setter in (stream.settings.setWidth_, stream.settings.setHeight_)
        )
        # Unless sRGB is asked for, pixels come in the display's own space: in P3, reds are lower.
        in_srgb = stream.settings.setColorSpaceName_.call_args == (
            (self.quartz.kCGColorSpaceSRGB,),
        )
        red = self.red if in_srgb else int(0.92 * self.red)
        image = np.full((height, width + PADDING, 4), red, np.uint8)
        image[..., 1], image[..., 0] = np.indices(image.shape[:2])
        for sample in (image, None):  # a sample has no image while nothing changes
            stream.output.stream_didOutputSampleBuffer_ofType_(stream, sample, 0)


@pytest.fixture
def mac(monkeypatch):
    mac = Mac()
    frameworks = {
        "objc": mock.Mock(autorelease_pool=nullcontext),
        "Foundation": Record(NSObject=NSObject),
        "CoreMedia": mock.Mock(CMSampleBufferGetImageBuffer=lambda sample: sample),
        "Quartz": mac.quartz,
        "ScreenCaptureKit": mac.kit,
    }
    monkeypatch.setattr(sys, "platform", "darwin")
    with mock.patch.dict(sys.modules, frameworks), mock.patch.dict(vars(macos)):
        yield mac


def error(code):
    return Record(code=lambda: code, localizedDescription=lambda: "no display")


@pytest.mark.parametrize(
    ("monitor", "region", "area", "scale"),
    [
        (None, None, (-100, 20, 100, 80), 2),
        (0, None, (-100, 0, 300, 100), 2),
        (1, None, (0, 0, 200, 100), 1),
        (None, Area(-10, 30, 50, 40), (-10, 30, 50, 40), 2),
        (2, Area(10, 30, 50, 40), (-90, 50, 50, 40), 2),
    ],
)
def test_monitors_and_regions_at_retina_resolution(mac, monitor, region, area, scale):
    screen = Screen(monitor, region)
    assert screen.area == area
    assert next_shot(screen).frame.shape == screen.shape == (scale * area[3], scale * area[2])


def test_a_region_across_displays_has_each_pixel_in_its_place(mac):
    rgb = next_shot(Screen(region=Area(-10, 30, 50, 40))).frame.rgb
    assert rgb[0, :20, 2].tolist() == list(range(180, 200))
    assert rgb[0, 20:24, 2].tolist() == [0, 0, 1, 1]
    assert rgb[:3, 0, 1].tolist() == [20, 21, 22]
    assert rgb[:3, 20, 1].tolist() == [30, 30, 31]


@pytest.mark.parametrize(
    ("monitor", "region", "words"),
    [(3, None, "use 1, 2 or 0 for all"), (1, Area(150, 0, 51, 10), "which is 200x100 at 0,0")],
)
def test_what_is_off_the_desktop_is_refused(mac, monitor, region, words):
    with pytest.raises(UnavailableError, match=words):
        Screen(monitor, region)


def test_captures_are_in_srgb_and_change_only_with_the_stream(mac):
    with closing(Screen()) as screen:
        (stream,) = mac.streams
        assert next_shot(screen).frame is next_shot(screen).frame
        mac.red = 9
        mac.send(stream)
        assert (next_shot(screen).frame.rgb[..., 0] == 9).all()
    assert not stream.running


def test_a_closed_stream_is_freed_though_macos_keeps_its_output(mac):
    with closing(Screen()):
        stream = weakref.ref(mac.streams[0].output.on_sample.__self__)
    assert stream() is None


def test_listing_asks_for_no_permission_and_capturing_without_it_says_so(mac):
    mac.quartz.CGRequestScreenCaptureAccess.return_value = False
    assert [(monitor.number, monitor.primary) for monitor in monitors()] == [(1, False), (2, True)]
    assert windows() == [(3, "Numbers: Budget"), (4, "Safari")]
    mac.quartz.CGRequestScreenCaptureAccess.assert_not_called()
    with pytest.raises(UnavailableError, match="Screen Recording"):
        Screen()


def test_our_windows_are_named_to_the_capture_or_nothing_is_captured(mac, monkeypatch):
    screen = Screen()
    monkeypatch.setattr(excluded_windows, "numbers", frozenset({2}))
    next_shot(screen)
    _, ours = mac.kit.SCContentFilter.alloc().initWithDisplay_excludingWindows_.call_args.args
    assert [window.windowID() for window in ours] == [2]
    monkeypatch.setattr(excluded_windows, "numbers", frozenset({2, 99}))
    assert screen.read() is None
    assert "will not leave" in screen.trouble


def test_windows_are_outlined_in_retina_pixels_but_not_sheets_or_an_overlay(mac, monkeypatch):
    monkeypatch.setattr(own_programs, "is_ours", lambda process: process == 9)
    sheet = {"kCGWindowBounds": {"X": -100.0, "Y": 20.0, "Width": 100.0, "Height": 80.0}}
    mac.windows = [
        mac.window(1, "livecvd", layer=1000, process=9),
        mac.window(2, "Dock", layer=20, process=5) | sheet,
        mac.window(3, "Numbers", layer=101),
        mac.window(4, "Hidden", process=6) | {"kCGWindowAlpha": 0.0},
        mac.window(5, "livecvd", process=9),
        mac.window(6, "Numbers"),
    ]
    box = 20, 20, 100, 80
    shown = [window[:3] for window in next_shot(Screen()).windows]
    assert shown == [(box, 6, False), (box, 5, True), (box, 6, False)]
    _, ours = mac.kit.SCContentFilter.alloc().initWithDisplay_excludingWindows_.call_args.args
    assert [window.windowID() for window in ours] == [1]


def test_mirrored_displays_are_one_monitor(mac):
    mac.displays[PLAIN], mac.mirrors = mac.displays[RETINA], {PLAIN: RETINA}
    assert len(monitors()) == 1
    assert next_shot(Screen()).frame.shape == (160, 200)


def test_a_change_of_resolution_is_followed(mac):
    screen = Screen(1)
    mac.displays[PLAIN] = 0, 0, 160, 120
    wait_for(lambda: next_shot(screen).frame.shape == (120, 160), "the new size")


def test_a_locked_screen_is_waited_out_and_stop_sharing_ends_the_run(mac):
    screen = Screen()
    mac.streams[-1].output.stream_didStopWithError_(None, error(-3815))
    assert screen.read() is None
    assert "unlocked" in screen.trouble
    next_shot(screen)
    assert screen.trouble == ""
    mac.streams[-1].output.stream_didStopWithError_(None, error(-3817))
    with pytest.raises(UnavailableError, match="stopped"):
        screen.read()
    mac.start_error = error(-3801)
    with pytest.raises(UnavailableError, match="Screen Recording"):
        Screen()


def test_a_window_is_followed_as_it_grows_and_closes(mac):
    source = SharedWindow("budget")
    assert next_shot(source).frame.shape == (60, 80)
    mac.windows[2]["kCGWindowBounds"]["Width"] = 50.0
    assert next_shot(source).frame.shape == (60, 100)
    del mac.windows[2]
    assert source.read() is None
    assert "closed" in source.trouble
