"""A last frame that is held keeps its length."""

import numpy as np
import PIL.Image
import pytest

from livecvd.files.reading.video_reader import VideoReader
from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import PackedFrame
from tests.media import BEEP, MOVING, SAMPLES, animation_frames, convert, ffmpeg, frame_times, probe


def lengths(path):
    """Of the file, and of its picture track if the container states that."""
    found = probe(path)
    return [
        float(part["duration"])
        for part in (found["format"], found["streams"][0])
        if "duration" in part
    ]


@pytest.mark.parametrize("name", ["held-frame.mp4", "held-frame-reordered.mp4"])
@pytest.mark.parametrize("ending", [".mp4", ".mkv", ".webm"])
def test_a_screen_recording_keeps_its_closing_pause(tmp_path, name, ending):
    output = convert(SAMPLES / name, tmp_path / f"out{ending}")[0]
    assert frame_times(output) == pytest.approx([0, 0.1, 0.2, 0.3])
    assert np.array(lengths(output)) == pytest.approx(3.3)
    assert lengths(convert(output, "again.mov")[0]) == pytest.approx([3.3, 3.3])


@pytest.mark.parametrize("name", ["in.mkv", "in.flv"])
def test_other_containers_state_a_pause_too(tmp_path, name):
    output, report = convert(
        ffmpeg("-c copy", tmp_path / name, SAMPLES / "held-frame.mp4"), "o.mp4"
    )
    assert lengths(output) == pytest.approx([3.3, 3.3]) and not report.damaged


@pytest.mark.parametrize("codec", ["h264", "hevc"])
@pytest.mark.parametrize("held", [0, 4, 6, 7, 8])
def test_a_pause_anywhere_leaves_the_track_its_whole_length(tmp_path, codec, held):
    path, steps = tmp_path / "out.mp4", np.where(np.arange(9) == held, 2.2, 0.1)
    starts = np.cumsum(steps) - steps
    with VideoWriter(path, choose_encoding(path, Quality(codec)), rate=10) as writer:
        for start, step in zip(starts, steps, strict=True):
            writer.write(PackedFrame(np.zeros((64, 64, 3), np.uint8)), start, step)
    assert lengths(path) == pytest.approx([3, 3])
    with VideoReader(path) as video:
        *_, last = timed = list(video.frames())
    assert [float(frame.time) for frame in timed] == pytest.approx(starts)
    assert float(last.duration) == pytest.approx(steps[-1])


@pytest.mark.parametrize("name", ["in.mp4", "in.mkv"])
def test_longer_sound_does_not_stretch_the_last_frame(tmp_path, name):
    source = ffmpeg(f"{MOVING} {BEEP.replace('d=1', 'd=2')} -c:a aac", tmp_path / name)
    assert lengths(convert(source, "out.mp4")[0])[1] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("ending", [".webp", ".gif", ".png"])
def test_an_animation_keeps_its_closing_pause(tmp_path, ending):
    output = convert(SAMPLES / "closing-pause.webp", tmp_path / f"out{ending}")[0]
    assert animation_frames(output)[1] == [100, 100, 100, 3000]
    assert lengths(convert(output, "out.mp4")[0]) == pytest.approx([3.3, 3.3])


@pytest.mark.parametrize("ending", [".webp", ".png"])
def test_a_long_pause_of_equal_frames_keeps_its_length(tmp_path, ending):
    path = tmp_path / f"out{ending}"
    with VideoWriter(path, choose_encoding(path, plays=0), rate=10) as writer:
        for time, shade in enumerate((0, 99, 99)):
            writer.write(
                PackedFrame(np.array(PIL.Image.new("RGB", (8, 8), (shade,) * 3))), time, 70
            )
    assert sum(animation_frames(path)[1]) == 72_000
