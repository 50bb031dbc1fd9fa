"""10-bit 4:2:0 through two tables at once, and planes to BGRA, against floating point."""

import numpy as np
import pytest

from livecvd.backends import as_packed, fixed_point, open_backend
from livecvd.backends.composing import Composer
from livecvd.frames import extension
from livecvd.frames.areas import Box
from livecvd.frames.formats import DeepFrame, Yuv420Frame
from livecvd.frames.table import Table, grid
from tests.backends.examples import (
    CODINGS,
    STRIDES,
    assert_same,
    bend,
    bent_table,
    decoded,
    encoded,
    identity_table,
    noise_frame,
    noise_table,
    tetrahedral,
)

DARKEN = Table(grid(49).srgb ** 2)
CENTERS = np.s_[2::6, 3::6]


def flat_patches(bits):
    """Any code values, legal or not: one for each patch, and then as planes of 6 × 6 patches."""
    dtype = np.uint16 if bits == 10 else np.uint8
    codes = np.random.default_rng(0).integers(0, 2**bits, (3, 10, 30), dtype)
    sizes = zip(codes, (6, 3, 3), strict=True)
    return codes, [plane.repeat(size, 0).repeat(size, 1) for plane, size in sizes]


def deep_signal(codes, coding):
    """R′G′B′ by BT.2100's table 9: narrow range is 4 times that of 8 bits, and full spans 1023."""
    zeros = np.array([0, 128, 128])[:, None, None]
    as_8_bits = (codes - 4 * zeros) * (255 / 1023) + zeros if coding[1] else codes / 4
    return decoded(as_8_bits, coding).clip(0, 1)


@pytest.mark.parametrize("coding", CODINGS)
def test_deep_colors_go_through_both_tables(backend, coding):
    codes, planes = flat_patches(10)
    frame, table = DeepFrame(*planes, *coding, DARKEN), bent_table(33)
    expected = bend(deep_signal(codes, coding) ** 2)
    video = backend.apply(table, frame)
    assert (video.matrix, video.full_range) == ("bt709", False)
    ycbcr = np.array([video.y[CENTERS], video.u[1::3, 1::3], video.v[1::3, 1::3]])
    # Rounding the result (1/2) and two sets of nodes (1/8 each), and the curves between nodes.
    assert np.abs(ycbcr - encoded(expected, ("bt709", False))).max() < 1
    shown = backend.apply_packed(table, frame)
    assert np.abs(np.moveaxis(shown.rgb[CENTERS], 2, 0) - 255 * expected).max() < 1
    assert (shown.pixels[..., 3] == 255).all()


@pytest.mark.parametrize("coding", CODINGS)
def test_ordinary_planes_become_pixels(backend, coding):
    codes, planes = flat_patches(8)
    frame, table = Yuv420Frame(*planes, *coding), bent_table(17)
    expected = 255 * tetrahedral(table, decoded(codes, coding).clip(0, 1))
    shown = np.moveaxis(backend.apply_packed(table, frame).rgb[CENTERS], 2, 0)
    # Rounding the result (1/2), the nodes (1/8) and the positions (under 1/8).
    assert np.abs(shown - expected).max() <= 1 / 2 + 1 / 8 + 1 / 8


def test_deep_edges_are_those_of_the_same_picture_in_8_bits():
    frame = noise_frame("yuv420", 9, 75)
    planes = (4 * plane.astype(np.uint16) for plane in (frame.y, frame.u, frame.v))
    assert_same(as_packed(DeepFrame(*planes, "bt709", False, identity_table(17))), as_packed(frame))


def test_a_deep_frame_is_sampled_as_srgb():
    codes, planes = flat_patches(10)
    rows, columns = np.mgrid[2:60:6, 3:180:6].reshape(2, -1)
    taken = DeepFrame(*planes, "bt2020", False, DARKEN).take(rows, columns)
    expected = 255 * deep_signal(codes, ("bt2020", False)).reshape(3, -1) ** 2
    assert np.abs(taken - expected).max() <= 1 / 2 + 1 / 8 + 1 / 8


def test_c_and_numpy_compose_and_sample_alike(instruction_sets, monkeypatch):
    places, results = np.indices((9, 77)).reshape(2, -1), []
    for built in (True, False):
        monkeypatch.setattr(extension, "BUILT", built)
        table = fixed_point.compose(noise_table(9), fixed_point.pack(noise_table(17), "rgb"))
        taken = [noise_frame("deep", 9, 77, strides).take(*places) for strides in STRIDES]
        results.append(np.r_[table.nodes.ravel(), np.ravel(taken)])
    assert np.array_equal(*results)


def test_a_new_tone_map_takes_effect_under_the_same_table():
    backend, table, (_, planes) = open_backend("numpy"), identity_table(17), flat_patches(10)
    dark, plain = (
        backend.apply(table, DeepFrame(*planes, "bt709", False, t)) for t in (DARKEN, table)
    )
    assert dark.y.mean() < plain.y.mean() - 10


@pytest.mark.parametrize("method", ["apply", "apply_packed"])
def test_a_filter_too_sharp_for_the_tone_maps_table_gets_a_pass_of_its_own(backend, method):
    """With two nodes a side, the composed table would be a straight line from black to white."""
    luma, neutral = np.full((8, 80), 64 + 876 // 2, np.uint16), np.full((4, 40), 512, np.uint16)
    gray = DeepFrame(luma, neutral, neutral, "bt709", False, identity_table(2))
    assert np.abs(as_packed(getattr(backend, method)(DARKEN, gray)).rgb - 255 / 4).max() <= 1.5


def test_a_gentle_filter_shares_the_tone_maps_pass():
    frame = DeepFrame(*flat_patches(10)[1], "bt709", False, DARKEN)
    areas = [(Box.of(frame.shape), fixed_point.pack(bent_table(17), "bgra"))]
    assert Composer()(frame, areas)[0][1].size == DARKEN.size
