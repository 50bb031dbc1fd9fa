"""A still picture between reading and writing."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from livecvd.color.spaces import Image, strips
from livecvd.files.metadata.contents import Metadata
from livecvd.frames.formats import Frame, PackedFrame


@dataclass(frozen=True)
class Traits:
    """What a file had that its pixels, as 8-bit sRGB, no longer do."""

    bits: int = 8  # for each channel
    hdr: str | None = None  # "HLG" or "PQ", if it was tone-mapped
    profile_failed: bool = False  # it had a color profile that could not be used
    changes: tuple[str, ...] = ()  # any other, each as a note

    def joined(self, other: "Traits") -> "Traits":
        return Traits(
            max(self.bits, other.bits),
            self.hdr or other.hdr,
            self.profile_failed or other.profile_failed,
            tuple(dict.fromkeys(self.changes + other.changes)),
        )


@dataclass(frozen=True)
class Still:
    """Upright sRGB pixels, with what else the file held."""

    pixels: Image
    alpha: NDArray[np.uint8] | None = None
    metadata: Metadata = field(default_factory=Metadata)
    traits: Traits = Traits()

    @property
    def is_transparent(self) -> bool:
        return self.alpha is not None and bool(self.alpha.min() < 255)

    def on_white(self) -> Image:
        """The picture as a page shows it."""
        if self.alpha is None or not self.is_transparent:
            return self.pixels
        return blended_over(self.pixels, self.alpha, 255)


def blended_over(pixels: Image, alpha: NDArray[np.uint8], gray: int) -> Image:
    """Lay pixels over a plain background, in code values as browsers do."""
    result = np.empty(pixels.shape, np.uint8)
    for rows in strips(*alpha.shape):
        weight = alpha[rows, :, None].astype(np.uint16)
        result[rows] = (pixels[rows] * weight + gray * (255 - weight) + 127) // 255
    return result


def visible(frame: Frame, alpha: NDArray[np.uint8] | None) -> Frame:
    """What a method should measure. The colors under transparent pixels are often junk."""
    if alpha is None or not isinstance(frame, PackedFrame) or alpha.all():
        return frame
    return PackedFrame(blended_over(frame.rgb, np.minimum(alpha, 1) * np.uint8(255), 255))


def is_translucent(alpha: NDArray[np.uint8]) -> bool:
    """Whether any pixel is neither clear nor opaque."""
    return bool(((alpha > 0) & (alpha < 255)).any())
