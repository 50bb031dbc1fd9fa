from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from livecvd.files.reading.picture import read_picture
from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import DeepFrame
from livecvd.live.live_filter import LiveFilter, Look
from livecvd.live.sources import playback
from livecvd.live.sources.playback import Playback
from livecvd.options import Options
from tests.live_parts import flat, next_shot
from tests.media import COLORS, ffmpeg, patch_colors, patches

TIMES = [0, 0.04, 0.08, 0.5, 0.52, 0.54, 0.56, 0.58, 2.0, 2.04]


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Time passes only by sleeping, so the tests are exact on any machine."""
    clock = SimpleNamespace(now=100.0, perf_counter=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(playback, "time", clock)
    return clock


@pytest.fixture
def clip(tmp_path):
    """Each frame's code value is its number."""
    path = tmp_path / "uneven.mkv"
    with VideoWriter(path, choose_encoding(path, Quality("ffv1")), rate=25) as writer:
        for number, time in enumerate(TIMES):
            writer.write(flat(number), time)
    return path


def number(shot):
    return int(shot.frame.rgb[0, 0, 0])


def test_frames_come_at_their_timestamps_and_the_last_has_its_turn(clip, clock):
    with closing(Playback(clip)) as video:
        for index, time in enumerate(TIMES):
            shot = next_shot(video)
            assert number(shot) == index
            assert shot.time == pytest.approx(100 + time) == clock.now
        with pytest.raises(EOFError):
            next_shot(video)
    assert clock.now == pytest.approx(102.08)


def test_a_pause_holds_the_frame_and_loses_none(clip, clock):
    with closing(Playback(clip)) as video:
        first = next_shot(video)
        video.toggle_pause()
        assert all(next_shot(video).frame is first.frame for _ in range(50))
        video.toggle_pause()
        resumed, shot = clock.now, next_shot(video)
    assert (number(shot), shot.time) == (1, pytest.approx(resumed + 0.04))


@pytest.mark.parametrize(("to", "shown"), [(0.53, 4), (1.5, 7), (-5, 0), (99, 9)])
def test_a_seek_shows_its_frame_even_while_paused(clip, to, shown):
    with closing(Playback(clip)) as video:
        first = next_shot(video)
        video.toggle_pause()
        video.seek(to)
        shot = next_shot(video)
    assert number(shot) == shown
    assert shot.take != first.take


def test_a_seek_made_while_another_is_decoded_is_not_lost(clip, monkeypatch):
    with closing(Playback(clip)) as video:
        with monkeypatch.context() as patch:
            frames = playback.VideoReader.frames
            patch.setattr(playback.VideoReader, "frames", lambda *a: video.seek(0.5) or frames(*a))
            next_shot(video)
        video.seek(video.position + 1.5)
        assert number(next_shot(video)) == 8


def test_a_held_end_pauses_and_plays_again_from_the_start(clip):
    with closing(Playback(clip, hold_end=True)) as video:
        video.seek(2.04)
        assert [number(next_shot(video)) for _ in range(3)] == [9, 9, 9]
        assert video.paused
        video.toggle_pause()
        assert [number(next_shot(video)) for _ in range(2)] == [0, 1]


def test_time_goes_on_inside_a_frame_that_is_held_for_long(clip, clock):
    with closing(Playback(clip)) as video:
        video.seek(1.0)
        assert video.origin is None
        assert number(next_shot(video)) == 7
        assert [video.read() for _ in range(4)] == [None] * 4
        assert video.position == pytest.approx(1.2) == clock.now - video.origin
        video.toggle_pause()
        assert video.origin is None


def test_late_frames_are_skipped(clip, clock):
    with closing(Playback(clip)) as video:
        next_shot(video)
        clock.now += 0.55
        assert number(next_shot(video)) == 3


def test_hdr_reaches_the_filter_as_decoded_and_shows_as_convert_reads_it(tmp_path):
    tags = "-color_trc arib-std-b67 -color_primaries bt2020 -colorspace bt2020nc"
    flags = f"-vf loop=9:1,format=yuv420p10le {tags} -c:v ffv1"
    path = ffmpeg(flags, tmp_path / "a.mkv", patches(tmp_path / "a.png"))
    with closing(Playback(path)) as video:
        shot = next_shot(video)
        video.toggle_pause()
        assert next_shot(video).frame is shot.frame
    assert isinstance(shot.raw, DeepFrame)
    plain = LiveFilter(options := Options(method="none"))(shot, Look(options))
    assert np.abs(plain.rgb - read_picture(path, 0).astype(int)).max() <= 1  # one more rounding


@pytest.mark.parametrize("matrix", ["bt709", "smpte170m"])
@pytest.mark.parametrize("range_", ["tv", "pc"])
def test_colors_follow_the_files_tags(tmp_path, matrix, range_):
    scale = f"scale=127:63:out_color_matrix={matrix}:out_range={range_},format=yuv420p"
    flags = f"-vf {scale} -colorspace {matrix} -color_range {range_} -c:v ffv1"
    with closing(Playback(ffmpeg(flags, tmp_path / "a.mkv", patches(tmp_path / "a.png")))) as video:
        rgb = next_shot(video).frame.rgb
    assert rgb.shape == (63, 127, 3)
    assert np.abs(patch_colors(rgb) - COLORS).max() <= 2  # two roundings to 8 bits
