"""Pictures going in and out of the window: paste, drop, copy, save, record and send."""

import threading
from functools import partial
from unittest import mock

import numpy as np
import PIL.Image
import pytest
from PySide6.QtCore import QMimeData, Qt, QTimer, QUrl
from PySide6.QtGui import QImage

import livecvd
from livecvd.engine.filter import Engine
from livecvd.errors import UnavailableError
from tests.live_parts import PATIENCE, FedSource, KeepingSink, flat
from tests.media import ffmpeg, pictures, probe
from tests.window.driving import FIXED, as_array, until, viewing

pytestmark = pytest.mark.usefixtures("application")

RED, GREEN = (200, 40, 40), (40, 160, 40)


def filtered(color):
    return livecvd.Filter("deutan", method="daltonize")(flat(color).pixels, 0)[0, 0]


def data_with(*, url=None, text=None, argb=None):
    data = QMimeData()
    if url:
        data.setUrls([QUrl(url)])
    if text:
        data.setText(text)
    if argb is not None:
        image = QImage(33, 20, QImage.Format.Format_ARGB32)
        image.fill(argb)
        data.setImageData(image)
    return data


@pytest.fixture
def green(tmp_path):
    PIL.Image.new("RGB", (33, 20), GREEN).save(path := tmp_path / "my chart #1 & é.png")
    return path


def test_paste_opens_a_picture_a_file_or_a_files_name(application, green):
    with viewing(FedSource(flat(RED))) as window:
        for data, color in (
            (data_with(argb=0xFF0000FF, url="https://example.org/a.png"), (0, 0, 255)),
            (data_with(argb=0xFF0000FF, url=green.as_uri()), GREEN),  # with its icon, from Finder
            (data_with(argb=0), (255, 255, 255)),  # a transparent chart lies on white
            (data_with(text=f'"{green}"\n'), GREEN),
        ):
            application.clipboard().setMimeData(data)
            window.press("Ctrl+V")
            window.shows(color)


def test_what_cannot_be_opened_is_explained_and_the_picture_stays(application, tmp_path):
    (notes := tmp_path / "notes.txt").write_text("no picture")
    with viewing(FedSource(flat(RED))) as window:
        for data, words in (
            (data_with(text="long words " * 500), "no picture to open"),
            (data_with(url="https://example.org/a.png"), "Copy Image"),
            (data_with(url=notes.as_uri()), "not a video or picture"),
        ):
            application.clipboard().setMimeData(data)
            window.press("Ctrl+V")
            window.says(words)
        window.shows(RED)


def test_a_dropped_file_opens_and_is_never_moved(green):
    with viewing(FedSource(flat(RED))) as window:
        assert window.drop(data_with(text="words")) is None
        assert window.drop(data_with(url=green.as_uri())) == Qt.DropAction.CopyAction
        window.shows(GREEN)


def test_copy_and_snapshot_give_the_view_at_full_size(application, green, tmp_path):
    with viewing(green, FIXED) as window:
        window.press("Ctrl+C", "S")
    expected = flat(filtered(GREEN), (20, 33)).pixels
    assert np.array_equal(as_array(application.clipboard().image()), expected)
    assert np.array_equal(PIL.Image.open(next(tmp_path.glob("livecvd-*.png"))), expected)


def test_a_copy_of_two_panes_has_a_caption_over_each(application, green):
    with viewing(green, FIXED) as window:
        window.press("5")
        until(lambda: "as seen" in window.captions[-1])
        seen = window.picture.panes[1].frame.rgb[0, 0]
        window.press("Ctrl+C")
    halves = np.array_split(as_array(application.clipboard().image()), 2, axis=1)
    lengths = []
    for half, color in zip(halves, (GREEN, seen), strict=True):
        rows, _ = np.nonzero((half == color).all(axis=2))
        assert len(rows) == 33 * 20
        lengths.append(np.ptp(np.flatnonzero((half[: rows.min()] > 150).any(axis=(0, 2)))))
    # "Original" has 8 letters, and "Original, as seen with green-weak vision" has 40.
    assert 4 < lengths[1] / lengths[0] < 6


def save_as(window, name=None):
    window.press("Ctrl+S")
    (dialog,) = until(lambda: window.parts("QFileDialog"))
    if name:
        dialog.findChild(type(window.parts("QLineEdit")[0]), "fileNameEdit").setText(name)
    dialog.accept()
    window.window.activateWindow()


@pytest.fixture
def clip(tmp_path):
    picture = "-f lavfi -i color=0xC82828:s=64x48:r=5:d=2,format=bgr0"
    return ffmpeg(f"{picture} -c:v ffv1", tmp_path / "clip.mkv")


@pytest.fixture
def halfway(monkeypatch):
    """Holds a conversion, and not the window's own filter, after its first second."""
    released = threading.Event()

    class Held(Engine):
        def at(self, frame, time):
            assert time < 1 or released.wait(PATIENCE)
            return super().at(frame, time)

    monkeypatch.setattr("livecvd.files.convert_video.Engine", Held)
    yield released
    released.set()


def test_the_file_is_saved_recolored_with_progress(clip, halfway):
    with viewing(clip, FIXED) as window:
        window.press("4")  # a view is not what is saved
        save_as(window, "copy")
        until(lambda: window.part("Saving").value() == 500, "half of the progress")
        halfway.set()
        window.says("Saved", "copy.mkv")
        assert not window.parts("QProgressBar")
    saved = pictures(clip.with_stem("copy"), count=99)
    assert len(saved) == 10
    assert np.abs(saved[:, 24, 32] - filtered(RED).astype(int)).max() <= 5  # lossy coding


def test_a_note_on_a_saved_copy_names_no_flag(clip):
    with viewing(clip) as window:
        save_as(window, "copy.mp4")
        window.says("reduced chroma", "a copy as .mkv keeps it")
        assert "--chroma" not in window.picture.notice


def test_cancel_leaves_nothing(clip, halfway):
    with viewing(clip) as window:
        save_as(window)
        until(lambda: window.part("Saving").value() > 0)
        window.click(window.part("Cancel"))
        halfway.set()
        window.says("Nothing was saved")
    assert list(clip.parent.iterdir()) == [clip]


def test_quitting_while_saving_asks_first_in_words(clip, halfway):
    labels = {}

    def answer(words):
        (box,) = window.parts("QMessageBox")
        labels.update({button.text(): button.icon().isNull() for button in box.buttons()})
        window.click(window.part(words))

    with viewing(clip) as window:
        save_as(window)
        for words, closes in (("Keep saving", False), ("Quit without it", True)):
            QTimer.singleShot(0, partial(answer, words))
            assert window.window.close() == closes
        assert labels == {"&Keep saving": True, "&Quit without it": True}
        halfway.set()
    assert not list(clip.parent.glob(".*"))


def test_a_pasted_picture_is_saved_among_the_users_pictures(application, tmp_path):
    with viewing(FedSource(flat(RED)), FIXED) as window:
        window.press("Ctrl+S")
        window.says("not a file")
        application.clipboard().setMimeData(data_with(argb=0xFF28A028))
        window.press("Ctrl+V")
        until(lambda: "Pasted" in window.window.windowTitle())
        save_as(window)
        window.says("Saved")
    (saved,) = tmp_path.iterdir()
    assert (np.asarray(PIL.Image.open(saved))[..., :3] == filtered(GREEN)).all()


def test_a_recording_starts_and_stops_and_one_left_running_is_finished(tmp_path):
    with viewing(FedSource(flat(RED)), FIXED) as window:
        window.press("Ctrl+R")
        until(lambda: "Recording to" in window.words and list(tmp_path.glob("*.mp4")))
        window.click(window.part("Stop: Recording"))
        window.says("Saved")
        assert "Recording" not in window.words
        window.press("Ctrl+R")
        until(lambda: len(list(tmp_path.glob("*.mp4"))) == 2)
    for path in tmp_path.iterdir():
        # Only a finished MP4 has an index that counts its frames.
        assert int(probe(path)["streams"][0]["nb_frames"]) >= 1
        assert np.abs(pictures(path)[0, 24, 32] - filtered(RED).astype(int)).max() <= 5


def test_the_virtual_camera_starts_and_stops_or_says_why_not(monkeypatch):
    camera = KeepingSink()
    attempts = mock.Mock(side_effect=[UnavailableError("no virtual camera driver"), camera])
    monkeypatch.setattr("livecvd.live.sinks.vcam.VirtualCamera", attempts)
    with viewing(FedSource(flat(RED)), FIXED) as window:
        window.press("Ctrl+B")
        window.says("No virtual camera driver")
        window.press("Ctrl+B")
        until(lambda: camera.color == tuple(filtered(RED)))
        window.press("Ctrl+B")
        assert camera.closed
        assert not window.loop.sinks
