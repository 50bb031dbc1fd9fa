"""Starting Qt. Left alone, it aborts the process when a display or a system library is missing."""

import ctypes
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from livecvd.errors import UnavailableError

if TYPE_CHECKING:
    from PySide6.QtCore import SignalInstance
    from PySide6.QtWidgets import QApplication

APPLICATION_ID = "livecvd"  # by which a desktop ties the windows to the launcher
_ICON_SIZE = 128
_SIGNAL_CHECK_MS = 200
_DEBIAN_PACKAGES = (
    "libegl1 libgl1 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4"
    " libxcb-keysyms1 libxcb-shape0"
)


class NoDisplayError(UnavailableError):
    """There is no desktop to open a window on."""


@cache
def start_qt() -> "QApplication":
    """The process's one QApplication; raises UnavailableError if no window can open."""
    platforms = _linux_platforms() if sys.platform == "linux" else []
    try:
        from PySide6.QtCore import QtMsgType, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise _cannot_load(error) from error
    if isinstance(running := QApplication.instance(), QApplication):
        return running

    def leave_if_fatal(kind: QtMsgType, _context: object, message: str) -> None:
        # Qt aborts as soon as this returns, so there is no way to raise.
        if kind == QtMsgType.QtFatalMsg:
            cause = message.split(".")[0]
            remedy = "unset QT_QPA_PLATFORM and QT_PLUGIN_PATH, or install livecvd again"
            print(f"livecvd: cannot open a window ({cause}); {remedy}", file=sys.stderr, flush=True)
            os._exit(1)

    with _any_reachable(platforms):
        previous = qInstallMessageHandler(leave_if_fatal)
        application = QApplication(["livecvd"])
        qInstallMessageHandler(previous)
    _introduce(application)
    if application.platformName() in ("windows", "cocoa"):  # X11 goes by the name
        from livecvd.live.sources.screen import own_programs

        own_programs.mark_this_one()
    if application.platformName() == "cocoa":
        from livecvd.window.toolkit import macos

        macos.adapt()
    return application


@contextmanager
def slot_errors_to(handler: Callable[[BaseException], None]) -> Iterator[None]:
    """Qt would print an error raised in a slot, and carry on."""
    previous, sys.excepthook = sys.excepthook, lambda _, error, __: handler(error)
    try:
        yield
    finally:
        sys.excepthook = previous


def wait_for_signal(signal: "SignalInstance") -> None:
    """Run Qt until then. Ctrl-C, or an error in a slot, is raised here."""
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication, QDialog

    events, errors = QEventLoop(), []

    def fail(error: BaseException) -> None:
        errors.append(error)
        leave()

    def leave() -> None:
        for widget in QApplication.topLevelWidgets():  # each may be running a loop of its own
            if isinstance(widget, QDialog) and widget.isVisible():
                widget.reject()
        events.quit()

    signal.connect(leave)
    timer = QTimer(events, interval=_SIGNAL_CHECK_MS)
    timer.timeout.connect(lambda: None)  # Python handles a signal only while its own code runs
    timer.start()
    with slot_errors_to(fail):
        events.exec()
    timer.stop()
    if errors:
        raise errors[0]


def _introduce(application: "QApplication") -> None:
    """Give it the name and icon by which the desktop ties its windows to the launcher."""
    from PySide6.QtGui import QIcon, QImage, QPixmap

    from livecvd.window.toolkit.icon import icon

    application.setApplicationName("livecvd")
    application.setDesktopFileName(APPLICATION_ID)
    size = _ICON_SIZE
    image = QImage(icon(size).tobytes(), size, size, QImage.Format.Format_RGBA8888).copy()
    application.setWindowIcon(QIcon(QPixmap.fromImage(image)))
    if sys.platform == "win32":  # or the taskbar shows Python's icon
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(APPLICATION_ID)


def _linux_platforms() -> list[str]:
    """The platform plugins that Qt will try."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return [entry.partition(":")[0] for entry in chosen.split(";")]
    displays = {"wayland": "WAYLAND_DISPLAY", "xcb": "DISPLAY"}
    if platforms := [name for name, variable in displays.items() if os.environ.get(variable)]:
        return platforms
    raise NoDisplayError("there is no display for a window; run this on a desktop or set DISPLAY")


@contextmanager
def _any_reachable(platforms: list[str]) -> Iterator[None]:
    failure = None
    with ExitStack() as stack:
        for platform in platforms:
            try:
                _load_plugin(platform)
                if platform == "xcb":
                    stack.enter_context(_x_connection())
            except UnavailableError as error:
                failure = error
            else:
                failure = None
                break
        if failure:
            raise failure
        yield


def _load_plugin(platform: str) -> None:
    """Unlike Qt, the system's loader names the library that is missing."""
    from PySide6.QtCore import QLibraryInfo

    folder = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms")
    if (plugin := folder / f"libq{platform}.so").exists():
        try:
            ctypes.CDLL(str(plugin))
        except OSError as error:
            raise _cannot_load(error) from error


@contextmanager
def _x_connection() -> Iterator[None]:
    """Held until Qt has its own, because an X server resets when its last client leaves."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    try:
        if xcb.xcb_connection_has_error(connection):
            raise NoDisplayError(
                f"cannot connect to display {os.environ.get('DISPLAY', '')!r};"
                " run this on a desktop or correct DISPLAY"
            )
        yield
    finally:
        xcb.xcb_disconnect(connection)


def _cannot_load(error: Exception) -> UnavailableError:
    if sys.platform == "linux" and (library := re.search(r"lib[\w+-]+\.so[.\d]*", str(error))):
        return UnavailableError(
            f"the window needs the system library {library[0]}; install it"
            f" (Debian and Ubuntu: sudo apt install {_DEBIAN_PACKAGES})"
        )
    return UnavailableError(
        f"the window needs Qt, which did not load ({error}); install livecvd again"
    )
