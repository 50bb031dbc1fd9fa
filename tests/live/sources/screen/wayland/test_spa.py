"""The pods here were printed by a C program that built them with PipeWire 0.3.65's own macros."""

import ctypes
import struct

import numpy as np
import pytest

from livecvd.live.sources.screen.wayland import spa

WANTED = """150 f 40003 3 1 0 4 3 2 0 2 0 4 3 1 0 20001 0 5c 13 3 0 4 3 8 8 c 7 b 9 d a e f 10
    50 54 51 55 52 56 53 57 0 20003 0 28 13 1 0 8 a 780 438 1 1 4000 4000 20004 0 28 13 1 0 8 b
    0 1 0 1 3e8 1 20005 0 28 13 1 0 8 b 1e 1 0 1 1e 1"""
RGBX_800X600 = "68 f 40003 4  1 0 4 3 2 0  2 0 4 3 1 0  20001 0 4 3 7 0  20003 0 8 a 320 258"

HEADER, CROP, CURSOR, TRANSFORM = 1, 2, 5, 8
# Pixels 1 2 3 over 4 5 6, after four spare bytes and with a spare pixel in each row.
MEMORY = np.array([0, 1, 2, 3, 0, 4, 5, 6, 0], np.uint8)[:, None] * np.uint8([1, 10, 20, 30])
FORMAT = spa.Format((2, 3))


def pod(words):
    return np.array([int(word, 16) for word in words.split()], np.uint32)


def buffer(metas=(), size=32, stride=16, flags=0, memory=MEMORY):
    chunk = ctypes.pointer(spa._Chunk(4, size, stride, flags))
    data = spa._Data(maxsize=memory.nbytes, data=memory.ctypes.data, chunk=chunk)
    held = {k: ctypes.create_string_buffer(struct.pack(f"{len(v)}i", *v)) for k, v in metas}
    listed = [spa._Meta(kind, len(body), ctypes.addressof(body)) for kind, body in held.items()]
    made = spa.Buffer(len(listed), 1, (spa._Meta * len(listed))(*listed), ctypes.pointer(data))
    made.held = held
    return made


def test_the_format_asked_for_is_built_as_pipewire_builds_it():
    assert spa.wanted_format(30) == pod(WANTED).tobytes()


@pytest.mark.parametrize(
    ("words", "expected"), [(RGBX_800X600, ((600, 800), 7)), (WANTED, ((1080, 1920), 8))]
)
def test_a_format_is_read_from_plain_values_and_from_choices(words, expected):
    given = pod(words)
    assert spa.read_format(given.ctypes.data) == expected


@pytest.mark.parametrize(
    ("metas", "expected"),
    [
        ([], [[1, 2, 3], [4, 5, 6]]),
        ([(CROP, (1, 1, 2, 1))], [[5, 6]]),
        ([(CROP, (0, 0, 0, 0))], [[1, 2, 3], [4, 5, 6]]),
        ([(CROP, (2, 0, 9, 9))], [[3], [6]]),
        ([(TRANSFORM, (1,))], [[4, 1], [5, 2], [6, 3]]),
        ([(TRANSFORM, (4,))], [[3, 2, 1], [6, 5, 4]]),
    ],
)
def test_offset_stride_crop_and_turn_are_honored(metas, expected):
    pixels = spa.read_pixels(buffer(metas), FORMAT)
    assert pixels[..., 0].tolist() == expected
    assert pixels.flags.c_contiguous
    assert not np.shares_memory(pixels, MEMORY)


# Red 200, green 100 and blue 50. With ten bits they are 802, 401 and 201.
@pytest.mark.parametrize(
    ("pixel_formats", "pixel"),
    [
        ((8, 12), bytes([50, 100, 200, 0])),
        ((7, 11), bytes([200, 100, 50, 0])),
        ((9, 13), bytes([0, 200, 100, 50])),
        ((10, 14), bytes([0, 50, 100, 200])),
        ((15,), bytes([200, 100, 50])),
        ((16,), bytes([50, 100, 200])),
        ((80, 84), struct.pack("<I", 3 << 30 | 802 << 20 | 401 << 10 | 201)),
        ((81, 85), struct.pack("<I", 3 << 30 | 201 << 20 | 401 << 10 | 802)),
        ((82, 86), struct.pack("<I", 802 << 22 | 401 << 12 | 201 << 2 | 3)),
        ((83, 87), struct.pack("<I", 201 << 22 | 401 << 12 | 802 << 2 | 3)),
    ],
)
def test_every_layout_becomes_blue_first(pixel_formats, pixel):
    memory = np.frombuffer(bytes(4) + 6 * pixel, np.uint8)
    for number in pixel_formats:
        pixels = spa.read_pixels(buffer(stride=0, memory=memory), spa.Format((2, 3), number))
        assert pixels.shape == (2, 3, 4)
        assert (pixels[..., :3] == (50, 100, 200)).all()


@pytest.mark.parametrize(
    "flaw", [{"size": 0}, {"flags": 1}, {"metas": [(HEADER, (2,))]}, {"stride": 24}, {"stride": 8}]
)
def test_an_empty_damaged_or_misfitting_buffer_is_skipped(flaw):
    assert spa.read_pixels(buffer(**flaw), FORMAT) is None


@pytest.mark.parametrize(("identity", "expected"), [(1, (7, 9)), (0, None)])
def test_the_pointer_is_read(identity, expected):
    assert spa.read_pointer(buffer([(CURSOR, (identity, 0, 7, 9))])) == expected
