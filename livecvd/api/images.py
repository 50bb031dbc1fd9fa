"""The kinds of image that the library takes: each becomes 8-bit sRGB, and results go back."""

from dataclasses import dataclass
from typing import Any, Literal, TypeVar, cast

import numpy as np
import PIL.Image
from numpy.typing import NDArray

from livecvd.errors import OptionError
from livecvd.files.reading.exif_colors import taken_from_exif
from livecvd.files.still import visible
from livecvd.frames.formats import Bytes, PackedFrame

Order = Literal["rgb", "bgr"]
Array = NDArray[Any]
# With constraints, not a bound: a PngImageFile gives a plain Image.
AnyImage = TypeVar(
    "AnyImage",
    NDArray[np.uint8],
    NDArray[np.float16],
    NDArray[np.float32],
    NDArray[np.float64],
    NDArray[np.integer[Any] | np.floating[Any]],  # as OpenCV declares its images
    PIL.Image.Image,
)

_OVERSHOOT = 0.5 / 255  # what still rounds to a code value


def checked_order(order: object) -> Order:
    match str(order).lower():
        case "rgb" | "rgba":
            return "rgb"
        case "bgr" | "bgra":
            return "bgr"
    raise OptionError(f"unknown order {order!r}; use rgb or bgr")


@dataclass(frozen=True)
class Given:
    """A caller's image, and how to give a result back in the same kind."""

    frame: PackedFrame  # its colors, in the caller's order
    array: Array  # as it came: bytes or floats, with any alpha
    pillow_info: dict[Any, Any] | None

    @classmethod
    def of(cls, image: object, order: Order, name: str = "image") -> "Given":
        info = None
        if isinstance(image, PIL.Image.Image):
            if order != "rgb":
                raise ValueError("order must be rgb for a Pillow image, which knows its own")
            image, info = _from_pillow(image, name)
        array = _checked_array(image, name)
        if order == "bgr" and array.shape[2] == 4 and array.dtype == np.uint8:
            return cls(PackedFrame(array, "bgra"), array, info)  # the back ends take it as it is
        return cls(PackedFrame(_codes(array[..., :3], name), order), array, info)

    @property
    def visible(self) -> PackedFrame:
        """What a method should measure."""
        shown = (self.array[..., 3] > 0).view(np.uint8) if self.array.shape[2] == 4 else None
        return cast(PackedFrame, visible(self.frame, shown))

    def with_colors(self, result: PackedFrame) -> Any:
        if result.layout == "bgra":
            return result.pixels
        codes = result.pixels if result.layout == self.frame.layout else result.pixels[..., ::-1]
        if self.array.dtype == np.uint8:
            return self._returned(codes)
        # Adding only the change keeps the detail that lies between two code values.
        change = (codes.astype(np.float32) - self.frame.pixels) / 255
        return self._returned((self.array[..., :3] + change).clip(0, 1))

    def with_gray(self, gray: Bytes) -> Any:
        return self._returned(gray if self.array.dtype == np.uint8 else gray / 255)

    def _returned(self, values: Array) -> Any:
        if self.array.shape[2] == 4:
            values = np.dstack([values, self.array[..., 3]])
        values = np.ascontiguousarray(values, self.array.dtype)  # OpenCV draws on no other
        if self.pillow_info is None:
            return values
        picture = PIL.Image.fromarray(values).copy()  # else it may be a read-only view
        picture.info.update(self.pillow_info)
        return picture


def _from_pillow(image: PIL.Image.Image, name: str) -> tuple[Bytes, dict[Any, Any]]:
    """RGB or RGBA in sRGB, and the metadata that still holds."""
    if image.mode.startswith(("I", "F")):  # Pillow would clip them to white
        raise ValueError(f"{name} must have 8 bits a channel, not Pillow's mode {image.mode}")
    alpha = []
    info = {k: v for k, v in image.info.items() if k in ("dpi", "exif", "duration", "loop")}
    profile = image.info.get("icc_profile")
    if image.has_transparency_data:
        image = image.convert("LA" if image.mode == "La" else "RGBA")
        image, alpha = image.convert("RGB"), [np.asarray(image.getchannel("A"))]
    elif image.mode not in ("RGB", "L", "CMYK"):  # those that a profile can describe
        image = image.convert("RGB")
    if image.mode == "RGB" and isinstance(exif := info.get("exif"), bytes):
        stated, info["exif"] = taken_from_exif(exif, (image.height, image.width))
        profile = profile or stated
    if profile:
        from livecvd.files.reading.profiles import profile_to_srgb  # which loads LittleCMS

        colors, _ = profile_to_srgb(image, profile)
    else:
        colors = np.asarray(image.convert("RGB"))
    return np.dstack([colors, *alpha]), info


def _checked_array(image: object, name: str) -> Array:
    if not isinstance(image, np.ndarray):
        remedy = "livecvd.convert takes files" if _is_path(image) else "use numpy.asarray()"
        raise TypeError(
            f"{name} must be a NumPy array or a Pillow image, not {type(image).__name__}; {remedy}"
        )
    if image.dtype != np.uint8 and image.dtype.kind != "f":
        raise TypeError(
            f"{name} must have dtype uint8 (0 to 255) or hold floats (0 to 1), not {image.dtype}"
        )
    if image.ndim != 3 or image.shape[2] not in (3, 4) or image.size == 0:
        raise ValueError(
            f"{name} must have shape (height, width, 3 or 4) and at least one pixel, "
            f"not {image.shape}"
        )
    return image


def _is_path(value: object) -> bool:
    return isinstance(value, str) or hasattr(value, "__fspath__")


def _codes(colors: Array, name: str) -> Bytes:
    if colors.dtype == np.uint8:
        return colors
    low, high = float(colors.min()), float(colors.max())
    if not (low > -_OVERSHOOT and high < 1 + _OVERSHOOT):  # NaN fails too
        raise ValueError(
            f"{name} holds floats, which must be from 0 to 1, not from {low:g} to {high:g}; "
            "divide by 255, or clip them"
        )
    return (colors.astype(np.float32, copy=False).clip(0, 1) * 255 + 0.5).astype(np.uint8)
