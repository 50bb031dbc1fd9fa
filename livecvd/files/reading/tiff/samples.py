"""The pixels of one of a TIFF's directories.

Pillow is given each as a TIFF of its own, with no tag that it does not need and could trip over.
It has no mode for deep colors, planes of them or further channels, so there it only decompresses.
(tifffile reads LZW, the usual compression, only with a package of codecs that is too large.)
"""

import io
from collections.abc import Container, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any, BinaryIO

import numpy as np
import PIL.Image
from numpy.typing import NDArray
from PIL.ExifTags import Base
from PIL.TiffImagePlugin import TiffImageFile

from livecvd.files.metadata.directory import LONG, SHORT, Directory, header, packed_page
from livecvd.files.metadata.tags import STORAGE

WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, CMYK = 0, 1, 2, 3, 5
_YCBCR = 6  # which may be subsampled
_OLD_JPEG, _JPEG = 6, 7
# None, fax, LZW, JPEG, Deflate, PackBits, ThunderScan, LZMA and Zstandard.
_COMPRESSIONS = {*range(1, 9), 32771, 32773, 32809, 32946, 34925, 50000}
_KINDS = {1: "u", 2: "i", 3: "f"}  # by SampleFormat
_DIFFERENCES, _FLOAT_DIFFERENCES = 2, 3  # by Predictor
_BATCH_BYTES = 1 << 24
_MOST_BYTES = 1 << 32


def size(directory: Directory) -> tuple[int, int]:
    return int(directory.value(Base.ImageWidth)), int(directory.value(Base.ImageLength))


def bits(directory: Directory) -> int:
    return int(directory.values(Base.BitsPerSample).max(initial=1))


def sample_count(directory: Directory) -> int:
    return int(directory.value(Base.SamplesPerPixel, 1))


def photometric(directory: Directory) -> int:
    return int(directory.value(Base.PhotometricInterpretation, WHITE_IS_ZERO))


def is_planar(directory: Directory) -> bool:
    return directory.value(Base.PlanarConfiguration) == 2 and sample_count(directory) > 1


def is_bytes(directory: Directory) -> bool:
    """Whether its values run from 0 to 255 at most, and so need no range."""
    return bits(directory) <= 8 and directory.value(Base.SampleFormat, 1) == 1


def has_known_compression(directory: Directory) -> bool:
    return directory.value(Base.Compression, 1) in _COMPRESSIONS


def stands_alone(directory: Directory) -> bool:
    """Whether its strips or tiles are all that there is to its pixels."""
    has_sizes = directory.get(Base.StripByteCounts) or directory.get(Base.TileByteCounts)
    return bool(has_sizes) and directory.value(Base.Compression) != _OLD_JPEG


def has_plain_samples(directory: Directory) -> bool:
    """Whether `read_samples` can read it."""
    single = sample_count(directory) == 1 or is_planar(directory)
    return (
        stands_alone(directory)
        and (single or directory.value(Base.Compression) != _JPEG)
        and photometric(directory) in (WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE, CMYK)
        and len(set(directory.values(Base.BitsPerSample).tolist())) == 1
        and bits(directory) in (8, 10, 12, 14, 16, 32, 64)
        and directory.value(Base.SampleFormat, 1) in _KINDS
    )


def read_image(file: BinaryIO, directory: Directory) -> PIL.Image.Image:
    """As it is stored, whatever its orientation."""
    return _decoded(_only(directory, STORAGE), [_read(file, *at) for at in _places(directory)])


def read_samples(file: BinaryIO, directory: Directory) -> NDArray[Any]:
    """Height × width × samples, in their own type."""
    (width, height), count = size(directory), sample_count(directory)
    planes = count if is_planar(directory) else 1
    tile_width = int(directory.value(Base.TileWidth)) or width
    tile_height = int(directory.value(Base.TileLength))
    strip_height = tile_height or min(int(directory.value(Base.RowsPerStrip)) or height, height)
    if min(width, height, count) < 1:
        raise ValueError("it has no pixels")
    across, down = -(-width // tile_width), -(-height // strip_height)
    row_bytes = -(-tile_width * count // planes * bits(directory) // 8)
    rows, places = across * down * tile_height or height, _places(directory)
    if len(places) < planes * across * down or planes * rows * row_bytes > _MOST_BYTES:
        raise ValueError("its strips do not match its size")
    results = []
    for plane in range(planes):
        own = places[plane * across * down :][: across * down]
        data = _decompressed(file, directory, own, (rows, row_bytes), strip_height)
        values = _numbers(data, directory, tile_width, count // planes)
        tiles = values.reshape(-1, across, tile_height or height, tile_width, count // planes)
        whole = tiles.swapaxes(1, 2).reshape(-1, across * tile_width, count // planes)
        results.append(whole[:height, :width])
    return np.concatenate(results, axis=2) if planes > 1 else results[0]


def _only(directory: Directory, numbers: Container[int]) -> Directory:
    """Those of these tags that can be read, in a form that a classic TIFF holds."""
    own = replace(
        directory, tags=tuple(t for t in directory.tags if t.number in numbers and t.data)
    )
    for tag in own.tags:
        if tag.kind > 12:  # BigTIFF's
            own = own.with_values(tag.number, LONG, directory.values(tag.number) % 2**32)
    return own


def _decompressed(
    file: BinaryIO,
    directory: Directory,
    places: Sequence[tuple[int, int]],
    shape: tuple[int, int],
    strip_height: int,
) -> NDArray[np.uint8]:
    """Rows of bytes. To libtiff, strips and tiles alike are the strips of a tall gray picture."""
    data = np.zeros(shape, np.uint8)
    coding = (Base.Compression, Base.FillOrder, Base.JPEGTables)
    gray = _only(directory, coding)
    gray = gray.with_values(Base.BitsPerSample, SHORT, 8)
    gray = gray.with_values(Base.PhotometricInterpretation, SHORT, BLACK_IS_ZERO)
    gray = gray.with_values(Base.ImageWidth, LONG, shape[1])
    gray = gray.with_values(Base.RowsPerStrip, LONG, strip_height)
    stored = directory.value(Base.Compression, 1) == 1 and directory.value(Base.FillOrder) != 2
    sparse = not all(length for _, length in places)  # a map may leave out its empty tiles
    step = 1 if sparse else max(_BATCH_BYTES // (strip_height * shape[1]), 1)
    for first in range(0, len(places), step):
        rows = data[first * strip_height : (first + step) * strip_height]
        strips = [_read(file, *place) for place in places[first : first + step]]
        if not strips[0]:
            continue
        if stored:
            whole = b"".join(strip[: strip_height * shape[1]] for strip in strips)
            rows[:] = np.frombuffer(whole, np.uint8, rows.size).reshape(rows.shape)
        else:
            tall = gray.with_values(Base.ImageLength, LONG, len(rows))
            rows[:] = np.asarray(_decoded(tall, strips))
    return data


def _numbers(data: NDArray[np.uint8], directory: Directory, width: int, count: int) -> NDArray[Any]:
    """From rows of bytes to rows × width × count, with the predictor undone."""
    depth, order, rows = bits(directory), directory.order, len(data)
    kind, predictor = _KINDS[directory.value(Base.SampleFormat, 1)], directory.value(Base.Predictor)
    if depth % 8:
        digits = np.unpackbits(data, axis=1, count=width * count * depth)
        weights = 2 ** np.arange(depth, dtype=np.uint16)[::-1]
        return digits.reshape(rows, width, count, depth) @ weights
    length = depth // 8
    if predictor == _FLOAT_DIFFERENCES:  # a row has all its first bytes, then all its second...
        summed = data.reshape(rows, -1, count).cumsum(axis=1, dtype=np.uint8)
        data, order = np.ascontiguousarray(summed.reshape(rows, length, -1).swapaxes(1, 2)), ">"
    whole = data.view(f"{order}u{length}").reshape(rows, width, count)
    whole = whole.astype(f"u{length}", copy=False)
    if predictor == _DIFFERENCES:
        whole = whole.cumsum(axis=1, dtype=whole.dtype)
    return whole.view(f"{kind}{length}")


def _places(directory: Directory) -> list[tuple[int, int]]:
    """The offset and length of each strip or tile."""
    tiled = directory.get(Base.TileOffsets) is not None
    offsets = directory.values(Base.TileOffsets if tiled else Base.StripOffsets)
    lengths = directory.values(Base.TileByteCounts if tiled else Base.StripByteCounts)
    if not len(offsets) or not len(lengths):
        raise EOFError("its list of strips is broken")
    places = list(zip(offsets.tolist(), lengths.tolist(), strict=False))
    if directory.value(Base.Compression, 1) == 1 and photometric(directory) != _YCBCR:
        # Writers often misstate these lengths, which the picture's size settles anyway.
        needed = zip(places, cycle(_plain_lengths(directory, len(places))))
        places = [(offset, length * bool(offset)) for (offset, _), length in needed]
    if sum(length for _, length in places) > _MOST_BYTES:
        raise ValueError("its strips do not match its size")
    return places


def _plain_lengths(directory: Directory, most: int) -> list[int]:
    """Of one plane's strips or tiles, with no compression."""
    (width, height), count = size(directory), 1 if is_planar(directory) else sample_count(directory)
    row_bytes = -(-(int(directory.value(Base.TileWidth)) or width) * count * bits(directory) // 8)
    if tile_height := int(directory.value(Base.TileLength)):
        return [tile_height * row_bytes]
    rows = int(directory.value(Base.RowsPerStrip)) or height or 1
    return [min(rows, height - top) * row_bytes for top in range(0, height, rows)[:most]]


def _read(file: BinaryIO, offset: int, length: int) -> bytes:
    file.seek(offset)
    data = file.read(length)
    if len(data) < length:
        raise EOFError("it ends inside the picture")
    return data


def _decoded(directory: Directory, segments: Sequence[bytes]) -> PIL.Image.Image:
    parts, first = packed_page(directory, segments, 8)
    image = TiffImageFile(io.BytesIO(b"".join([header(directory.order, first), *parts])))
    image.load()
    return image
