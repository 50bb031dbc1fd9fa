"""The live loop. One thread reads the source, one filters its newest frame, and one runs each sink.

Frames pass between them through handoffs that drop what is stale, so no thread waits for a slower
one and lag cannot build up.
"""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from livecvd.engine.filter import Highlight
from livecvd.errors import UserError
from livecvd.frames.areas import Box
from livecvd.frames.formats import PackedFrame
from livecvd.live.handoff import Handoff
from livecvd.live.live_filter import LiveFilter, Look
from livecvd.live.outlets import Outlets
from livecvd.live.sinks.contract import Sink
from livecvd.live.sources.contract import Opener, Shot, Source
from livecvd.options import Options

_CONTROL_DELAY = 0.03  # the longest that a control waits while no frames come
_FIRST_FRAME_PATIENCE = 5.0
_STUCK_SOURCE_PATIENCE = 3.0


@dataclass(frozen=True)
class View:
    """The choices that change only the preview, and never what the sinks get."""

    as_seen: bool = False
    highlight: Highlight | None = None
    frozen: bool = False
    recolored: bool = True
    outlined: bool = False


@dataclass(frozen=True)
class Preview:
    original: Shot
    filtered: PackedFrame
    view: View  # the one that it was made for
    outlines: Sequence[Box] = ()  # of the areas, from the back, if the view asks for them


class Loop:
    """Runs for the length of a `with` block, whose end raises any thread's error.

    Any thread may set `options` and `view`. The loop closes its source, but not the sinks that it
    starts with, unless they are detached.
    """

    def __init__(
        self,
        source: Source,
        options: Options,
        sinks: Sequence[Sink] = (),
        *,
        duration: float | None = None,
        report: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.source, self.options = source, options
        self.view = View(as_seen=options.simulate)
        self.on_preview: Callable[[Preview], None] | None = None  # must not block
        self.on_switch: Callable[[Source], None] = lambda _: None  # called before the first read
        self.report = report
        self.frame_count = 0
        self._filter = LiveFilter(options)
        self._preview_filter: LiveFilter | None = None
        self._captured: Handoff[Shot] = Handoff()
        self._first_sinks, self._outlets = tuple(sinks), Outlets()
        self._openers: Handoff[Opener] = Handoff()
        self._duration, self._deadline = duration, float("inf")
        self._trouble = ""
        self._stopping = False
        self._error: Exception | None = None
        self._threads: list[threading.Thread] = []

    @property
    def backend(self) -> str:
        return self._filter.backend

    @property
    def sinks(self) -> tuple[Sink, ...]:
        return self._outlets.sinks if self._threads else self._first_sinks

    def __enter__(self) -> "Loop":
        if self._duration is not None:
            self._deadline = time.perf_counter() + max(self._duration, _FIRST_FRAME_PATIENCE)
        for sink in self._first_sinks:
            self._outlets.add(sink, partial(self.fail, activity=sink.activity))
        self._start("reading the source", self._read)
        self._start("filtering", self._process)
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._captured.close()
        reader, filterer = self._threads
        filterer.join()
        self._outlets.remove(*(sinks := self.sinks))
        for sink in set(sinks) - set(self._first_sinks):
            sink.close()
        reader.join(_STUCK_SOURCE_PATIENCE)
        if self._error is not None:
            raise self._error

    def poll(self) -> bool:
        """Whether the run goes on. Call it often: a reader that is stuck cannot say so itself."""
        if (trouble := self.source.trouble) != self._trouble:
            self._trouble = trouble
            self.report(trouble or f"{self.source.name} is back: {self.source.mode}")
        if time.perf_counter() > self._deadline + _CONTROL_DELAY and not self._stopping:
            if not self.frame_count and trouble:
                self.fail(UserError(f"no frame came from {self.source.name}; try reconnecting it"))
            self.stop()
        return not self._stopping

    def switch(self, opener: Opener) -> None:
        """Change to another source. If it does not open, that is reported and this one stays."""
        self._openers.put(opener)

    def attach(self, sink: Sink) -> None:
        """Add a sink to a running loop, which will close it. Its failure does not end the run."""

        def give_up(error: Exception) -> None:
            sink.close()
            self.report(str(_explained(error, sink.activity)))

        self._outlets.add(sink, give_up)

    def detach(self, sink: Sink) -> None:
        """Let a sink finish, and close it."""
        self._outlets.remove(sink)
        sink.close()

    def stop(self) -> None:
        """Takes no lock, so a signal handler may call it."""
        self._stopping = True

    def fail(self, error: BaseException, activity: str = "the run") -> None:
        """End the run. Only the first error is kept, since others tend to follow from it."""
        self._error = self._error or _explained(error, activity)
        self.stop()

    def _start(self, activity: str, work: Callable[[], None]) -> None:
        def run() -> None:
            try:
                work()
            except Exception as error:
                self.fail(error, activity)

        self._threads.append(threading.Thread(target=run, name=activity, daemon=True))
        self._threads[-1].start()

    def _read(self) -> None:
        first = True
        try:
            while not self._stopping:
                if opener := self._openers.take(0):
                    self._open(opener)
                if (shot := self.source.read()) is None:
                    continue
                if first and self._duration is not None:
                    self._deadline = shot.time + self._duration
                if shot.time >= self._deadline and not first:
                    break
                first = False
                self._captured.put(shot)
        except EOFError:
            pass
        finally:
            self.stop()
            self.source.close()

    def _open(self, opener: Opener) -> None:
        try:
            source = opener()
        except UserError as error:
            self.report(str(error))
            return
        self.on_switch(source)
        previous, self.source, self._trouble = self.source, source, ""
        previous.close()

    def _process(self) -> None:
        newest = shown = None
        applied = self.options, self.view, self.sinks
        while not self._captured.finished:
            shot = self._captured.take(_CONTROL_DELAY)
            options, view, sinks = wanted = self.options, self.view, self.sinks
            if shot is not None:
                self.frame_count += 1
            elif newest is not None and wanted != applied:
                shot = replace(newest, time=time.perf_counter())
            else:
                continue
            if shown is None or not view.frozen or shown.take != shot.take:
                shown = shot
            newest, applied = shot, wanted
            self._deliver(shot, shown, options, view, bool(sinks))

    def _deliver(self, shot: Shot, shown: Shot, options: Options, view: View, send: bool) -> None:
        look = Look(options)
        if send:
            self._outlets.put(Shot(self._filter(shot, look), shot.time, shot.take))
        if self.on_preview is None:
            return
        method = options.method if view.recolored else "none"
        preview_look = Look(replace(options, method=method, simulate=view.as_seen), view.highlight)
        # The preview needs a filter of its own only while it differs from what the sinks get.
        if send and (shown is not shot or preview_look != look):
            self._preview_filter = self._preview_filter or LiveFilter(options)
        else:
            self._preview_filter = None
        used = self._preview_filter or self._filter
        filtered = used(shown, preview_look)
        self.on_preview(Preview(shown, filtered, view, used.outlines if view.outlined else ()))


def _explained(error: BaseException, activity: str) -> UserError:
    if isinstance(error, UserError):
        return error
    explained = UserError(f"{activity} failed: {type(error).__name__}: {error}")
    explained.__cause__ = error
    return explained
