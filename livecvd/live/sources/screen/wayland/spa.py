"""PipeWire's data formats. Its library builds and reads them in inline C, which ctypes cannot call.

The numbers and layouts are those of the spa/ headers, and are part of PipeWire's stable ABI.
A parameter is a "pod": its body's size, its type, and the body, padded to eight bytes.
"""

import ctypes
import struct
from ctypes import POINTER, Structure, c_int32, c_int64, c_uint32, c_void_p
from typing import NamedTuple

import numpy as np

from livecvd.frames.formats import Bytes

Place = tuple[int, int]  # x and y

PARAM_FORMAT = 4
_PARAM_ENUM_FORMAT, _PARAM_BUFFERS, _PARAM_META = 3, 5, 6
_ID, _INT, _RECTANGLE, _FRACTION, _OBJECT, _CHOICE = 3, 4, 10, 11, 15, 19
_FORMAT_OBJECT, _BUFFERS_OBJECT, _META_OBJECT = 0x40003, 0x40004, 0x40005
_RANGE, _ENUM, _FLAGS = 1, 3, 4
_MEDIA_TYPE, _VIDEO, _MEDIA_SUBTYPE, _RAW = 1, 2, 2, 1
_PIXEL_FORMAT, _SIZE, _RATE, _MOST_RATE = 0x20001, 0x20003, 0x20004, 0x20005
_DATA_TYPE, _POINTER_OR_MEMFD = 6, 1 << 1 | 1 << 2
_META_TYPE, _META_SIZE = 1, 2
_HEADER, _CROP, _CURSOR, _TRANSFORM = 1, 2, 5, 8
_HEADER_CORRUPTED, _CHUNK_CORRUPTED = 2, 1
_LARGEST_SIDE = 16384


class _Layout(NamedTuple):
    size: int  # of a pixel, in bytes
    starts: tuple[
        int, int, int
    ]  # of the top 8 bits of blue, green and red, in a little-endian word


_BGRX = 8
# By their numbers in PipeWire, the best first. wlroots offers only the one that the monitor has.
_LAYOUTS = {
    number: _Layout(size, starts)
    for numbers, size, starts in (
        ((_BGRX, 12), 4, (0, 8, 16)),  # BGRx, BGRA
        ((7, 11), 4, (16, 8, 0)),  # RGBx, RGBA
        ((9, 13), 4, (24, 16, 8)),  # xRGB, ARGB
        ((10, 14), 4, (8, 16, 24)),  # xBGR, ABGR
        ((15,), 3, (16, 8, 0)),  # RGB
        ((16,), 3, (0, 8, 16)),  # BGR
        ((80, 84), 4, (2, 12, 22)),  # xRGB_210LE, ARGB_210LE
        ((81, 85), 4, (22, 12, 2)),  # xBGR_210LE, ABGR_210LE
        ((82, 86), 4, (4, 14, 24)),  # RGBx_102LE, RGBA_102LE
        ((83, 87), 4, (24, 14, 4)),  # BGRx_102LE, BGRA_102LE
    )
    for number in numbers
}


class Format(NamedTuple):
    shape: tuple[int, int]
    pixel_format: int = _BGRX


class _Chunk(Structure):
    _fields_ = [("offset", c_uint32), ("size", c_uint32), ("stride", c_int32), ("flags", c_int32)]


class _Data(Structure):
    _fields_ = [
        ("type", c_uint32),
        ("flags", c_uint32),
        ("fd", c_int64),
        ("mapoffset", c_uint32),
        ("maxsize", c_uint32),
        ("data", c_void_p),
        ("chunk", POINTER(_Chunk)),
    ]


class _Meta(Structure):
    _fields_ = [("type", c_uint32), ("size", c_uint32), ("data", c_void_p)]


class Buffer(Structure):
    _fields_ = [
        ("n_metas", c_uint32),
        ("n_datas", c_uint32),
        ("metas", POINTER(_Meta)),
        ("datas", POINTER(_Data)),
    ]


def wanted_format(fps: int) -> bytes:
    """Any of the layouts, at any size. Naming no modifier keeps frames out of the GPU's memory."""
    return _object(
        _FORMAT_OBJECT,
        _PARAM_ENUM_FORMAT,
        {
            _MEDIA_TYPE: _pod(_ID, _words(_VIDEO)),
            _MEDIA_SUBTYPE: _pod(_ID, _words(_RAW)),
            _PIXEL_FORMAT: _choice(_ENUM, _ID, [_BGRX], *([each] for each in _LAYOUTS)),
            _SIZE: _choice(_RANGE, _RECTANGLE, [1920, 1080], [1, 1], [_LARGEST_SIDE] * 2),
            _RATE: _choice(_RANGE, _FRACTION, [0, 1], [0, 1], [1000, 1]),
            _MOST_RATE: _choice(_RANGE, _FRACTION, [fps, 1], [0, 1], [fps, 1]),
        },
    )


def wanted_buffers() -> list[bytes]:
    """Memory that can be mapped, and the metadata that is read below."""
    # The cursor's comes with room for its picture, of a size that each desktop chooses.
    sizes = {_HEADER: 32, _CROP: 16, _TRANSFORM: 4}
    metas = {kind: _pod(_INT, _words(size)) for kind, size in sizes.items()}
    metas[_CURSOR] = _choice(_RANGE, _INT, [1 << 20], [28], [1 << 23])
    memory = {_DATA_TYPE: _choice(_FLAGS, _INT, [_POINTER_OR_MEMFD])}
    return [
        _object(_BUFFERS_OBJECT, _PARAM_BUFFERS, memory),
        *(
            _object(_META_OBJECT, _PARAM_META, {_META_TYPE: _pod(_ID, _words(k)), _META_SIZE: size})
            for k, size in metas.items()
        ),
    ]


def read_format(address: int) -> Format:
    pod = ctypes.string_at(address, 8 + c_uint32.from_address(address).value)
    starts, at = {}, 16
    while at < len(pod):
        key, _, size, kind = struct.unpack_from("4I", pod, at)
        # A settled value may still be wrapped as a choice, whose first value counts.
        starts[key] = at + (32 if kind == _CHOICE else 16)
        at += 16 + size + -size % 8
    width, height = struct.unpack_from("2I", pod, starts[_SIZE])
    (pixel_format,) = struct.unpack_from("I", pod, starts[_PIXEL_FORMAT])
    return Format((height, width), pixel_format)


def read_pixels(buffer: Buffer, form: Format) -> Bytes | None:
    """An upright BGRx copy of what is shared, or None if the buffer holds no picture."""
    if not buffer.n_datas or not buffer.datas[0].data:
        return None
    data, (height, width) = buffer.datas[0], form.shape
    chunk, (header_flags,) = data.chunk[0], _meta(buffer, _HEADER, "I") or (0,)
    if not chunk.size or chunk.flags & _CHUNK_CORRUPTED or header_flags & _HEADER_CORRUPTED:
        return None
    layout = _LAYOUTS[form.pixel_format]
    size, row = layout.size, layout.size * width
    stride = chunk.stride or row
    if stride < row or chunk.offset + (height - 1) * stride + row > data.maxsize:
        return None  # left over from before a change of size
    memory = memoryview((ctypes.c_uint8 * data.maxsize).from_address(data.data))
    shape, strides = (height, width, size), (stride, size, 1)
    pixels: Bytes = np.ndarray(shape, np.uint8, memory, chunk.offset, strides)
    left, top, across, down = _meta(buffer, _CROP, "2i2I") or (0, 0, 0, 0)
    if (cropped := pixels[max(top, 0) : top + down, max(left, 0) : left + across]).size:
        pixels = cropped
    # The picture was mirrored (from 4 up), then turned counterclockwise by quarters.
    (transform,) = _meta(buffer, _TRANSFORM, "I") or (0,)
    pixels = np.rot90(pixels, -(transform % 4))[:, :: -1 if transform >= 4 else 1]
    return pixels.copy() if layout == _LAYOUTS[_BGRX] else _as_bgrx(pixels, layout)


def _as_bgrx(pixels: Bytes, layout: _Layout) -> Bytes:
    bgrx = np.full((*pixels.shape[:2], 4), 255, np.uint8)
    for channel, start in enumerate(layout.starts):
        byte, bit = divmod(start, 8)
        low = pixels[..., byte]
        bgrx[..., channel] = low >> bit | pixels[..., byte + 1] << 8 - bit if bit else low
    return bgrx


def read_pointer(buffer: Buffer) -> Place | None:
    """Where the pointer is, or None if it is not over what is shared."""
    identity, _, x, y = _meta(buffer, _CURSOR, "2I2i") or (0, 0, 0, 0)
    return (x, y) if identity else None


def _meta(buffer: Buffer, kind: int, layout: str) -> tuple[int, ...] | None:
    size = struct.calcsize(layout)
    for meta in buffer.metas[: buffer.n_metas]:
        if meta.type == kind and meta.size >= size:
            return struct.unpack(layout, ctypes.string_at(meta.data, size))
    return None


def _words(*numbers: int) -> bytes:
    return struct.pack(f"{len(numbers)}I", *numbers)


def _pod(kind: int, body: bytes) -> bytes:
    return _words(len(body), kind) + body + bytes(-len(body) % 8)


def _choice(how: int, kind: int, *values: list[int]) -> bytes:
    """The preferred value comes first."""
    body = b"".join(_words(*value) for value in values)
    return _pod(_CHOICE, _words(how, 0, 4 * len(values[0]), kind) + body)


def _object(kind: int, purpose: int, properties: dict[int, bytes]) -> bytes:
    body = b"".join(_words(key, 0) + value for key, value in properties.items())
    return _pod(_OBJECT, _words(kind, purpose) + body)
