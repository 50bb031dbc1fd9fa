"""A still's colors in sRGB, by the color tags that video also uses."""

import io
import struct
from pathlib import Path

import numpy as np
import PIL.Image

from livecvd.color.spaces import Image, strips

_AVIF_HEADER_BYTES = 65_536
_SRGB_TAGS = {(primaries, transfer) for primaries in (1, 2) for transfer in (1, 2, 13)}


def tagged_to_srgb(
    path: Path, image: PIL.Image.Image, colors: PIL.Image.Image
) -> tuple[Image, str | None] | None:
    """The image's `colors`, and its kind of HDR, if it has tags that are far from sRGB's."""
    tags = _stated(path, image)
    if tags is None or tags in _SRGB_TAGS:
        return None
    # Loading FFmpeg would slow the start of every other still.
    import av
    from av.video.reformatter import ColorRange, ColorTrc

    from livecvd.files.reading.tonemap import HDR_NAMES, NOMINAL_PEAK_NITS, WIDE_GAMUTS, ToneMap

    primaries, transfer = tags
    if primaries not in WIDE_GAMUTS and transfer not in HDR_NAMES:
        return None
    if transfer not in (*HDR_NAMES, ColorTrc.LINEAR):
        transfer = ColorTrc.IEC61966_2_1  # as browsers show a still
    tone_map = ToneMap(transfer, primaries, NOMINAL_PEAK_NITS)
    pixels = np.array(colors.convert("RGB"))
    for rows in strips(*pixels.shape[:2]):
        frame = av.VideoFrame.from_ndarray(pixels[rows] * np.uint16(257), "gbrp16le")
        frame.colorspace, frame.color_range = 0, ColorRange.JPEG
        pixels[rows] = tone_map(frame)
    return pixels, HDR_NAMES.get(transfer)


def _stated(path: Path, image: PIL.Image.Image) -> tuple[int, int] | None:
    """The primaries and transfer of ITU-T H.273.

    In PNG they overrule a profile, and in AVIF and HEIC a profile overrules them.
    """
    if image.format == "PNG":
        return _png_tags(path)
    if image.info.get("icc_profile"):
        return None
    if stated := image.info.get("nclx_profile"):
        return stated["color_primaries"], stated["transfer_characteristics"]
    return _avif_tags(path) if image.format == "AVIF" else None


def _png_tags(path: Path) -> tuple[int, int] | None:
    with path.open("rb") as file:
        file.seek(8)
        while True:
            length, kind = struct.unpack(">I4s", file.read(8))
            if kind == b"cICP":
                return struct.unpack("BB", file.read(2))
            if kind == b"IDAT":
                return None
            file.seek(length + 4, io.SEEK_CUR)


def _avif_tags(path: Path) -> tuple[int, int] | None:
    """The picture's own come first, before those of a gain map."""
    with path.open("rb") as file:
        _, found, rest = file.read(_AVIF_HEADER_BYTES).partition(b"colrnclx")
    return struct.unpack_from(">HH", rest) if found else None
