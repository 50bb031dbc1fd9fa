"""The overlay inside GNOME Shell, with the menu as a button in the top bar."""

import math
import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from livecvd.assist.probe import Reading
from livecvd.errors import UnavailableError
from livecvd.gnome.link import BEAT, Message, NoLinkError
from livecvd.live.sources.screen.area import Area
from livecvd.overlay.control import Control
from livecvd.overlay.gnome import pointing
from livecvd.overlay.gnome.following import Follower
from livecvd.overlay.originals import Spot
from livecvd.overlay.plan import State

# Beats stop when an analysis has taken so long. If it hangs, the colors are back within a second.
_SLOW = 0.1


class InShell(QObject):
    _heard = Signal(object)  # these two from other threads
    _picked = Signal(object, object)

    def __init__(self, control: Control) -> None:
        super().__init__()
        self._control, self._menu = control, control.menu
        self._trouble = ""
        self._read: tuple[object, ...] = ()
        self._beat_due = self._label_until = -math.inf
        self._heard.connect(self._hear)
        self._picked.connect(self._hand_over)
        for action in self._menu.actions():
            action.changed.connect(self._outdate_menu)
        self._menu_is_old = True
        control.warned.connect(lambda text: self._send("notify", text=text))
        self._follower = Follower(control.plan, control.state, self._heard.emit)

    def close(self) -> None:
        self._follower.close()

    def show(self, state: State) -> None:
        self._follower.set(state)
        self._outdate_menu()

    def tick(self) -> None:
        follower, control, now = self._follower, self._control, time.monotonic()
        if follower.error is not None:
            raise follower.error
        if not control.begun and follower.title:
            control.begin(follower.title)
        elif not control.begun and follower.trouble:
            raise UnavailableError(follower.trouble)
        if (trouble := follower.trouble) != self._trouble:
            self._trouble = trouble
            control.tell_once(trouble)
            if trouble:
                self._send("notify", text=trouble)
        if self._menu_is_old:
            self._send_menu()
        if control.state.lens:
            self._name_in_lens()
        if -math.inf < self._label_until < now:
            self._label_until = -math.inf
            self._send("label")
        shows = control.state.on or now < self._label_until
        if shows and now >= self._beat_due and now - follower.busy_since < _SLOW:
            self._beat_due = now + BEAT
            self._send("beat")

    def spot(self) -> Spot:
        return pointing.spot(self._follower.link)

    def pick(self, words: str, done: Callable[[Spot | None], None]) -> None:
        link = self._follower.link

        def wait() -> None:
            spot = None
            with suppress(UnavailableError):
                if area := pointing.select(link, words):
                    spot = pointing.spot(link, pointing.FOR_MATCHES, (area.left, area.top))
            with suppress(RuntimeError):  # Qt has deleted this meanwhile
                self._picked.emit(done, spot)

        threading.Thread(target=wait, name="picking", daemon=True).start()

    def label(self, reading: Reading) -> None:
        self._label_until = time.monotonic() + pointing.LABEL_SECONDS
        self._send("label", reading=pointing.described(reading))

    def _hand_over(self, done: Callable[[Spot | None], None], spot: Spot | None) -> None:
        done(spot)

    def _hear(self, event: Message) -> None:
        match event["event"]:
            case "linked":
                self._outdate_menu()
            case "opened":
                self._menu.aboutToShow.emit()
            case "chosen":
                self._menu.actions()[event["index"]].trigger()
            case "follow":
                self._menu.follow.trigger()
            case "quit":
                self._control.stop()

    def _outdate_menu(self) -> None:
        self._menu_is_old = True

    def _send_menu(self) -> None:
        self._menu_is_old, state = False, self._control.state
        items = [
            {"index": index, "text": text, "keys": keys, "checked": action.isChecked()}
            for index, action in enumerate(self._menu.actions())
            if action.isVisible()
            for text, _, keys in [re.sub("&(.)", r"\1", action.text()).partition("\t")]
        ]
        self._send("menu", state=state.notice if state.on else "off", items=items)

    def _name_in_lens(self) -> None:
        """The color under the pointer, or in the middle while the pointer is outside."""
        follower, follow = self._follower, self._control.state.follow
        shot, lens, at = follower.shot, follower.lens, follower.pointer
        if shot is None or lens is None:
            return
        if not lens.holds(Area(*at, 1, 1)):
            at = lens.left + lens.width // 2, lens.top + lens.height // 2
        if (now := (shot, at, follow)) != self._read:
            with suppress(UnavailableError):  # the follower reports that
                reading = pointing.spot(follower.link, at=at).reading()  # a sample skips pixels
                self._send("lens", reading=pointing.described(reading), follow=follow)
                self._read = now

    def _send(self, do: str, **details: object) -> None:
        with suppress(NoLinkError):  # the follower reports that
            self._follower.link.send(do, b"", **details)
