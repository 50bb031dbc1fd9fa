"""Writing a still, in the format that its name asks for, with the metadata that fits in it."""

import io
import struct
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import PIL.Image
from PIL.PngImagePlugin import PngInfo

from livecvd.color.spaces import Image
from livecvd.errors import UserError, either
from livecvd.files.metadata import chunks, tags
from livecvd.files.metadata.contents import IPTC_RESOURCE, Metadata, Text
from livecvd.files.outputs import staged
from livecvd.files.still import Still
from livecvd.files.writing.tiff_writer import write_tiff


@dataclass(frozen=True)
class StillFormat:
    name: str  # as Pillow has it
    longest_side: int = 2**31 - 1
    has_alpha: bool = True
    options: dict[str, Any] = field(default_factory=dict)


# Color is the point, so no format may subsample it.
_JPEG = StillFormat("JPEG", 65_500, False, options={"quality": 95, "subsampling": "4:4:4"})
STILL_FORMATS = {
    # For a photograph, level 4 takes under half the time of the usual 6, for 2% more bytes.
    ".png": StillFormat("PNG", options={"compress_level": 4}),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".webp": StillFormat(
        "WEBP", 16_383, options={"lossless": True, "exact": True, "method": 1, "quality": 20}
    ),
    ".tif": StillFormat("TIFF"),
    ".tiff": StillFormat("TIFF"),
    ".bmp": StillFormat("BMP", options={"dpi": (0, 0)}),  # or Pillow states 96
    ".gif": StillFormat("GIF", 65_535),
}
_LONGEST_SEGMENT = 65_533  # of a JPEG
_LONGEST_CHUNK = 1 << 24  # of EXIF data elsewhere


def still_format(path: Path) -> StillFormat:
    if path.suffix.lower() not in STILL_FORMATS:
        raise UserError(
            f"cannot write a picture as {path}; end its name in {either(STILL_FORMATS)}"
        )
    return STILL_FORMATS[path.suffix.lower()]


def write_still(
    path: Path, picture: Image | Still, *, overwrite: bool, inputs: Iterable[Path] = ()
) -> None:
    """Write one sRGB picture. It appears under its name only when complete."""
    still_format(path)
    with staged(path, overwrite=overwrite, inputs=inputs) as temporary:
        write_pages(temporary, path, [picture if isinstance(picture, Still) else Still(picture)])


def write_pages(temporary: Path, path: Path, pages: Iterable[Still]) -> None:
    """Into a file that is staged for `path`. Only TIFF holds more than one page."""
    kind = still_format(path)
    with temporary.open("wb") as file:
        if kind.name != "TIFF":
            (page,) = pages
            file.write(_encoded(page, kind, path))
            return
        try:
            write_tiff(file, pages)
        except OverflowError as error:
            raise UserError(f"cannot write {path}: {error}; split the stack first") from error


def _encoded(still: Still, kind: StillFormat, path: Path) -> memoryview:
    if max(still.pixels.shape[:2]) > kind.longest_side:
        raise UserError(
            f"cannot write {path}: {kind.name} holds at most {kind.longest_side} pixels a side; "
            "use .png"
        )
    if kind.name == "BMP" and still.alpha is not None and still.is_transparent:
        import cv2  # loading it would slow the start of every other conversion

        # Pillow writes the old header, under which readers ignore the fourth byte.
        return cv2.imencode(".bmp", np.dstack([still.pixels[..., ::-1], still.alpha]))[1].data
    image = PIL.Image.fromarray(still.pixels if kind.has_alpha else still.on_white())
    if still.alpha is not None and kind.has_alpha:
        if kind.name == "GIF":
            image = _with_clear_index(image, PIL.Image.fromarray(still.alpha < 128))
        else:
            image.putalpha(PIL.Image.fromarray(still.alpha))
    encoded = io.BytesIO()
    image.save(encoded, kind.name, **kind.options | _metadata(still, kind.name))
    return encoded.getbuffer()


def _metadata(still: Still, name: str) -> dict[str, Any]:
    """As Pillow's options."""
    metadata, shape, options = still.metadata, still.pixels.shape, dict[str, Any]()
    if metadata.dpi and 1 <= min(metadata.dpi) <= max(metadata.dpi) <= 65_535:
        options["dpi"] = metadata.dpi
    directory = tags.descriptive(metadata.directory)
    if name == "WEBP" or "dpi" not in options:  # there is no other place for it
        directory = tags.with_dpi(directory, metadata.dpi)
    if name == "JPEG":
        exif = tags.exif_block(directory, shape, _LONGEST_SEGMENT - len(chunks.JPEG_EXIF))
        options["extra"] = _jpeg_segments(metadata, exif)
    elif name == "PNG":
        options["exif"] = tags.exif_block(directory, shape, _LONGEST_CHUNK)
        options["pnginfo"] = _png_chunks(metadata)
    elif name == "WEBP":
        options["exif"] = tags.exif_block(directory, shape, _LONGEST_CHUNK)
        options["xmp"] = metadata.copyable_xmp
    elif name == "GIF" and metadata.comments:
        options["comment"] = metadata.comments[0]
    return options


def _jpeg_segments(metadata: Metadata, exif: bytes) -> bytes:
    iptc = metadata.iptc
    resource = struct.pack(">4sHxxI", b"8BIM", IPTC_RESOURCE, len(iptc))
    wanted = [
        (chunks.APP1, chunks.JPEG_EXIF, exif),
        (chunks.APP1, chunks.JPEG_XMP, metadata.copyable_xmp),
        (chunks.APP13, chunks.JPEG_PHOTOSHOP + resource, iptc + bytes(len(iptc) % 2)),
        *((chunks.JPEG_COMMENT, b"", comment) for comment in metadata.comments),
    ]
    return b"".join(
        b"\xff" + kind + (len(label + data) + 2).to_bytes(2) + label + data
        for kind, label, data in wanted
        if data and len(label + data) <= _LONGEST_SEGMENT
    )


def _png_chunks(metadata: Metadata) -> PngInfo:
    """Text is not compressed, since many readers refuse a chunk that unpacks to over 1 MB."""
    info, xmp = PngInfo(), metadata.copyable_xmp
    for key, value, language in [*metadata.texts, *[Text(chunks.PNG_XMP, xmp, b"\0")] * bool(xmp)]:
        if language is None:
            info.add(b"tEXt", b"\0".join([key, value]))
        else:
            info.add(b"iTXt", b"\0".join([key, b"\0", language, value]))
    return info


def _with_clear_index(image: PIL.Image.Image, clear: PIL.Image.Image) -> PIL.Image.Image:
    """Given RGBA, Pillow would choose a GIF's colors with its coarsest quantizer."""
    image = image.quantize(255)
    image.putpalette([*(image.getpalette() or []), *[0] * 768][:768])
    image.paste(255, mask=clear)
    image.info["transparency"] = 255
    return image
