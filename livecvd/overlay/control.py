"""One run of the overlay or the lens: its menu, keys and state, whatever shows the colors."""

import json
import math
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Protocol

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from livecvd.assist.matches import Matches
from livecvd.assist.probe import Reading
from livecvd.errors import UnavailableError, UserError
from livecvd.live.run import stopped_by_signals
from livecvd.options import Options
from livecvd.overlay.menu import Menu
from livecvd.overlay.originals import Spot
from livecvd.overlay.plan import Plan, State
from livecvd.system import calling, channel, overlay_pause
from livecvd.system.remote import Remote
from livecvd.window.pages.overlay_process import passed_on
from livecvd.window.toolkit.qt import slot_errors_to

TICK = 0.1
_FIRST_PICTURE_PATIENCE = 10.0
_MENU_FADES_MS = 200  # before the desktop is captured for a choice made in it
_ASIDE = "the overlay waits while a livecvd window shows the screen or calibrates"

Say = Callable[[str], None]


class Display(Protocol):
    """What shows the colors. It calls `Control.begin` once the first picture is up."""

    def show(self, state: State) -> None:
        """Called whenever the state has changed."""

    def tick(self) -> None:
        """Called ten times a second. What it raises ends the run."""

    def spot(self) -> Spot:
        """What is under the pointer."""

    def pick(self, words: str, done: Callable[[Spot | None], None]) -> None:
        """Ask for a click anywhere on the desktop, and return at once."""

    def label(self, reading: Reading) -> None:
        """Show it beside the pointer for a while."""

    def close(self) -> None: ...


def run(
    plan: Plan, options: Options, display: Callable[["Control"], Display], started: Say, tell: Say
) -> None:
    """Needs Qt to have been started."""
    if (lock := channel.claim("overlay")) is None:  # two would recolor each other
        raise UnavailableError(
            "an overlay is already running; 'livecvd toggle' switches it, or quit it first"
        )
    with ExitStack() as stack:
        stack.callback(lock.unlock)
        control = Control(plan, options, started, tell)
        stack.enter_context(closing(control.remote))
        control.start(stack.enter_context(closing(display(control))))
        stack.enter_context(stopped_by_signals(control.stop))
        with slot_errors_to(control.fail):
            QApplication.exec()
    if isinstance(error := control.error, UserError):
        raise error
    if error is not None:
        raise UserError(f"the overlay failed: {type(error).__name__}: {error}") from error


class Control(QObject):
    warned = Signal(str)  # for someone who has no terminal to read

    def __init__(self, plan: Plan, options: Options, started: Say, tell: Say) -> None:
        super().__init__()
        self.plan, self.state, self.begun = plan, State(options), False
        self.error: BaseException | None = None
        self._started, self._tell = started, tell
        self._told = self._key_problem = ""
        self._deadline = time.monotonic() + _FIRST_PICTURE_PATIENCE + (plan.duration or math.inf)
        handlers: dict[str, channel.Handler] = {
            "toggle": lambda: self.menu.on.toggle(),
            "name": lambda: self._name(self._display.spot()),
            "hold": self._hold,
            calling.LENS: lambda: self.menu.show_lens(),
            calling.OPTIONS: lambda: json.dumps(passed_on(self.menu.options)),
            calling.QUIT_OVERLAY: self.stop,
        }
        self.remote = Remote(handlers, self)
        self.menu = Menu(plan, options, self.remote, self.stop)

    def start(self, display: Display) -> None:
        self._display, menu = display, self.menu
        self._key_problem = self.remote.listen(self.plan.hotkey)
        self.remote.told.connect(self.warn)
        menu.told.connect(self.warn)
        menu.changed.connect(self._apply)
        menu.name.triggered.connect(lambda: self._pick("Click a color to name it.", self._name))
        menu.finding.triggered.connect(self._switch_finding)
        timer = QTimer(self, interval=round(1000 * TICK))
        timer.timeout.connect(self._tick)
        timer.start()
        self._apply()

    def begin(self, title: str) -> None:
        self.begun = True
        if self._deadline > -math.inf:
            self._deadline = time.monotonic() + (self.plan.duration or math.inf)
        how = " or ".join(filter(None, (self.remote.keys.get("toggle"), "'livecvd toggle'")))
        self._started(f"{title}\n{how} switches it off and on. Press Ctrl-C to stop.")
        self.warn(self._key_problem)

    def stop(self) -> None:
        self._deadline = -math.inf

    def fail(self, error: BaseException) -> None:
        self.error = self.error or error
        self.stop()

    def warn(self, message: str) -> None:
        if message:
            self._tell(message)
            self.warned.emit(message)

    def tell_once(self, why: str) -> None:
        if why and why != self._told:
            self._told = why
            self._tell(why)

    def _apply(self) -> None:
        state = self.menu.state
        if state.on and overlay_pause.is_wanted():
            state = replace(state, on=False)
            self.tell_once(_ASIDE)
        if state != self.state:
            self.state = state
            self._display.show(state)

    def _hold(self) -> str:
        self.menu.hold.toggle()
        return "the colors are held" if self.menu.hold.isChecked() else "the colors adapt again"

    def _name(self, spot: Spot | None) -> str:
        if spot is None:
            return ""
        self._display.label(reading := spot.reading())
        return str(reading)

    def _switch_finding(self, wanted: bool) -> None:
        def find(spot: Spot | None) -> None:
            self.menu.set_matches(spot and Matches.at(*spot))

        if wanted:
            self._pick("Click a color, say in a legend, to find its matches.", find)
        else:
            find(None)

    def _pick(self, words: str, done: Callable[[Spot | None], object]) -> None:
        def take(spot: Spot | None) -> None:
            done(spot)

        def pick() -> None:
            try:
                self._display.pick(words, take)
            except UnavailableError as error:
                self.warn(str(error))
                take(None)

        QTimer.singleShot(_MENU_FADES_MS, self, pick)

    def _tick(self) -> None:
        """Besides its own work, this lets Python run its signal handlers."""
        if time.monotonic() >= self._deadline:
            QApplication.exit()
        else:
            self._apply()
            self._display.tick()
