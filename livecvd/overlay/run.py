"""One run of the overlay or the lens: joins the parts, and shows the pane only while it is live."""

import math
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QSystemTrayIcon

from livecvd.errors import UnavailableError, UserError
from livecvd.live.run import stopped_by_signals
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import System
from livecvd.live.sources.screen.place import Place
from livecvd.live.sources.screen.systems import this_system
from livecvd.options import Options
from livecvd.overlay.guard import SILENCE, Guard
from livecvd.overlay.lens import Lens
from livecvd.overlay.menu import Menu
from livecvd.overlay.pane import Pane
from livecvd.overlay.recoloring import Patch, Recoloring
from livecvd.system import calling, channel, overlay_pause
from livecvd.system.remote import Remote
from livecvd.window.toolkit.qt import slot_errors_to

_TICK = 0.1
_STALE = SILENCE - _TICK
_FIRST_PICTURE_PATIENCE = 10.0
_STALLED = "the overlay hides while it cannot keep up; a --region or the --lens takes less work"
_ASIDE = "the overlay waits while a livecvd window shows the screen or calibrates"


@dataclass(frozen=True)
class Plan:
    monitor: int | None = None
    region: Area | None = None
    lens: tuple[int, int] | None = None  # its width and height
    follow: bool = False
    hotkey: str | None = None
    duration: float | None = None


def run_overlay(
    plan: Plan, options: Options, started: Callable[[str], None], tell: Callable[[str], None]
) -> None:
    """Needs `start_unscaled_qt`.

    `started` is given a summary once the first picture is up, and `tell` any trouble after that.
    """
    system = this_system()
    place = Place(system, plan.monitor, plan.region)
    if (lock := channel.claim("overlay")) is None:  # two would recolor each other
        raise UnavailableError(
            "an overlay is already running; 'livecvd toggle' switches it, or quit it first"
        )
    with ExitStack() as stack:
        stack.callback(lock.unlock)
        overlay = _Overlay(stack, system, place, plan, options, started, tell)
        with suppress(UnavailableError):  # the switch reports the same trouble
            stack.enter_context(closing(channel.Listener(calling.QUIT_OVERLAY, overlay.stop)))
        stack.enter_context(stopped_by_signals(overlay.stop))
        with slot_errors_to(overlay.fail):
            QApplication.exec()
    if isinstance(error := overlay.error, UserError):
        raise error
    if error is not None:
        raise UserError(f"the overlay failed: {type(error).__name__}: {error}") from error


class _Overlay(QObject):
    _arrived = Signal(Patch)  # from the recoloring thread

    def __init__(
        self,
        stack: ExitStack,
        system: System,
        place: Place,
        plan: Plan,
        options: Options,
        started: Callable[[str], None],
        tell: Callable[[str], None],
    ) -> None:
        super().__init__()
        self.error: BaseException | None = None
        self._plan, self._started, self._tell = plan, started, tell
        self._title = "Lens" if plan.lens else f"{place.name}: {place.area}"
        self._on = self._warmed_up = self._begun = False
        self._told = ""
        self._deadline = time.monotonic() + _FIRST_PICTURE_PATIENCE + (plan.duration or math.inf)
        self._pane = Pane()
        stack.callback(self._pane.dispose)
        self._lens = lens = Lens(*plan.lens) if plan.lens else None
        self._guard = stack.enter_context(closing(Guard()))
        where = (lambda: lens.area) if lens else place.follow
        self._recoloring = Recoloring(system.open_beneath, where, options, self._arrived.emit)
        stack.callback(self._recoloring.close)
        stack.callback(self._pane.hide)
        self._remote = stack.enter_context(closing(Remote({"toggle": self._toggle}, self)))
        self._key_problem = self._remote.listen(plan.hotkey)
        self._menu = Menu(options, self._remote, self.stop)
        self._tray = QSystemTrayIcon(QApplication.windowIcon(), self)
        stack.callback(self._tray.hide)
        self._connect()
        self._menu.on.setChecked(True)

    def _connect(self) -> None:
        self._arrived.connect(self._take)
        self._menu.on.toggled.connect(self._apply_switch)
        self._menu.changed.connect(self._set_options)
        self._tray.setContextMenu(self._menu)
        self._tray.activated.connect(self._tray_clicked)
        self._tray.show()  # if there is no tray yet, Qt waits for one
        if self._lens is not None:
            self._lens.follow.setChecked(self._plan.follow)
            self._lens.menu_wanted.connect(self._menu.popup)
            self._lens.quit_wanted.connect(self.stop)
        timer = QTimer(self, interval=round(1000 * _TICK))
        timer.timeout.connect(self._tick)
        timer.start()

    def _toggle(self) -> None:
        self._menu.on.toggle()

    def stop(self) -> None:
        self._deadline = -math.inf

    def fail(self, error: BaseException) -> None:
        self.error = self.error or error
        self.stop()

    def _apply_switch(self) -> None:
        on = self._menu.on.isChecked()
        if on and overlay_pause.is_wanted():
            on = False
            self._tell_once(_ASIDE)
        if on == self._on:
            return
        self._on = on
        self._hide()
        self._recoloring.switch(on)
        self._tray.setToolTip(f"livecvd overlay: {'on' if on else 'off'}")
        if self._lens is not None and not on:
            self._lens.hide()

    def _set_options(self, options: Options) -> None:
        self._recoloring.options = options

    def _tray_clicked(self, reason: QSystemTrayIcon.ActivationReason) -> None:
        # On macOS any click opens the menu.
        if reason == QSystemTrayIcon.ActivationReason.Trigger and sys.platform != "darwin":
            self._menu.on.toggle()

    def _take(self, patch: Patch) -> None:
        try:
            if time.monotonic() - patch.time > _STALE:
                self._hide(_STALLED if self._warmed_up else "")
            elif self._on and (patch.is_whole or self._pane.isVisible()):
                self._show(patch)
        finally:
            self._warmed_up = True  # the first patch is slow on any machine
            self._recoloring.painted()

    def _show(self, patch: Patch) -> None:
        appearing = not self._pane.isVisible()
        self._pane.paint(patch)
        if self._lens is not None:
            self._lens.see(patch)
            self._lens.show()
        # macOS keeps it on top by its level. A menu of our own is left in sight.
        may_rise = sys.platform != "darwin" and not QApplication.activePopupWidget()
        if may_rise and (appearing or patch.change.buried):
            self._pane.raise_()
            if self._lens is not None:
                self._lens.raise_()
        if appearing:
            self._guard.report(int(self._pane.winId()))
        if not self._begun:
            self._begin()

    def _begin(self) -> None:
        self._begun = True
        if self._deadline > -math.inf:
            self._deadline = time.monotonic() + (self._plan.duration or math.inf)
        how = " or ".join(filter(None, (self._remote.keys.get("toggle"), "'livecvd toggle'")))
        self._started(f"{self._title}\n{how} switches it off and on. Press Ctrl-C to stop.")
        if self._key_problem:
            self._tell(self._key_problem)
            self._tray.showMessage("livecvd", self._key_problem)

    def _hide(self, why: str = "") -> None:
        self._pane.hide()
        self._guard.report(0)
        self._recoloring.send_whole()
        self._tell_once(why)

    def _tell_once(self, why: str) -> None:
        if why and why != self._told:
            self._told = why
            self._tell(why)

    def _tick(self) -> None:
        """Besides its own work, this lets Python run its signal handlers."""
        self._apply_switch()
        recoloring, now = self._recoloring, time.monotonic()
        if recoloring.error is not None:
            self.fail(recoloring.error)
        elif recoloring.trouble and not self._begun:
            self.fail(UnavailableError(recoloring.trouble))
        if now >= self._deadline:
            QApplication.exit()
        elif not self._pane.isVisible():
            return
        elif recoloring.trouble or now - recoloring.alive > _STALE:
            self._hide(recoloring.trouble or _STALLED)
        else:
            self._guard.report(int(self._pane.winId()))
