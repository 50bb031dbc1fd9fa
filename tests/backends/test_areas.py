"""Several tables in one pass, and the look-ups that a page is spared."""

import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecvd.backends import fixed_point, open_backend
from livecvd.frames.areas import MOST_BOXES, Box, Tables
from livecvd.frames.formats import DeepFrame, PackedFrame
from livecvd.frames.table import Table, grid
from tests.backends.examples import (
    FORMATS,
    STRIDES,
    arrays,
    assert_same,
    bent_table,
    identity_table,
    noise_frame,
    noise_table,
)

NOISE = [noise_table(size) for size in (2, 9, 17, 25)]
IDENTITY = identity_table(17)
# Gentle enough to be composed with a tone map, and each unlike the others.
GENTLE = [Table(np.roll(grid(size).srgb, size, 0) * size / 20) for size in (9, 16, 17)]
TONE_MAP = bent_table(9)


def masked(method, tables, frame):
    """Each table on the whole frame. A block's chroma goes with its top left pixel."""
    result = getattr(open_backend("numpy"), method)(tables.ground, frame)
    for (left, top, right, bottom), table in tables.areas:
        inside = np.zeros(frame.shape, bool)
        inside[top:bottom, left:right] = True
        whole = getattr(open_backend("numpy"), method)(table, frame)
        masks = inside, inside[::2, ::2], inside[::2, ::2]
        for array, new, mask in zip(arrays(result), arrays(whole), masks, strict=False):
            array[mask] = new[mask]
    return result


def assert_as_masked(backend, boxes, frame):
    deep = isinstance(frame, DeepFrame)
    frame = replace(frame, to_srgb=TONE_MAP) if deep else frame
    choices = GENTLE if deep else [*NOISE, IDENTITY]
    ground, *others = (choices[(len(boxes) + i) % len(choices)] for i in range(len(boxes) + 1))
    tables = Tables(ground, tuple(zip(boxes, others, strict=True)))
    for method in ["apply"] if isinstance(frame, PackedFrame) else ["apply", "apply_packed"]:
        assert_same(getattr(backend, method)(tables, frame), masked(method, tables, frame))


def random_boxes(random, count, height, width):
    def span(size):
        return sorted(random.choice(size + 1, 2, replace=False).tolist())

    spans = [(span(width), span(height)) for _ in range(count)]
    return [Box(left, top, right, bottom) for (left, right), (top, bottom) in spans]


def page(format, height, width, seed):
    """Rows that repeat and gray stretches, with single samples that spoil them."""
    frame, random = noise_frame(format, height, width), np.random.default_rng(seed)
    planes = [np.repeat(plane[::10], 10, 0)[: len(plane)] for plane in arrays(frame)]
    if isinstance(frame, PackedFrame):
        gray = slice(width // 3, None)
        planes[0][:, gray, :3] = frame.pixels[:, gray, :1]
    for plane in planes:
        plane.flat[random.integers(0, plane.size, plane.size // 300)] ^= 64
    return type(frame)(*planes, *list(vars(frame).values())[len(planes) :])


@given(
    format=st.sampled_from(FORMATS),
    strides=st.sampled_from(list(STRIDES)),
    height=st.integers(1, 9),
    width=st.integers(1, 200),
    count=st.integers(1, 4),
)
def test_each_pixel_has_its_areas_table(backend, format, strides, height, width, count):
    boxes = random_boxes(np.random.default_rng([height, width]), count, height, width)
    assert_as_masked(backend, boxes, noise_frame(format, height, width, strides))


@pytest.mark.parametrize("format", FORMATS)
def test_a_page_with_the_most_boxes(backend, format):
    boxes = random_boxes(np.random.default_rng(0), MOST_BOXES, 61, 333)
    assert_as_masked(backend, boxes, page(format, 61, 333, 0))


@pytest.mark.parametrize("format", FORMATS)
def test_rows_that_repeat_across_an_areas_edge(backend, format):
    boxes = [Box(3, 5, 500, 32), Box(200, 14, 601, 47), Box(90, 55, 400, 66)]
    assert_as_masked(backend, boxes, page(format, 241, 601, 1))


@pytest.mark.parametrize("format", ["rgb", "bgra"])
@pytest.mark.parametrize("strides", ["contiguous", "upside down", "last axis reversed", "mirrored"])
def test_grays_are_spared_only_by_a_table_that_keeps_them_all(backend, format, strides):
    frame = PackedFrame(STRIDES[strides](page(format, 60, 500, 2).pixels), format)
    keeping, all_but_one = noise_table(17).srgb, noise_table(17).srgb
    for srgb in keeping, all_but_one:
        srgb[:, :: 17 * 17 + 17 + 1] = np.linspace(0, 1, 17)
    all_but_one[2, -1] = 0.9
    tables = Tables(Table(keeping), ((Box(300, 20, 500, 40), Table(all_but_one)),))
    assert_same(backend.apply(tables, frame), masked("apply", tables, frame))


@pytest.mark.parametrize("format", ["rgb", "bgra", "yuv420"])
@pytest.mark.parametrize("size", [2, 17, 25])
def test_an_identity_table_leaves_its_area_exactly_as_it_is(backend, format, size):
    """Most of these planes' samples lie outside the RGB cube."""
    frame, box = noise_frame(format, 20, 200), Box(11, 3, 150, 16)
    result = backend.apply(Tables(NOISE[1], ((box, identity_table(size)),)), frame)
    parts = box.slices, np.s_[2:8, 6:75], np.s_[2:8, 6:75]
    for new, old, part in zip(arrays(result), arrays(frame), parts, strict=False):
        assert np.array_equal(new[part], old[part]) and not np.array_equal(new, old)


def test_a_box_may_reach_outside_the_frame(backend):
    frame, boxes = noise_frame("yuv420", 9, 77), [Box(-5, -1, 30, 99), Box(77, 0, 2**40, 5)]
    result = backend.apply(Tables(NOISE[0], tuple((box, NOISE[1]) for box in boxes)), frame)
    assert_same(result, masked("apply", Tables(NOISE[0], ((Box(0, 0, 30, 9), NOISE[1]),)), frame))


def test_one_sharp_table_gives_the_tone_map_a_pass_of_its_own(backend):
    frame = replace(noise_frame("deep", 20, 90), to_srgb=TONE_MAP)
    tables = Tables(GENTLE[0], ((Box(7, 3, 60, 15), NOISE[2]),))
    tone_mapped = open_backend("numpy").apply(IDENTITY, frame)
    error = backend.apply(tables, frame).y - masked("apply", tables, tone_mapped).y.astype(int)
    assert np.median(np.abs(error[3:15, 7:60])) <= 1


def test_only_new_tables_are_packed_and_none_is_kept_alive(monkeypatch):
    packed, pack = [], fixed_point.pack
    monkeypatch.setattr(fixed_point, "pack", lambda *a: packed.append(a[0].size) or pack(*a))
    backend, frame = open_backend("numpy"), noise_frame("rgb", 9, 9)
    for _ in range(3):
        changing = noise_table(3)
        backend.apply(Tables(NOISE[1], ((Box(0, 0, 4, 4), changing),)), frame)
    assert packed == [9, 3, 3, 3]
    changing = weakref.ref(changing)
    assert changing() is None


def test_cuda_takes_one_launch(open_on_host, host_cupy):
    backend, boxes = open_on_host(), random_boxes(np.random.default_rng(0), 4, 9, 77)
    before = host_cupy.launches
    for format in "rgb", "yuv420":
        tables = Tables(IDENTITY, tuple(zip(boxes, NOISE, strict=True)))
        backend.apply(tables, noise_frame(format, 9, 77))
    assert host_cupy.launches == before + 2
