"""An ICC profile for a picture whose color space is stated only in its EXIF or TIFF tags."""

import struct

import numpy as np
from PIL.ExifTags import IFD, Base, Interop

from livecvd.color.spaces import Floats, srgb_to_linear_rgb
from livecvd.files.metadata.chunks import JPEG_EXIF
from livecvd.files.metadata.directory import Directory
from livecvd.files.metadata.tags import PROFILE, exif_block, parse_exif

_D65, _SRGB = (0.3127, 0.3290), (0.64, 0.33, 0.30, 0.60, 0.15, 0.06)
_ADOBE_RGB, _ADOBE_GAMMA = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06), 563 / 256
_STATES_SRGB, _STATES_ADOBE = 1, 2  # of ColorSpace. The second is no standard, but cameras use it.
_D50_XYZ = np.array([0.9642, 1, 0.8249])
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
_NEAR = 0.005  # in chromaticity: files round sRGB's own to two or three places


def stated_profile(directory: Directory) -> bytes | None:
    """None for sRGB. A camera marks Adobe RGB by the index R03 (the DCF standard's option file)."""
    photo = directory.inner(IFD.Exif)
    space = photo.value(Base.ColorSpace)
    if (embedded := directory.data(PROFILE)) or space == _STATES_SRGB:
        return embedded or None
    index = photo.inner(IFD.Interop).data(Interop.InteropIndex)
    if space == _STATES_ADOBE or index.startswith(b"R03"):
        return _profile(np.array([*_ADOBE_RGB, *_D65]), _ADOBE_GAMMA)
    primaries = directory.values(Base.PrimaryChromaticities)
    white, gamma = directory.values(Base.WhitePoint), photo.value(Base.Gamma)
    xy = np.r_[primaries if len(primaries) == 6 else _SRGB, white if len(white) == 2 else _D65]
    if not (xy[1::2] > 0).all() or not (gamma == 0 or 0.5 < gamma < 5):
        return None
    if np.abs(xy - [*_SRGB, *_D65]).max() < _NEAR and (not gamma or abs(gamma - 2.2) < 0.05):
        return None
    return _profile(xy, gamma)


def taken_from_exif(block: bytes, shape: tuple[int, int]) -> tuple[bytes | None, bytes]:
    """The profile that a block states, and the block for a copy in sRGB."""
    directory, _ = parse_exif(block)
    if not (profile := stated_profile(directory)):
        return None, block
    directory = directory.without([Base.WhitePoint, Base.PrimaryChromaticities, PROFILE])
    return profile, JPEG_EXIF + exif_block(directory, shape, 2**31)


def _profile(xy: Floats, gamma: float) -> bytes | None:
    """A matrix and curves (ICC.1, version 2) from red, green, blue and white. Gamma 0 is sRGB's."""
    x, y = xy.reshape(4, 2).T
    xyz = np.array([x, y, 1 - x - y]) / y
    primaries, white = xyz[:, :3], xyz[:, 3]
    if abs(np.linalg.det(primaries)) < 1e-3:
        return None
    gains = np.diag(_BRADFORD @ _D50_XYZ / (_BRADFORD @ white))
    to_d50 = np.linalg.inv(_BRADFORD) @ gains @ _BRADFORD
    colorants = to_d50 @ primaries * np.linalg.solve(primaries, white)
    signal = np.linspace(0, 1, 1024)
    light = signal**gamma if gamma else srgb_to_linear_rgb(signal)
    curve = struct.pack(">4s4xI", b"curv", 1024) + (light * 65535).round().astype(">u2").tobytes()
    parts = {b"wtpt": b"XYZ \0\0\0\0" + _fixed(_D50_XYZ)}
    for channel, colorant in zip((b"r", b"g", b"b"), colorants.T, strict=True):
        parts |= {channel + b"XYZ": b"XYZ \0\0\0\0" + _fixed(colorant), channel + b"TRC": curve}
    table, offset = struct.pack(">I", len(parts)), 132 + 12 * len(parts)
    for name, part in parts.items():
        table += struct.pack(">4sII", name, offset, len(part))
        offset += len(part)
    head = struct.pack(">I4xI12s12x4s28x", offset, 0x02100000, b"mntrRGB XYZ ", b"acsp")
    return (head + _fixed(_D50_XYZ)).ljust(128, b"\0") + table + b"".join(parts.values())


def _fixed(values: Floats) -> bytes:
    return (values * 65536).round().clip(-(2**31), 2**31 - 1).astype(">i4").tobytes()
