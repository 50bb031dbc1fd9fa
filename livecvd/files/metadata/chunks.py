"""The parts that PNG, JPEG, WebP, GIF and Photoshop's resources are made of, each by its kind.

These stop at damage without complaint: it is the decoder that judges a picture.
"""

import re
import struct
import zlib
from collections.abc import Iterator

Chunk = tuple[bytes, memoryview]

AFTER_THE_END = b"after"
JPEG_EXIF, JPEG_XMP = b"Exif\0\0", b"http://ns.adobe.com/xap/1.0/\0"
JPEG_PHOTOSHOP = b"Photoshop 3.0\0"
APP1, APP13, JPEG_COMMENT = b"\xe1", b"\xed", b"\xfe"
PNG_SIGNATURE, PNG_XMP = b"\x89PNG\r\n\x1a\n", b"XML:com.adobe.xmp"
GIF_CONTROL, GIF_COMMENT, GIF_APPLICATION = b"\xf9", b"\xfe", b"\xff"

_JPEG_MARKER = re.compile(rb"\xff([^\x00\x01\xd0-\xd8\xff])")


def png_chunks(data: bytes) -> Iterator[Chunk]:
    at, view = len(PNG_SIGNATURE), memoryview(data)
    while at + 8 <= len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        yield kind, view[at + 8 : at + 8 + size]
        at += size + 12
        if kind == b"IEND":
            yield AFTER_THE_END, view[at:]
            return


def png_without(data: bytes, kinds: tuple[bytes, ...]) -> bytes:
    at = len(PNG_SIGNATURE)
    parts = [data[:at]]
    for kind, content in png_chunks(data):
        start, at = at, at + len(content) + 12
        if kind not in kinds:
            parts.append(data[start:at])
    return b"".join(parts)


def inflated(data: bytes, longest: int) -> bytes | None:
    """None if it is damaged or longer than that."""
    inflater = zlib.decompressobj()
    try:
        result = inflater.decompress(data, max(longest, 1))
    except zlib.error:
        return None
    return result if inflater.eof else None


def jpeg_segments(data: bytes) -> Iterator[Chunk]:
    at, view = 2, memoryview(data)
    while marker := _JPEG_MARKER.search(data, at):
        start = marker.end()
        if marker[1] == b"\xd9":
            yield AFTER_THE_END, view[start:]
            return
        at = start + max(int.from_bytes(data[start : start + 2]), 2)
        yield marker[1], view[start + 2 : at]


def riff_chunks(data: bytes) -> Iterator[Chunk]:
    at, view, end = 12, memoryview(data), 8 + int.from_bytes(data[4:8], "little")
    while at + 8 <= min(end, len(data)):
        kind, size = struct.unpack_from("<4sI", data, at)
        yield kind, view[at + 8 : at + 8 + size]
        at += 8 + size + size % 2
    yield AFTER_THE_END, view[at:]


def gif_extensions(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    def palette(flags: bytes) -> int:
        return 6 << (flags[0] & 7) if flags >= b"\x80" else 0

    at = 13 + palette(data[10:11])
    while (introducer := data[at : at + 1]) in (b"!", b","):
        kind, blocks = data[at + 1 : at + 2], []
        at += 2 if introducer == b"!" else 11 + palette(data[at + 9 : at + 10])
        while size := int.from_bytes(data[at : at + 1]):
            if introducer == b"!":
                blocks.append(data[at + 1 : at + 1 + size])
            at += 1 + size
        at += 1
        if blocks:
            yield kind, b"".join(blocks)


def photoshop_resources(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 12 <= len(data):
        number, name_size = struct.unpack_from(">HB", data, at + 4)
        at += 12 + name_size - name_size % 2  # with its length, the name is padded to even
        size = int.from_bytes(data[at - 4 : at])
        yield number, data[at : at + size]
        at += size + size % 2
