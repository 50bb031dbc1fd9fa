"""The thread that samples GNOME's desktop as it changes, and keeps the extension's tables right."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import closing

from livecvd.errors import UnavailableError
from livecvd.gnome import screen
from livecvd.gnome.link import Link, Message, NoLinkError, failure
from livecvd.gnome.painting import Painter
from livecvd.live.sources.screen.area import Area
from livecvd.live.sources.screen.contract import Change
from livecvd.live.sources.screen.place import chosen
from livecvd.overlay import LENS_SIZE
from livecvd.overlay.adapting import Adaptation
from livecvd.overlay.plan import Plan, State

_RETRY_INTERVAL = 0.5
# The Shell makes a PNG of each sample. These pauses hold that to a third of one core.
_PAUSE_FOR_COST, _SHORTEST_PAUSE = 2, 0.1
_SMALL_SHARE, _PAUSE_IF_SMALL = 0.02, 0.5  # a caret or a clock can wait


class Follower:
    """It owns the link, and makes a new one when the extension is back, as after the lock screen.

    `on_event` is given the extension's other events, and `linked` for each new link.
    """

    def __init__(self, plan: Plan, state: State, on_event: Callable[[Message], None]) -> None:
        self.shot: screen.Shot | None = None  # the last, while it is on
        self.lens: Area | None = None  # where it is, or last was
        self.pointer = -1, -1  # while there is a lens
        self.title = ""  # of what is recolored, once it is
        self.trouble = ""  # why nothing is, and the remedy
        self.error: Exception | None = None  # what has ended the thread
        self.busy_since = math.inf  # on the analysis at hand, by `time.monotonic`
        self._plan, self._state, self._on_event = plan, state, on_event
        self._adaptation = Adaptation(state)
        self._link: Link | None = None
        self._failure: UnavailableError | None = None
        self._damage, self._stopping = 0.0, False
        self._woken = threading.Event()
        self._thread = threading.Thread(target=self._run, name="following", daemon=True)
        self._thread.start()

    @property
    def link(self) -> Link:
        if self._link is None:
            raise NoLinkError
        return self._link

    def set(self, state: State) -> None:
        """While it is off, nothing is sampled."""
        self._state = state
        self._woken.set()

    def close(self) -> None:
        self._stopping = True
        self._woken.set()
        if self._link is not None:
            self._link.close()
        self._thread.join(1)  # one that hangs must not keep the program from ending

    def _hear(self, event: Message) -> None:
        match event["event"]:
            case "damage":
                self._damage = max(self._damage, event["share"])
            case "failed":
                self._failure = failure(event)
            case "closed":
                self._failure = NoLinkError()
            case "lens":
                self.lens, self.pointer = screen.area_of(event["box"]), tuple(event["pointer"])
                return None
            case _:
                return self._on_event(event)
        return self._woken.set()

    def _run(self) -> None:
        try:
            while not self._stopping:
                try:
                    self._failure = None
                    with closing(link := Link(self._hear)):
                        self._link = link
                        self._on_event({"event": "linked"})
                        self._serve(link)
                except UnavailableError as error:
                    self.trouble = str(error)
                    time.sleep(_RETRY_INTERVAL)
        except Exception as error:
            self.error = error

    def _serve(self, link: Link) -> None:
        """Trouble with the place leaves the link, and so the menu, as it is."""
        while not self._stopping:
            try:
                if self._state.on:
                    self._follow(link)
                else:
                    self._wait(math.inf)
            except NoLinkError:
                raise
            except UnavailableError as error:
                self.trouble = str(error)
                link.send("stop")
                self._wait(_RETRY_INTERVAL)
            finally:
                self.shot = None

    def _follow(self, link: Link) -> None:
        """Until it is switched off, or to or from the lens, or its area moves."""
        adaptation, painter, is_lens = self._adaptation, Painter(link), self._state.lens
        title, area = self._place(link, is_lens)
        link.ask("watch", area=area.box, lens=self.lens.box if is_lens and self.lens else None)
        adaptation.forget()
        sampled, pause, self._damage = -math.inf, 0.0, 1.0
        while self._state.on and self._state.lens == is_lens and not self._stopping:
            if time.monotonic() >= self._sample_due(sampled, pause):
                if self._place(link, is_lens)[1] != area:
                    break
                start = time.monotonic()
                self._sample(link)
                sampled = time.monotonic()
                pause = max(_PAUSE_FOR_COST * (sampled - start), _SHORTEST_PAUSE)
            assert self.shot is not None
            self.busy_since = now = time.monotonic()
            adaptation.configure(self._state)
            if now >= adaptation.due:
                adaptation.step(now)
            self.busy_since = math.inf
            painter.show(adaptation.tables, self.shot)
            self.title, self.trouble = title, ""
            self._wait(min(adaptation.due, self._sample_due(sampled, pause)) - time.monotonic())
        link.send("stop")

    def _sample_due(self, sampled: float, pause: float) -> float:
        if not self._damage:
            return math.inf
        return sampled + max(pause, _PAUSE_IF_SMALL * (self._damage < _SMALL_SHARE))

    def _sample(self, link: Link) -> None:
        self._damage, last = 0.0, self.shot
        self.shot = shot = screen.sample(link, last)
        if last is None or shot.changed.width or shot.outlines != last.outlines:
            self.busy_since = time.monotonic()
            self._adaptation.configure(self._state)
            self._adaptation.see(Change(shot.frame, shot.changed, shot.outlines))

    def _place(self, link: Link, is_lens: bool) -> tuple[str, Area]:
        """What to watch. Raises UnavailableError while it is missing, or cannot be drawn on."""
        desktop = screen.Desktop(link)
        if not is_lens:
            name, area = chosen(desktop.monitors(), self._plan.monitor, self._plan.region)
            desktop.check(area)
            return f"{name}: {area}", area
        self.lens = self.lens or _first_lens(desktop, self._plan)
        try:
            desktop.check(self.lens)
        except UnavailableError:
            self.lens = None  # so that it comes back, on the pointer's monitor
            raise
        # All of the desktop, so that a window's colors do not depend on where the lens is.
        return "Lens", desktop.monitors()[0].area

    def _wait(self, seconds: float) -> None:
        self._woken.wait(None if seconds == math.inf else max(seconds, 0))
        self._woken.clear()
        if (error := self._failure) is not None:
            self._failure = None
            raise error


def _first_lens(desktop: screen.Desktop, plan: Plan) -> Area:
    """In the middle of the pointer's monitor."""
    areas, pointer = [monitor.area for monitor in desktop.monitors()], Area(*desktop.pointer, 1, 1)
    room = next((area for area in areas[1:] if area.holds(pointer)), areas[1])
    width, height = plan.lens_size or LENS_SIZE
    return Area(room.left, room.top, width, height).moved(
        (room.width - width) // 2, (room.height - height) // 2
    )
