"""Writing a TIFF. Pillow's writer would recode the tags' text, and has no place for EXIF's."""

import struct
import zlib
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from PIL.ExifTags import Base

from livecvd.files.metadata import tags
from livecvd.files.metadata.directory import (
    BYTE,
    LONG,
    SHORT,
    UNDEFINED,
    Directory,
    Tag,
    header,
    packed_page,
)
from livecvd.files.still import Still

_RGB, _DEFLATE, _ALPHA = 2, 8, 2
_STRIP_BYTES = 1 << 18


def write_tiff(file: BinaryIO, pages: Iterable[Still]) -> None:
    """Takes one page at a time. Raises OverflowError past 4 GB."""
    order, link = "", 4  # the offset that is to point to the next page
    for page in pages:
        if not order:  # the tags' values are kept as they are, so their order of bytes is too
            order = page.metadata.directory.order
            file.write(header(order))
        directory, strips = _encoded(page, order)
        parts, table = packed_page(directory, strips, file.tell())
        file.writelines(parts)
        end = file.tell()
        file.seek(link)
        file.write(struct.pack(order + "I", table))
        file.seek(end)
        link = table + 2 + 12 * (len(directory.tags) + 2)  # `packed_page` adds the strips' two


def _encoded(page: Still, order: str) -> tuple[Directory, list[bytes]]:
    pixels = page.pixels if page.alpha is None else np.dstack([page.pixels, page.alpha])
    (height, width, count), metadata = pixels.shape, page.metadata
    rows = min(max(_STRIP_BYTES // (width * count), 1), height)
    directory = metadata.directory if metadata.directory.order == order else Directory((), order)
    directory = tags.for_tiff(
        tags.with_dpi(tags.descriptive(directory), metadata.dpi), pixels.shape
    )
    for number, kind, values in [
        (Base.ImageWidth, LONG, [width]),
        (Base.ImageLength, LONG, [height]),
        (Base.BitsPerSample, SHORT, [8] * count),
        (Base.Compression, SHORT, [_DEFLATE]),
        (Base.PhotometricInterpretation, SHORT, [_RGB]),
        (Base.SamplesPerPixel, SHORT, [count]),
        (Base.RowsPerStrip, LONG, [rows]),
        (Base.PlanarConfiguration, SHORT, [1]),
        (Base.ExtraSamples, SHORT, [_ALPHA] * (count - 3)),
    ]:
        directory = directory.with_values(number, kind, values) if values else directory
    for tag in (
        Tag(tags.XMP, BYTE, metadata.copyable_xmp),
        Tag(tags.IPTC, UNDEFINED, metadata.iptc),
    ):
        directory = directory.with_tag(tag) if tag.data else directory
    strips = (pixels[top : top + rows].tobytes() for top in range(0, height, rows))
    return directory, list(map(zlib.compress, strips))
