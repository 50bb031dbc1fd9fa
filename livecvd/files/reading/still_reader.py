"""Reading a photo or screenshot as upright 8-bit sRGB, with its transparency apart."""

import io
import struct
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import PIL.Image
from numpy.typing import NDArray
from PIL.ExifTags import Base
from PIL.Image import Transpose

from livecvd.errors import UserError
from livecvd.files.metadata import formats, tags
from livecvd.files.metadata.chunks import PNG_SIGNATURE, png_chunks, png_without
from livecvd.files.metadata.contents import Metadata
from livecvd.files.metadata.directory import SIGNATURES, read_directories
from livecvd.files.reading.boxes import boxes
from livecvd.files.reading.color_tags import tagged_to_srgb
from livecvd.files.reading.exif_colors import stated_profile
from livecvd.files.reading.inputs import MAX_PIXELS, check_size, read_head, too_large
from livecvd.files.reading.jpeg_end import ends_early, with_end_marker
from livecvd.files.reading.profiles import gif_profile, png_profile, profile_to_srgb
from livecvd.files.reading.sequence import numbered
from livecvd.files.reading.tiff.pages import Tiff
from livecvd.files.still import Still, Traits

# Pillow knows more, but some it would hand to other programs, as EPS to Ghostscript.
_PLUGINS = {
    **{name.upper(): name for name in ("Png", "Jpeg", "WebP", "Bmp", "Gif", "Avif")},
    **{"JPEG2000": "Jpeg2K", "PPM": "Ppm", "QOI": "Qoi", "PSD": "Psd"},
}
_ANIMATED_FORMATS = ("PNG", "WEBP", "GIF", "AVIF")
_HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"mif1", b"mif2")
_JPEG_STREAMS = (".mjpeg", ".mjpg")
# Most of these pass for a TIFF or an MP4, whose first picture is only a small preview.
_CAMERA_RAW = (
    *(".3fr", ".arw", ".cr2", ".cr3", ".dcr", ".dng", ".erf", ".iiq", ".mos", ".nef", ".nrw"),
    *(".orf", ".pef", ".raf", ".rw2", ".sr2", ".srw"),
)
# Pillow reports a damaged file in all these ways.
DECODING_ERRORS = (
    *(OSError, SyntaxError, ValueError, EOFError),
    *(TypeError, IndexError, RuntimeError, OverflowError, struct.error),
)
# What makes a picture upright, by its Orientation tag.
_TURNS = {
    **{2: Transpose.FLIP_LEFT_RIGHT, 3: Transpose.ROTATE_180, 4: Transpose.FLIP_TOP_BOTTOM},
    **{5: Transpose.TRANSPOSE, 6: Transpose.ROTATE_270, 7: Transpose.TRANSVERSE},
    8: Transpose.ROTATE_90,
}

# Pillow refuses twice this, from the header alone. Its own limit would refuse large photos.
PIL.Image.MAX_IMAGE_PIXELS = MAX_PIXELS // 2


def is_still(path: Path) -> bool:
    """Judged by content. An animation counts as a video, and so does anything unknown."""
    if numbered(path):
        return False
    head = read_head(path)
    if path.suffix.lower() in _CAMERA_RAW:
        raise UserError(f"{path} is a camera's raw file; develop it to JPEG or TIFF first")
    if head.startswith(SIGNATURES):
        return True
    with _explained(path):
        try:
            image = _open(path)
        except PIL.UnidentifiedImageError:
            return False
        with image:
            moves = image.format in _ANIMATED_FORMATS and getattr(image, "is_animated", False)
            return not moves and path.suffix.lower() not in _JPEG_STREAMS


def open_image(path: Path) -> PIL.Image.Image:
    with _explained(path):
        return _open(path)


def count_pages(path: Path) -> int:
    """TIFF and HEIC have pages. The further pictures in a JPEG are depth and gain maps."""
    with _explained(path):
        if _is_tiff(path):
            with path.open("rb") as file:
                return len(Tiff(path, file))
        with _open(path) as image:
            return getattr(image, "n_frames", 1) if image.format == "HEIF" else 1


def is_stack(path: Path) -> bool:
    """Whether a file's pages are a microscope's, which show the same channels."""
    with _explained(path), path.open("rb") as file:
        return _is_tiff(path) and Tiff(path, file).is_stack


def count_plays(path: Path) -> int | None:
    """How often an animated picture plays, where 0 is for ever; None if the file is a video."""
    if numbered(path):
        return None
    with _explained(path), suppress(PIL.UnidentifiedImageError), _open(path) as image:
        if image.format == "GIF":  # it counts the repeats
            repeats = image.info.get("loop")
            return 1 if repeats is None else repeats and repeats + 1
        if image.format in ("PNG", "WEBP", "AVIF"):
            return image.info.get("loop", 0)
    return None


def read_metadata(path: Path) -> list[Metadata]:
    """Of each page of a TIFF, or else of the main picture."""
    with _explained(path):
        if _is_tiff(path):
            with path.open("rb") as file:
                return list(map(formats.of_tiff_page, read_directories(file)[0]))
        with _open(path) as image:
            return [formats.of_image(path, image)]


def read_still(path: Path) -> Still:
    with closing(read_pages(path, [0])) as pages:
        return next(pages)


def read_pages(path: Path, numbers: Sequence[int]) -> Generator[Still, None, None]:
    """One at a time. They are numbered from 0."""
    with closing((_tiff_pages if _is_tiff(path) else _pages)(path, numbers)) as pages:
        for _ in numbers:
            with _explained(path):
                page = next(pages)
            yield page


def to_still(
    path: Path, image: PIL.Image.Image, metadata: Metadata, orientation: int | None = None
) -> Still:
    """An image that has been opened from this file, upright and in sRGB."""
    colors, alpha = _without_alpha(image)
    failed, hdr = False, None
    if tagged := tagged_to_srgb(path, image, colors):
        pixels, hdr = tagged
    else:
        profile = gif_profile(path) if image.format == "GIF" else image.info.get("icc_profile")
        if not profile and (colors.mode == "RGB" or metadata.directory.get(tags.PROFILE)):
            profile = stated_profile(metadata.directory)
        pixels, failed = profile_to_srgb(colors, profile)
    still = Still(pixels, alpha, metadata, Traits(_bits(path, image), hdr, failed))
    return _turned(still, orientation or _orientation(image, metadata))


def _is_tiff(path: Path) -> bool:
    return read_head(path).startswith(SIGNATURES)


def _tiff_pages(path: Path, numbers: Sequence[int]) -> Generator[Still, None, None]:
    with path.open("rb") as file:
        for page in Tiff(path, file).pictures(numbers):
            still = to_still(path, page.image, page.metadata, 1 if page.upright else None)
            traits = replace(still.traits, bits=page.bits, changes=tuple(page.changes))
            yield replace(still, traits=traits)


def _pages(path: Path, numbers: Sequence[int]) -> Generator[Still, None, None]:
    for page in numbers:
        with _open(path) as opened:
            if page:  # a HEIC opens at its main picture, which need not be its first
                opened.seek(page - (page <= opened.tell()))
            check_size(path, *opened.size)
            keyed = opened.format == "PNG" and opened.mode not in ("P", "1")
            if keyed and "transparency" in opened.info:
                _key_to_alpha(path, opened)
            still = to_still(path, _loaded(path, opened), formats.of_image(path, opened))
            opened.close()  # which frees its pixels
        yield still


def _open(path: Path) -> PIL.Image.Image:
    head = read_head(path)
    if _is_heic(head):
        # Not registered with Pillow, which would change what a caller's own code opens.
        from pillow_heif import HeifImageFile

        with path.open("rb") as file:  # libheif would paint the missing tiles green
            if any(kind == b"mdat" and end > path.stat().st_size for kind, (_, end) in boxes(file)):
                raise EOFError("it ends inside the picture")
        return HeifImageFile(path)  # type: ignore[no-untyped-call]
    for plugin in _PLUGINS.values():  # loading all of Pillow's would slow every start
        import_module(f"PIL.{plugin}ImagePlugin")
    if not head.startswith(PNG_SIGNATURE):
        return PIL.Image.open(path, formats=[name for name in _PLUGINS if name in PIL.Image.OPEN])
    # Pillow refuses a whole PNG for a text or a profile that unpacks to over 1 MB.
    data = path.read_bytes()
    plain = png_without(data, (*formats.PNG_TEXTS, b"iCCP"))
    image = PIL.Image.open(io.BytesIO(plain), formats=["PNG"])
    for kind, content in png_chunks(data):
        if kind == b"iCCP":
            image.info["icc_profile"] = png_profile(kind + content)
    return image


def _is_heic(head: bytes) -> bool:
    """A photo, that is. A sequence has other brands, and is a video to FFmpeg."""
    brands = head[8 : int.from_bytes(head[:4])]
    return head[4:8] == b"ftyp" and brands.startswith(_HEIF_BRANDS) and b"avif" not in brands


def _loaded(path: Path, image: PIL.Image.Image) -> PIL.Image.Image:
    try:
        image.load()
    except OSError:
        if image.format != "JPEG" or not (whole := with_end_marker(path.read_bytes())):
            raise
        image = PIL.Image.open(io.BytesIO(whole), formats=["JPEG"])
        image.load()
    if image.format == "JPEG" and ends_early(path, image):
        raise EOFError("it ends inside the picture")
    return image


def _bits(path: Path, image: PIL.Image.Image) -> int:
    """For each channel, in the file. Pillow gives 8 of them."""
    if image.format == "PNG":
        return read_head(path)[24]
    return image.info.get("bit_depth", 16 if image.mode.startswith("I") else 8)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    with warnings.catch_warnings(action="ignore"):  # of odd metadata, and of large pictures
        try:
            yield
        except PIL.Image.DecompressionBombError as error:
            raise too_large(path) from error
        except DECODING_ERRORS as error:
            cause = " ".join(str(error).split())
            raise UserError(
                f"{path} is damaged or incomplete ({cause}); copy or download it again"
            ) from error


def _key_to_alpha(path: Path, image: PIL.Image.Image) -> None:
    """A PNG may name one color as transparent, at its own depth, while Pillow gives 8 bits."""
    key, depth = image.info.pop("transparency"), read_head(path)[24]
    if depth == 16 and image.mode == "RGB":
        import cv2  # loading it would slow the start of every other conversion

        flags = cv2.IMREAD_ANYDEPTH | cv2.IMREAD_COLOR | cv2.IMREAD_IGNORE_ORIENTATION
        bgr = cv2.imdecode(np.fromfile(path, np.uint8), flags)
        if bgr is None:
            raise ValueError("its pixels cannot be decoded")
        values = bgr[..., ::-1]
    else:
        values = np.atleast_3d(np.asarray(image))
        if depth < 8:  # some versions of Pillow have scaled it already, by repeating its bits
            key = key % 2**depth * 255 // (2**depth - 1)
    image.info["alpha"] = (values != key).any(axis=2).astype(np.uint8) * 255


def _orientation(image: PIL.Image.Image, metadata: Metadata) -> int:
    if image.format in ("HEIF", "PSD"):  # these come upright
        return 1
    if image.format == "AVIF":  # its own boxes say, and Pillow restates them so
        return image.getexif().get(Base.Orientation, 1)
    return metadata.directory.value(Base.Orientation, metadata.xmp_orientation)


def _turned(still: Still, orientation: int) -> Still:
    def turn(values: NDArray[np.uint8]) -> NDArray[np.uint8]:
        return np.asarray(PIL.Image.fromarray(values).transpose(_TURNS[orientation]))

    if orientation not in _TURNS:
        return still
    metadata = still.metadata
    if orientation > 4:
        dpi = metadata.dpi and metadata.dpi[::-1]
        metadata = replace(metadata, directory=tags.transposed(metadata.directory), dpi=dpi)
    alpha = None if still.alpha is None else turn(still.alpha)
    return replace(still, pixels=turn(still.pixels), alpha=alpha, metadata=metadata)


def _without_alpha(image: PIL.Image.Image) -> tuple[PIL.Image.Image, NDArray[np.uint8] | None]:
    """The colors in a mode of 8 bits a channel, and the alpha if there is any."""
    alpha = image.info.get("alpha")
    if image.mode.startswith(("I", "F")):
        values = np.asarray(image, np.float32)
        codes = np.nan_to_num(values * (255 / 65535)).clip(0, 255).round()
        return PIL.Image.fromarray(codes.astype(np.uint8)), alpha
    if image.has_transparency_data:
        mode = "LA" if image.mode in ("1", "L", "LA", "La") else "RGBA"
        image = image if image.mode == mode else image.convert(mode)
        return image.convert(mode[:-1]), np.asarray(image.getchannel("A"))
    return image if image.mode in ("RGB", "L", "CMYK", "LAB") else image.convert("RGB"), alpha
