"""Whole conversions: what the filter makes is what the file holds."""

import hashlib
import threading

import numpy as np
import PIL.Image
import pytest

import livecvd
from livecvd.errors import UserError
from livecvd.files.convert import CancelledError, Converter
from livecvd.options import Options
from tests.media import (
    BEEP,
    MOVING,
    convert,
    ffmpeg,
    frame_times,
    own_video,
    patches,
    pictures,
    raw,
    sound,
    tracks,
)
from tests.support import difference


def test_ffv1_holds_exactly_what_the_library_gives(tmp_path):
    source = ffmpeg("-f lavfi -i testsrc=s=97x65:r=25:d=0.4 -c:v png", tmp_path / "in.mov")
    frames = pictures(source).astype(np.uint8)
    assert (pictures(convert(source, "none.mkv", codec="ffv1")[0]) == frames).all()
    recolor = livecvd.Filter("deutan", method="fujita")
    expected = [recolor(frame, index / 25) for index, frame in enumerate(frames)]
    assert (
        pictures(convert(source, "out.mkv", codec="ffv1", method="fujita")[0]) == expected
    ).all()
    assert (expected != frames).any()


@pytest.mark.parametrize("color_range", ["tv", "pc"])
def test_ffv1_gives_ordinary_video_back_bit_for_bit(tmp_path, color_range):
    flags = f"{MOVING} -pix_fmt yuv420p -color_range {color_range} -c:v ffv1"
    source = ffmpeg(flags, tmp_path / "in.mkv")
    output = convert(source, "out.mkv", codec="ffv1")[0]
    assert raw(output, "-f md5") == raw(source, "-f md5")
    assert tracks(output, "video")[0]["color_range"] == color_range


def test_ordinary_video_is_recolored_as_the_library_recolors_it(tmp_path):
    source = ffmpeg("-pix_fmt yuv420p", tmp_path / "in.mp4", patches(tmp_path / "in.png", 512, 256))
    frame = pictures(source)[0].astype(np.uint8)
    expected = livecvd.recolor(frame, "deutan", method="daltonize")
    shown = pictures(convert(source, "out.mp4", method="daltonize")[0])[0]
    assert difference(shown, expected).mean() < 1.5 < difference(frame, expected).mean() / 2


def litter_memory(seed):
    """Leaves free memory full of what an encoder that read it would take for motion vectors."""
    random = np.random.default_rng(seed)
    blocks = [random.integers(-128, 128, 30_000, np.int16) for _ in range(1000)]
    return blocks[::20]  # which keep the rest from going back to the system


@pytest.mark.parametrize("ending", ["mp4", "mkv", "webm", "gif"])
def test_the_same_file_converts_the_same_way(tmp_path, ending):
    source = ffmpeg(f"{MOVING} {BEEP}", tmp_path / "in.mp4")
    digests = set()
    for seed in range(3):
        held = litter_memory(seed)
        output = convert(source, f"{seed}.{ending}", method="fujita")[0]
        digests.add(hashlib.sha256(output.read_bytes()).hexdigest())
        del held
    assert len(digests) == 1


def test_colors_hidden_by_transparency_do_not_sway_a_method(tmp_path):
    pixels = np.array(PIL.Image.open(patches(tmp_path / "in.png")).convert("RGBA"))
    shown = []
    for index, hidden in enumerate([(255, 0, 0, 0), (0, 160, 0, 0)]):
        pixels[32:] = hidden
        PIL.Image.fromarray(pixels).save(tmp_path / "in.png")
        output = convert(tmp_path / "in.png", f"{index}.png", method="fujita")[0]
        shown.append(np.array(PIL.Image.open(output))[:32])
    assert (shown[0] == shown[1]).all()


def test_progress_rises_to_the_whole(tmp_path):
    told, source = [], own_video(tmp_path / "in.mp4", 5)
    Converter(Options(method="none")).convert(source, tmp_path / "o.mp4", lambda *a: told.append(a))
    assert np.array(told) == pytest.approx(np.array([(n / 25, 0.2) for n in range(1, 6)]))


@pytest.mark.parametrize(("make", "ending"), [(own_video, ".mp4"), (patches, ".png")])
def test_a_cancelled_conversion_leaves_no_file_and_no_thread(tmp_path, make, ending):
    source, output = make(tmp_path / f"in{ending}"), tmp_path / f"out{ending}"
    cancel, threads = threading.Event(), set(threading.enumerate())
    with pytest.raises(CancelledError):
        Converter(Options(method="none")).convert(source, output, lambda *_: cancel.set(), cancel)
    assert list(tmp_path.iterdir()) == [source]
    assert set(threading.enumerate()) <= threads


def test_a_still_and_a_video_do_not_change_places(tmp_path):
    with pytest.raises(UserError, match=r"cannot write a picture as .*\.png"):
        convert(patches(tmp_path / "in.png"), "out.mp4")
    with pytest.raises(UserError, match=r"cannot write a video as .*\.mp4"):
        convert(own_video(tmp_path / "in.mp4", 2), "out.jpg")


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "bear-vp9-odd-dimensions.webm",
        "hdr10-av1.mp4",
        "hlg10-color-test.mp4",
        "internal_emulator_transformer_output_180_rotated.mp4",
        "pixel-motion-photo-2-hevc-tracks.mp4",
        "portrait_4k60.mp4",
        "sample_android_slow_motion.mp4",
        "sample_edit_list.mp4",
        "sowt-with-video.mov",
    ],
)
def test_real_clips_look_and_sound_the_same(corpus, tmp_path, name):
    source = corpus / "clips" / name
    output, report = convert(source, tmp_path / "out.mp4", preset="ultrafast")
    assert not report.damaged
    assert frame_times(output) == pytest.approx(frame_times(source), abs=1e-4)
    before, after = (pictures(path, count=1)[0] for path in (source, output))
    height, width = before.shape[:2]
    assert after.shape[:2] == (height + height % 2, width + width % 2)
    if not any("HDR" in note for note in report.notes):  # which has tests of its own
        assert difference(before[::5, ::5], after[:height:5, :width:5]).mean() < 2.3  # one JND
    assert len(tracks(output, "audio")) == len(tracks(source, "audio"))
    if tracks(source, "audio"):
        heard, expected = sound(output), sound(source)
        assert len(heard) == pytest.approx(len(expected), abs=200)  # one AAC packet
        count = min(len(heard), len(expected))
        assert np.abs(heard[:count] - expected[:count]).mean() <= 0.1 * np.abs(expected).mean()
