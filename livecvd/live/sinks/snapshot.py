"""Saving a live picture in the user's folder of pictures."""

from pathlib import Path

import platformdirs

from livecvd.files.writing.still_writer import write_still
from livecvd.frames.formats import PackedFrame
from livecvd.live.sinks.file_names import dated_path


def save_snapshot(frame: PackedFrame) -> Path:
    path = dated_path(platformdirs.user_pictures_path(), ".png")
    write_still(path, frame.rgb.copy(), overwrite=False)
    return path
