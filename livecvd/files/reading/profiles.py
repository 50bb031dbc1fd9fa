"""A picture's colors in sRGB, by its ICC profile."""

import io
from functools import lru_cache
from pathlib import Path

import numpy as np
import PIL.Image
from PIL import ImageCms

from livecvd.color.spaces import Image
from livecvd.files.metadata.chunks import inflated

_GIF_PROFILE = b"\x21\xff\x0bICCRGBG1012"
_LONGEST_PROFILE = 1 << 26


def profile_to_srgb(image: PIL.Image.Image, profile: bytes | None) -> tuple[Image, bool]:
    """The pixels, and whether there is a profile that could not be used."""
    transform, failed = None, False
    if profile and image.mode != "LAB":
        transform, failed = _transform(profile, image.mode)
    if transform:
        return np.asarray(transform.apply(image)), False
    return np.asarray(image if image.mode == "RGB" else image.convert("RGB")), failed


class FrameProfile:
    """A video's or an animation's profile, for frames that have been decoded to RGB."""

    def __init__(self, profile: bytes | None) -> None:
        self._profile = profile
        self._mode = "L" if profile and profile[16:20] == b"GRAY" else "RGB"
        transform, self.failed = _transform(profile, self._mode) if profile else (None, False)
        self.changes_colors = transform is not None

    def to_srgb(self, pixels: Image) -> Image:
        return profile_to_srgb(PIL.Image.fromarray(pixels).convert(self._mode), self._profile)[0]


def png_profile(chunks: bytes) -> bytes | None:
    """From the chunks before a PNG's pixels. One that cannot be unpacked is given as it is."""
    before, found, rest = chunks.partition(b"iCCP")
    if not found or b"IDAT" in before:
        return None
    packed = rest.partition(b"\0")[2][1:]
    return inflated(packed, _LONGEST_PROFILE) or packed


def gif_profile(path: Path) -> bytes | None:
    """It is an application extension, which neither Pillow nor FFmpeg reads (ICC.1, annex B)."""
    with path.open("rb") as file:
        blocks = io.BytesIO(file.read(_LONGEST_PROFILE).partition(_GIF_PROFILE)[2])
    return b"".join(iter(lambda: blocks.read(int.from_bytes(blocks.read(1))), b"")) or None


@lru_cache(maxsize=4)
def _transform(profile: bytes, mode: str) -> tuple[ImageCms.ImageCmsTransform | None, bool]:
    """To sRGB, or None if none is needed or possible; and whether the profile is unusable."""
    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        transform = ImageCms.buildTransform(source, ImageCms.createProfile("sRGB"), mode, "RGB")
        return None if mode == "RGB" and _changes_nothing(transform) else transform, False
    except (ImageCms.PyCMSError, OSError, TypeError, ValueError):
        return None, True


def _changes_nothing(transform: ImageCms.ImageCmsTransform) -> bool:
    """There are many sRGB profiles, and converting between them would only add rounding."""
    probe = (np.indices((16, 16, 16)).reshape(3, 1, -1).T * 17).astype(np.uint8, order="C")
    converted = np.asarray(transform.apply(PIL.Image.fromarray(probe)), np.int16)
    return bool(np.abs(converted - probe).max() <= 1)
