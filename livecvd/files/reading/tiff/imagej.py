"""The pages of ImageJ's TIFF, whose channels follow each other, as that program shows them."""

import re
import struct
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from PIL.ExifTags import Base

from livecvd.files.metadata.directory import Directory
from livecvd.files.metadata.tags import IMAGEJ_DATA, IMAGEJ_SIZES
from livecvd.files.reading.tiff import samples
from livecvd.files.reading.tiff.channels import WHITE, Channel, Look, Page, Range, ramp, usual_table

_LONG8 = 16
_SIGNED = 2


def description(directory: Directory) -> dict[str, str]:
    """Empty unless ImageJ's. It may be the second, after OME's."""
    for tag in directory.tags:
        if tag.number == Base.ImageDescription and tag.data.startswith(b"ImageJ="):
            return dict(re.findall(r"(\w+)=([^\s\0]*)", tag.data.decode("latin-1")))
    return {}


def unlisted(first: Directory, file_size: int) -> list[Directory]:
    """A very large stack has only one directory, and its other planes follow the first's."""
    offsets = first.values(Base.StripOffsets).astype(np.int64)
    length = int(first.values(Base.StripByteCounts).sum())
    if first.value(Base.Compression, 1) != 1 or not (length and len(offsets)):
        return []
    count = min(_count(description(first), "images"), (file_size - int(offsets[0])) // length)
    storage = first.without([Base.ImageDescription, IMAGEJ_SIZES, IMAGEJ_DATA])
    return [
        storage.with_values(Base.StripOffsets, _LONG8, offsets + plane * length)
        for plane in range(1, count)
    ]


def pages(directories: Sequence[Directory]) -> list[Page] | None:
    first, fields = directories[0], description(directories[0])
    count = _count(fields, "channels")
    if not fields or len(directories) % count or samples.sample_count(first) > 1:
        return None
    if not all(samples.has_plain_samples(directory) for directory in directories):
        return None
    shown = looks(first, count)
    channels = [Channel(index, shown[index % count]) for index in range(len(directories))]
    step = count if fields.get("mode") == "composite" else 1
    properties = [_text(first, part) for part in _parts(first)[b"prop"]]
    blend = dict(zip(properties[::2], properties[1::2], strict=False)).get(
        "CompositeProjection", ""
    )
    starts = range(0, len(channels), step)
    return [Page(start, tuple(channels[start : start + step]), blend.lower()) for start in starts]


def looks(first: Directory, count: int) -> list[Look]:
    parts, gray = _parts(first), count == 1 or description(first).get("mode") == "grayscale"
    tables = [np.frombuffer(p, np.uint8).reshape(3, 256).T for p in parts[b"luts"] if len(p) == 768]
    palette = first.values(Base.ColorMap)
    if count == 1 and len(palette) == 768:
        tables = [(palette.reshape(3, 256).T // 256).astype(np.uint8)]
    elif len(tables) < count or (gray and count > 1):
        tables = [ramp(WHITE) if gray else usual_table(channel) for channel in range(count)]
        if gray and samples.photometric(first) == samples.WHITE_IS_ZERO:
            tables = [table[::-1] for table in tables]
    return [Look(*pair) for pair in zip(tables, _ranges(first, count), strict=False)]


def _ranges(first: Directory, count: int) -> list[Range | None]:
    data, fields = b"".join(_parts(first)[b"rang"]), description(first)
    ends = np.full((count, 2), np.nan)
    with suppress(KeyError, ValueError):
        if len(data) >= 16 * count:
            ends[:] = np.frombuffer(data, first.order + "f8", 2 * count).reshape(-1, 2)
        else:
            ends[:] = float(fields["min"]), float(fields["max"])
    if samples.bits(first) == 16 and first.value(Base.SampleFormat) == _SIGNED:
        ends -= 32768  # ImageJ holds these as unsigned
    return [(low, high) if low < high else None for low, high in ends.tolist()]


def _parts(first: Directory) -> defaultdict[bytes, list[bytes]]:
    """ImageJ's own data by kind. The first part lists each kind, and how many parts it has."""
    data, ends = first.data(IMAGEJ_DATA), np.cumsum(first.values(IMAGEJ_SIZES), dtype=int).tolist()
    parts = [data[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    found = defaultdict[bytes, list[bytes]](list)
    listing = parts.pop(0)[4:] if parts else b""
    with suppress(struct.error):
        for kind, count in struct.iter_unpack(first.order + "II", listing):
            found[kind.to_bytes(4)], parts = parts[:count], parts[count:]
    return found


def _text(first: Directory, part: bytes) -> str:
    return part.decode("utf-16-le" if first.order == "<" else "utf-16-be", "replace")


def _count(fields: dict[str, str], key: str) -> int:
    return max(int(fields[key]), 1) if fields.get(key, "").isdecimal() else 1
