"""Very short delays, and numbered pictures that are not alike."""

import numpy as np
import PIL.Image
import pytest
from PIL.PngImagePlugin import PngInfo

from livecvd.files.reading.video_reader import VideoReader
from tests.media import SAMPLES, animation_frames, convert, frame_times, probe


def test_a_gif_of_10_ms_frames_plays_as_in_a_browser(tmp_path):
    source = SAMPLES / "delay-10ms.gif"
    assert animation_frames(convert(source, tmp_path / "out.gif")[0])[1] == [100] * 10
    video = convert(source, tmp_path / "out.mp4")[0]
    assert frame_times(video) == pytest.approx(np.arange(10) / 10)
    assert float(probe(video)["format"]["duration"]) == pytest.approx(1)
    with VideoReader(source) as reader:
        assert (reader.duration, reader.rate) == (pytest.approx(1), 10)
        assert next(reader.frames(0.55)).time == pytest.approx(0.5)


@pytest.mark.parametrize("ending", [".gif", ".webp"])
def test_only_the_delays_of_10_ms_or_less_are_lengthened(tmp_path, ending):
    first, *rest = (PIL.Image.new("RGB", (8, 8), (40 * n, 0, 0)) for n in range(5))
    delays = [0, 20, 10, 500, 10]
    first.save(tmp_path / f"in{ending}", save_all=True, append_images=rest, duration=delays)
    output = convert(tmp_path / f"in{ending}", "out.gif")[0]
    assert animation_frames(output)[1] == [100, 20, 100, 500, 100]


@pytest.mark.parametrize("page", [(255, 255, 255, 255), (0, 0, 60, 255), (0, 0, 0, 0)])
@pytest.mark.parametrize("size", [(120, 64), (96, 90), (97, 64), (30, 10)])
def test_a_picture_of_another_size_is_fitted_on_its_own_background(tmp_path, page, size):
    for number, (width, height) in enumerate([(96, 64), size]):
        image = PIL.Image.new("RGBA", (width, height), page)
        image.paste(
            (200, 60, 50 * number, 255), (width // 4, height // 4, width * 3 // 4, height * 3 // 4)
        )
        image.save(tmp_path / f"{number}.png")
    output, report = convert(tmp_path / "%d.png", "out.png")
    fitted = animation_frames(output)[0][1]
    assert fitted.shape == (64, 96, 4) and tuple(fitted[32, 48]) == (200, 60, 50, 255)
    assert (fitted[[0, 32, 63], [48, 0, 95]] == page).all()
    assert "resized" in report.notes[0]


def test_what_any_of_the_pictures_loses_is_told_once(tmp_path):
    (titled := PngInfo()).add_text("Title", "mine")
    for number, (mode, info) in enumerate(
        [("I;16", None), ("L", titled), ("L", titled), ("L", None)]
    ):
        PIL.Image.new(mode, (16, 16)).save(tmp_path / f"{number}.png", pnginfo=info)
    notes = convert(tmp_path / "%d.png", "out.mkv")[1].notes
    assert notes[:-1] == ["reduced 16 bits a channel to 8", "dropped the text: Title"]
