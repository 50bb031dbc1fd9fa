import threading
import time

import pytest

import livecvd
from livecvd.assist.matches import Matches
from livecvd.engine.filter import Engine
from livecvd.errors import UserError
from livecvd.live.loop import Loop, View
from livecvd.live.run import run_without_window
from livecvd.live.sources.contract import Shot
from livecvd.options import Options
from tests.live_parts import PATIENCE, FedSource, KeepingSink, flat, wait_for

RED, GREEN = (200, 40, 40), (40, 160, 40)
PLAIN, FIXED = Options(method="none"), Options(method="daltonize")


def recolored(color, **keywords):
    filter_ = livecvd.Filter("deutan", method="daltonize", **keywords)
    return tuple(filter_(flat(color).pixels, 0)[0, 0])


def previewing(loop):
    """A function that gives the color last previewed."""
    previews = []
    loop.on_preview = previews.append
    return lambda: previews and tuple(previews[-1].filtered.rgb[0, 0])


def test_only_the_newest_frame_is_filtered(monkeypatch):
    entered, released, table = threading.Event(), threading.Event(), Engine.at

    def slow_table(*arguments):
        entered.set()
        released.wait(PATIENCE)
        return table(*arguments)

    monkeypatch.setattr(Engine, "at", slow_table)
    source, seen = FedSource(flat(0)), []
    loop = Loop(source, PLAIN)
    loop.on_preview = lambda preview: seen.append(preview.original.frame.pixels[0, 0, 0])
    with loop:
        assert entered.wait(PATIENCE)
        source.feed(*map(flat, range(1, 20)), EOFError())
        wait_for(lambda: source.closed, "the source to end")
        released.set()
    assert seen == [0, 19]


def test_a_stuck_sink_holds_up_no_other_and_then_gets_the_newest():
    released, source = threading.Event(), FedSource()
    stuck, quick = KeepingSink(lambda: released.wait(PATIENCE)), KeepingSink()
    with Loop(source, PLAIN, [stuck, quick]):
        for count in range(1, 11):
            source.feed(flat(count))
            wait_for(lambda n=count: len(quick.shots) == n and stuck.shots, "the quick sink")
        released.set()
    assert [shot.frame.pixels[0, 0, 0] for shot in stuck.shots] == [1, 10]


def fail(*_):
    raise RuntimeError("it broke")


@pytest.mark.parametrize("where", ["reading the source", "filtering", "Keeping"])
def test_an_error_in_any_thread_ends_the_run_with_its_message(where, monkeypatch):
    source = FedSource(RuntimeError("it broke") if where == "reading the source" else flat(RED))
    if where == "filtering":
        monkeypatch.setattr(Engine, "at", fail)
    with pytest.raises(UserError, match=f"{where} failed: RuntimeError: it broke"):
        run_without_window(Loop(source, PLAIN, [KeepingSink(fail)]))
    assert source.closed


def test_the_duration_counts_from_the_first_frame():
    start, sink = time.perf_counter() + 100, KeepingSink()
    source = FedSource(*(Shot(flat(t), start + t) for t in (0, 1, 2, 3)))
    run_without_window(Loop(source, PLAIN, [sink], duration=2))
    assert sink.color == (1, 1, 1)


def test_a_source_that_never_gives_a_frame_is_an_error(monkeypatch):
    monkeypatch.setattr("livecvd.live.loop._FIRST_FRAME_PATIENCE", 0)
    source, reports = FedSource(), []
    source.trouble = "stalled"
    with pytest.raises(UserError, match="no frame came from Fed"):
        run_without_window(Loop(source, PLAIN, duration=0.1, report=reports.append))
    assert reports == ["stalled"]


def test_trouble_and_its_end_are_each_reported_once():
    source, reports = FedSource(), []
    loop = Loop(source, PLAIN, report=reports.append)
    for source.trouble in ("", "gone", "gone", "", ""):
        assert loop.poll()
    assert reports == ["gone", "Fed is back: 64x48 at 30 fps"]


def test_options_act_while_no_frames_come():
    sink = KeepingSink()
    with Loop(FedSource(flat(RED)), PLAIN, [sink]) as loop:
        wait_for(lambda: sink.color == RED, "the plain frame")
        loop.options = FIXED
        wait_for(lambda: sink.color == recolored(RED) != RED, "the recolored frame")


@pytest.mark.parametrize(
    "view",
    [View(as_seen=True), View(recolored=False), View(highlight=Matches.at(flat(GREEN), 0, 0))],
)
def test_the_view_changes_the_preview_and_not_the_sinks(view):
    sink = KeepingSink()
    loop = Loop(FedSource(flat(RED)), FIXED, [sink])
    loop.view, previewed = view, previewing(loop)
    with loop:
        wait_for(previewed, "a preview")
    assert previewed() != recolored(RED) == sink.color


def test_simulate_reaches_the_sinks_whatever_the_view():
    sink = KeepingSink()
    loop = Loop(FedSource(flat(RED)), Options(method="daltonize", simulate=True), [sink])
    assert loop.view.as_seen
    loop.view, previewed = View(), previewing(loop)
    with loop:
        wait_for(previewed, "a preview")
    assert (previewed(), sink.color) == (recolored(RED), recolored(RED, simulate=True))


def test_a_frozen_preview_obeys_the_controls_while_the_sinks_go_on():
    source, sink = FedSource(flat(RED)), KeepingSink()
    loop = Loop(source, PLAIN, [sink])
    previewed = previewing(loop)
    with loop:
        wait_for(lambda: previewed() == RED, "the first frame")
        loop.view = View(frozen=True)
        source.feed(flat(GREEN))
        wait_for(lambda: sink.color == GREEN, "the sink to go on")
        loop.options = FIXED
        wait_for(lambda: previewed() == recolored(RED), "the frozen frame, recolored")
        loop.view = View()
        wait_for(lambda: previewed() == recolored(GREEN), "the live frame")


def test_switching_keeps_the_old_source_unless_the_new_one_opens():
    def missing():
        raise UserError("no camera found")

    first, second, sink, reports = FedSource(), FedSource(flat(GREEN)), KeepingSink(), []
    with Loop(first, PLAIN, [sink], report=reports.append) as loop:
        loop.switch(missing)
        wait_for(lambda: reports == ["no camera found"], "the message")
        assert loop.poll()
        assert not first.closed
        loop.switch(lambda: second)
        wait_for(lambda: sink.color == GREEN, "the second source")
        assert first.closed
    assert second.closed


def test_a_sink_can_join_and_leave_while_no_frames_come():
    early, late = KeepingSink(), KeepingSink()
    with Loop(FedSource(flat(RED)), PLAIN) as loop:
        wait_for(lambda: loop.frame_count, "the only frame")
        for sink in (early, late):
            loop.attach(sink)
            wait_for(lambda sink=sink: sink.color == RED, "that frame again")
        loop.detach(early)
        assert (loop.sinks, early.closed, late.closed) == ((late,), True, False)
    assert late.closed


def test_a_sink_that_joined_may_fail_without_ending_the_run():
    sink, reports = KeepingSink(fail), []
    with Loop(FedSource(flat(RED)), PLAIN, report=reports.append) as loop:
        loop.attach(sink)
        wait_for(lambda: not loop.sinks, "the sink to be dropped")
        assert loop.poll()
    assert (reports, sink.closed) == (["Keeping failed: RuntimeError: it broke"], True)
