import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import av
import numpy as np
import pytest

from livecvd.errors import UserError
from livecvd.live.handoff import Handoff
from livecvd.live.sinks.recording import Recorder
from livecvd.live.sources.contract import Shot
from tests.live_parts import flat, wait_for
from tests.media import frame_times, pictures

ORANGE = (230, 130, 30)
ENDINGS = [".mp4", ".mov", ".mkv", ".webm"]


def recorder(path, overwrite=False):
    return Recorder(path, (48, 64), 30, overwrite=overwrite)


def record(recorder, *shots):
    feed = Handoff(max(len(shots), 1))
    for shot in shots:
        feed.put(shot)
    feed.close()
    recorder.run(feed)


def seconds_on_disk(path):
    """What a kill at this moment would leave."""
    last = 0
    with suppress(av.FFmpegError, OSError, IndexError):
        copy = shutil.copy(path, path.with_stem("copy"))
        with av.open(str(copy)) as container:
            for frame in container.decode(video=0):
                last = frame.time
    return last


@pytest.mark.parametrize("ending", ENDINGS)
def test_capture_times_and_colors_are_kept(tmp_path, ending):
    path, times = tmp_path / f"a{ending}", np.array([0, 0.031, 0.07, 0.4, 0.433, 1.5])
    record(recorder(path), *(Shot(flat(ORANGE), 500 + time) for time in times))
    assert frame_times(path) == pytest.approx(times, abs=0.001)  # Matroska's tick
    assert np.abs(pictures(path) - ORANGE).max() <= 4  # lossy; a wrong matrix is off by 9


@pytest.mark.parametrize("ending", ENDINGS)
def test_all_but_the_last_second_is_on_disk_as_it_goes(tmp_path, monkeypatch, ending):
    path, feed, frame = tmp_path / f"a{ending}", Handoff(200), flat(ORANGE)
    monkeypatch.setattr("livecvd.live.sinks.recording._REPEAT_AFTER", 1000)
    for tick in range(151):
        feed.put(Shot(frame, tick / 30))
    with ThreadPoolExecutor() as pool:
        running = pool.submit(recorder(path).run, feed)
        try:
            wait_for(lambda: seconds_on_disk(path) >= 4, "four of the five seconds")
        finally:
            feed.close()
    running.result()


def test_a_silent_source_does_not_strand_the_last_frames(tmp_path):
    path, feed = tmp_path / "a.mp4", Handoff()
    feed.put(Shot(flat(ORANGE), time.perf_counter()))
    with ThreadPoolExecutor() as pool:
        running = pool.submit(recorder(path).run, feed)
        try:
            wait_for(lambda: seconds_on_disk(path) > 0, "the repeated frame")
        finally:
            feed.close()
    running.result()


def test_a_source_of_another_shape_is_letterboxed(tmp_path):
    path = tmp_path / "a.mkv"
    record(recorder(path), Shot(flat(200), 0), Shot(flat(200, (100, 50)), 1))
    assert pictures(path)[1, 24, [5, 32, 58], 1] == pytest.approx([0, 200, 0], abs=4)


def test_a_file_is_replaced_only_with_overwrite_and_only_by_frames(tmp_path):
    path = tmp_path / "a.mp4"
    before_it_existed = recorder(path)
    path.write_text("precious")
    with pytest.raises(UserError, match="--overwrite"):
        recorder(path)
    with pytest.raises(UserError, match="--overwrite"):
        record(before_it_existed, Shot(flat(0), 0))
    record(recorder(path, overwrite=True))
    assert path.read_text() == "precious"
    record(recorder(path, overwrite=True), Shot(flat(0), 0))
    assert len(frame_times(path)) == 1
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("earlier", ["precious", None])
def test_an_encoder_that_cannot_open_costs_no_earlier_file(tmp_path, earlier):
    path = tmp_path / "a.mp4"
    if earlier:
        path.write_text(earlier)
    with pytest.raises(UserError, match="encoding with libx264 failed"):
        record(recorder(path, overwrite=True), Shot(flat(0, (2, 40_000)), 0))  # too wide for it
    assert [file.read_text() for file in tmp_path.iterdir()] == [earlier] * bool(earlier)
