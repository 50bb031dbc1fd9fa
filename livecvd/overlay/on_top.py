"""The overlay as windows on top of all others. Its pane is shown only while the picture is live."""

import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing

from PySide6.QtCore import QObject, QPoint, QRect, Signal
from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QApplication, QSystemTrayIcon

from livecvd.assist.probe import Reading
from livecvd.errors import UnavailableError
from livecvd.live.sources.screen.place import Place
from livecvd.live.sources.screen.systems import this_system
from livecvd.overlay.control import TICK, Control
from livecvd.overlay.guard import SILENCE, Guard
from livecvd.overlay.lens import Lens
from livecvd.overlay.originals import Spot, spot_at
from livecvd.overlay.pane import Pane
from livecvd.overlay.picking import pick_spot
from livecvd.overlay.plan import State
from livecvd.overlay.recoloring import Patch, Recoloring, Where
from livecvd.overlay.tag import NameTag, Tag

_STALE = SILENCE - TICK
_CAVEAT_INTERVAL = 30.0
_STALLED = "the overlay hides while it cannot keep up; a --region takes less work"


class OnTop(QObject):
    _arrived = Signal(Patch)  # from the recoloring thread

    def __init__(self, control: Control) -> None:
        super().__init__()
        self._control, self._state, self._system = control, control.state, this_system()
        self._place = Place(self._system, control.plan.monitor, control.plan.region)
        self._shown: Patch | None = None
        self._warmed_up = False
        self._order: tuple[Pane | Lens, ...] = ()
        self._caveat, self._caveat_due = "", 0.0
        with ExitStack() as stack:
            self._pane = Pane()
            stack.callback(self._pane.dispose)
            # All are made now, since on macOS each new one has the capture start again.
            self._lens = Lens(control.plan.lens_size, control.menu)
            self._notice, self._name = Tag(self._pane), NameTag(self._pane)
            self._guard = stack.enter_context(closing(Guard()))
            beneath, deliver = self._system.open_beneath, self._arrived.emit
            self._recoloring = Recoloring(beneath, self._where, self._state, deliver)
            stack.callback(self._recoloring.close)
            self._tray = QSystemTrayIcon(QApplication.windowIcon(), self)
            for part in (self._pane, self._lens, self._notice, self._name, self._tray):
                stack.callback(part.hide)
            self._parts = stack.pop_all()
        self._arrived.connect(self._take)
        if sys.platform == "darwin":  # which may move the pane
            self._pane.yChanged.connect(self._recoloring.send_whole)
        control.warned.connect(lambda message: self._tray.showMessage("livecvd", message))
        self._tray.setContextMenu(control.menu)
        self._tray.activated.connect(self._tray_clicked)
        self._tray.show()  # if there is no tray yet, Qt waits for one

    def close(self) -> None:
        self._parts.close()

    def show(self, state: State) -> None:
        before, self._state = self._state, state
        if (state.on, state.lens) != (before.on, before.lens):
            self._lens.hide()
            self._hide()
        self._recoloring.set(state)
        self._tray.setToolTip(f"livecvd overlay: {(state.notice or 'on') if state.on else 'off'}")
        self._notice.write(state.notice)
        self._place_notice()

    def tick(self) -> None:
        recoloring, now = self._recoloring, time.monotonic()
        if recoloring.error is not None:
            raise recoloring.error
        # With no console it waits instead: after an update, Windows logs in with the screen locked.
        if recoloring.trouble and not self._control.begun and sys.stderr is not None:
            raise UnavailableError(recoloring.trouble)
        if self._shown is None:
            return
        if recoloring.trouble or now - recoloring.alive > _STALE:
            self._hide(recoloring.trouble or _STALLED)
            return
        self._guard.report(int(self._pane.winId()))
        if now >= self._caveat_due:
            self._caveat_due = now + _CAVEAT_INTERVAL
            if (caveat := self._system.caveat(self._shown.where.shown)) != self._caveat:
                self._control.warn(caveat)
            self._caveat = caveat

    def spot(self) -> Spot:
        pointer, shown = QCursor.pos(), self._shown
        if shown is not None and QRect(*shown.where.shown).contains(pointer):
            return shown.spot(pointer.x(), pointer.y())
        return spot_at(pointer.x(), pointer.y())

    def pick(self, words: str, done: Callable[[Spot | None], None]) -> None:
        pick_spot(words, done)

    def label(self, reading: Reading) -> None:
        self._name.name(reading, QCursor.pos())

    def _where(self) -> Where:
        """Called on the recoloring thread."""
        return self._lens.where if self._state.lens else Where(area := self._place.follow(), area)

    def _tray_clicked(self, reason: QSystemTrayIcon.ActivationReason) -> None:
        # On macOS any click opens the menu.
        if reason == QSystemTrayIcon.ActivationReason.Trigger and sys.platform != "darwin":
            self._control.menu.on.toggle()

    def _take(self, patch: Patch) -> None:
        try:
            if time.monotonic() - patch.time > _STALE:
                self._hide(_STALLED if self._warmed_up else "")
            elif self._state.on and (patch.is_whole or self._shown is not None):
                self._paint(patch)
        finally:
            self._warmed_up = True  # the first patch is slow on any machine
            self._recoloring.painted()

    def _paint(self, patch: Patch) -> None:
        before, self._shown = self._shown, patch
        self._pane.paint(patch)
        if self._state.lens:
            self._lens.see(patch)
            self._lens.show()
        if before is None or before.where != patch.where:
            self._place_notice()
        # macOS keeps it on top by its level. A menu of our own is left in sight.
        may_rise = sys.platform != "darwin" and not QApplication.activePopupWidget()
        # A compositor may cast the frame's shadow across its hole, so it goes beneath if it can.
        order = (self._pane, self._lens) if self._lens.bar_is_inside else (self._lens, self._pane)
        if may_rise and (before is None or patch.change.buried or order != self._order):
            self._order = order
            for window in (*order, self._notice, self._name):
                if window.isVisible():
                    window.raise_()
        if before is None:
            self._guard.report(int(self._pane.winId()))
        if not self._control.begun:
            place = self._place
            self._control.begin("Lens" if self._state.lens else f"{place.name}: {place.area}")

    def _place_notice(self) -> None:
        """Under the lens, or in the middle of the overlay's top edge."""
        if self._shown is None or not self._state.notice:
            self._notice.hide()
            return
        area = QRect(*self._shown.where.shown)
        if self._state.lens:
            corner = self._lens.geometry().bottomLeft() + QPoint(0, 1)
        else:
            corner = QPoint(area.center().x() - self._notice.width() // 2, area.top())
        self._notice.put(corner, area.center())

    def _hide(self, why: str = "") -> None:
        self._shown = None
        self._pane.hide()
        self._notice.hide()
        self._guard.report(0)
        self._recoloring.send_whole()
        self._control.tell_once(why)
