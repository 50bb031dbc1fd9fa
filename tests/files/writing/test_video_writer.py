"""Containers, codecs and their options."""

import numpy as np
import pytest

from livecvd.errors import UserError
from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import PackedFrame
from tests.media import COLORS, convert, frame_times, own_video, patch_colors, pictures, tracks

PATCHES = COLORS.repeat(32, axis=0).repeat(32, axis=1)


def write(path, frame, times, **quality):
    with VideoWriter(path, choose_encoding(path, Quality(**quality)), rate=25) as writer:
        for time in times:
            writer.write(frame, time)
    return path


@pytest.mark.parametrize(
    ("name", "codec", "expected"),
    [
        ("out.mp4", None, "h264"),
        ("OUT.MOV", None, "h264"),
        ("out.mkv", None, "h264"),
        ("out.webm", None, "vp9"),
        ("out.gif", None, "gif"),
        ("out.mp4", "hevc", "hevc"),
        ("out.mp4", "av1", "av1"),
        ("out.mp4", "mpeg4", "mpeg4"),
        ("out.webm", "vp8", "vp8"),
        ("out.mov", "prores", "prores"),
        ("out.mov", "mjpeg", "mjpeg"),
        ("out.mkv", "libx264rgb", "h264"),
        ("out.mkv", "FFV1", "ffv1"),
    ],
)
def test_each_codec_gives_the_colors_and_times(tmp_path, capfd, name, codec, expected):
    output = write(tmp_path / name, PackedFrame(PATCHES), [0, 0.04, 0.2], codec=codec)
    assert capfd.readouterr() == ("", "")
    assert tracks(output, "video")[0]["codec_name"] == expected
    assert frame_times(output) == pytest.approx([0, 0.04, 0.2])
    assert np.abs(patch_colors(pictures(output)[0]) - COLORS).max() <= 3  # as the manual promises


@pytest.mark.parametrize("layout", ["bgr", "bgra"])
def test_the_fourth_byte_of_a_screen_capture_is_ignored(tmp_path, layout):
    pixels = np.dstack([PATCHES[..., ::-1], np.zeros(PATCHES.shape[:2], np.uint8)])
    output = write(tmp_path / "out.gif", PackedFrame(pixels[..., : len(layout)], layout), [0, 1])
    assert np.abs(pictures(output) - PATCHES).max() <= 1


def test_an_mp4_is_what_browsers_play(tmp_path):
    output = own_video(tmp_path / "out.mp4")
    (track,) = tracks(output, "video")
    assert (track["profile"], track["pix_fmt"]) == ("High", "yuv420p")
    assert output.read_bytes().index(b"moov") < output.read_bytes().index(b"mdat")


def test_a_gif_keeps_its_speed_when_frames_come_too_fast(tmp_path):
    times = frame_times(write(tmp_path / "out.gif", PackedFrame(PATCHES), np.arange(60) / 60))
    assert np.diff(times).min() >= 0.0199
    assert times[-1] == pytest.approx(1, abs=0.04)


def test_crf_and_preset_reach_the_encoder(tmp_path):
    source = own_video(tmp_path / "in.mp4", 3)
    settings = convert(source, "out.mp4", crf=31, preset="ultrafast")[0].read_bytes()
    assert b"crf=31.0" in settings
    assert b"cabac=0" in settings


@pytest.mark.parametrize(
    ("name", "quality", "words"),
    [
        ("out.xyz", {}, r"\.mp4"),
        ("out.png", {}, "cannot write a video"),
        ("out.mp4", {"codec": "nonsense"}, "unknown video codec"),
        ("out.mp4", {"codec": "aac"}, "unknown video codec"),
        ("out.mp4", {"codec": "ffv1"}, r"end the name in \.mkv"),
        ("out.webm", {"codec": "h264"}, "cannot hold"),
        ("out.mp4", {"crf": 52}, "0 to 51"),
        ("out.mp4", {"crf": -1}, "0 to 51"),
        ("out.mp4", {"crf": float("nan")}, "0 to 51"),
        ("out.mp4", {"preset": "quick"}, "veryfast"),
        ("out.gif", {"crf": 20}, "takes no --crf"),
    ],
)
def test_a_bad_choice_is_refused(tmp_path, name, quality, words):
    with pytest.raises(UserError, match=words):
        choose_encoding(tmp_path / name, Quality(**quality))


def test_an_encoder_that_fails_says_why_and_leaves_nothing(tmp_path):
    source = own_video(tmp_path / "in.mp4", 3)
    with pytest.raises(UserError, match=r"encoding with dvvideo failed"):
        convert(source, "out.mov", codec="dvvideo")
    assert list(tmp_path.iterdir()) == [source]
