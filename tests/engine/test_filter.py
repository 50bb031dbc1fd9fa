import weakref
from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from livecvd.engine import filter as module
from livecvd.engine.blas import one_blas_thread
from livecvd.engine.filter import Engine
from livecvd.errors import UnavailableError
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options
from tests.scenes import GARDEN, landscape

FRAME = PackedFrame(landscape(GARDEN))


@pytest.mark.parametrize(
    "change",
    [
        {"deficiency": "protan"},
        {"method": "fujita"},
        {"strength": 0.3},
        {"severity": 0.5},
        {"simulate": True},
    ],
    ids=str,
)
def test_a_changed_option_takes_full_effect_at_the_next_frame(change):
    engine, options = Engine(Options()), Options(**change)
    before = engine.process(FRAME, 0).pixels
    engine.configure(options)
    after = engine.process(FRAME, 1 / 30).pixels
    assert (after != before).any()
    assert (after == Engine(options).process(FRAME, 0).pixels).all()


@pytest.mark.parametrize("backend", ["auto", "numpy"])
@pytest.mark.parametrize("method", ["auto", "fujita"])
def test_a_frame_is_done_with_when_the_call_returns(method, backend):
    options, wide = Options(method=method, backend=backend), landscape(GARDEN, 180, 640)
    engine, step_by_step = Engine(options), Engine(options)
    for n in range(15):
        frame = PackedFrame(wide[:, 20 * n : 20 * n + 320].copy())
        expected = step_by_step.backend.apply(step_by_step.tables(frame, n / 30), frame).pixels
        pixels = frame.pixels.copy()
        assert np.array_equal(engine.process(PackedFrame(pixels), n / 30).pixels, expected)
        pixels[:], alive = 0, weakref.ref(pixels)
        del pixels
        assert alive() is None


def test_a_back_end_that_cannot_open_changes_nothing(monkeypatch):
    def refuse(name, threads):
        raise UnavailableError(name)

    engine = Engine(Options())
    monkeypatch.setattr(module, "open_backend", refuse)
    with pytest.raises(UnavailableError):
        engine.configure(replace(engine.options, backend="cuda", method="none"))
    assert engine.options == Options()


@pytest.mark.parametrize("method", ["auto", "daltonize"])
def test_an_unchanged_scene_keeps_its_table(method):
    engine = Engine(Options(method=method))
    assert engine.table(FRAME, 0) is engine.table(FRAME, 1 / 30)


def test_going_back_in_time_starts_afresh():
    engine, part = Engine(Options()), PackedFrame(FRAME.pixels[:, :200])
    engine.process(FRAME, 5)
    assert (engine.process(part, 1).pixels == Engine(Options()).process(part, 0).pixels).all()


def test_calls_that_overlap_leave_blas_as_the_program_had_it():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(3, "blas"):
        first, second = one_blas_thread(), one_blas_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        during = threads()
        second.__exit__(None, None, None)
        assert (during, threads()) == ({1}, {3})
