"""Pictures and files on their way in, pasted or dropped, and the view on its way out."""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtGui import QGuiApplication, QImage

from livecvd.errors import UserError
from livecvd.frames.formats import PackedFrame

_FORMATS = {
    "rgb": QImage.Format.Format_RGB888,
    "bgr": QImage.Format.Format_BGR888,
    "bgra": QImage.Format.Format_RGB32,
}
_QUICK_PNG = 85  # for Qt, the "quality" of a PNG is how little it is compressed


def as_qimage(frame: PackedFrame) -> QImage:
    """It shares the frame's memory where it can."""
    pixels, (height, width) = np.ascontiguousarray(frame.pixels), frame.shape
    return QImage(pixels.data, width, height, pixels[0].nbytes, _FORMATS[frame.layout])


def copy(frame: PackedFrame) -> None:
    QGuiApplication.clipboard().setImage(as_qimage(PackedFrame(frame.rgb)).copy())


def file_in(data: QMimeData | None) -> Path:
    """The file that was pasted or dropped, or a temporary one that holds the picture that was.

    As a file, a picture has its color profile and transparency read as any other's are.
    """
    data = data or QMimeData()
    # Finder adds a file's icon as a picture, so files come first.
    if files := [url.toLocalFile() for url in data.urls() if url.isLocalFile()]:
        return Path(files[0])
    if data.hasImage() and not (image := QImage(data.imageData() or QImage())).isNull():
        return _kept(image)
    text = data.text().strip().strip('"')
    if os.path.isfile(name := QUrl(text).toLocalFile() or text):  # noqa: PTH113 (text is any text)
        return Path(name)
    if data.hasUrls() or text.startswith(("http://", "https://")):
        raise UserError(
            "that is only a link; right-click the picture, choose Copy Image, and paste"
        )
    raise UserError("there is no picture to open; copy one or take a screenshot, then paste again")


def is_pasted(path: Path) -> bool:
    return bool(_folder.cache_info().currsize) and path.is_relative_to(_folder())


def _kept(image: QImage) -> Path:
    try:
        # A folder each, since the one before may still be on show or being saved.
        path = Path(tempfile.mkdtemp(dir=_folder()), "Pasted picture.png")
        if image.save(str(path), None, _QUICK_PNG):
            return path
    except OSError:
        pass
    raise UserError("cannot keep the pasted picture; free some space in the temporary folder")


@cache
def _folder() -> Path:
    folder = tempfile.mkdtemp(prefix="livecvd-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
