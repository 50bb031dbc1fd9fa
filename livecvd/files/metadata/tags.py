"""What EXIF's and TIFF's tags mean to a copy: which of them it states anew, keeps, or must drop."""

import io
import re
from dataclasses import replace
from fractions import Fraction

from PIL import ExifTags
from PIL.ExifTags import IFD, Base

from livecvd.files.metadata.directory import (
    ASCII,
    LONG,
    RATIONAL,
    SHORT,
    UNREADABLE,
    Directory,
    Tag,
    header,
    packed,
    read_directories,
)

XMP, IPTC, PHOTOSHOP, PROFILE = 700, 33723, 34377, 34675
IMAGEJ_SIZES, IMAGEJ_DATA, PHOTOSHOP_LAYERS, SUB_DIRECTORIES = 50838, 50839, 37724, 330
# How the pixels are stored: size, samples, compression, strips, tiles, palette and Y′CbCr.
STORAGE = {*range(256, 260), 262, 266, 273, *range(277, 280), 284, 292, 293, 317, 320}
STORAGE |= {*range(322, 326), 338, 339, 347, *range(512, 522), 529, 530, 532}
# How they are shown: role, orientation, range and color space. A copy is upright sRGB.
_SHOWING = {254, 255, 263, 274, 280, 281, 301, 318, 319, 340, 341, 342, 32997, 32998, PROFILE}
# `Metadata` has the first three apart.
_REPLACED = STORAGE | _SHOWING | {XMP, IPTC, PHOTOSHOP, IMAGEJ_SIZES}
_RESOLUTION = (Base.XResolution, Base.YResolution, Base.ResolutionUnit)
_INTEROP_INDEX = 1
_RESTATED: dict[int, set[int]] = {
    0: {Base.YCbCrPositioning, Base.ResolutionUnit},
    IFD.Exif: {Base.ColorSpace, Base.Gamma, Base.ExifImageWidth, Base.ExifImageHeight},
    IFD.Interop: {_INTEROP_INDEX},
}
GEOTIFF = {33550, 33922, 34264, 34735, 34736, 34737, 42112, 50844}
NO_DATA = 42113  # GDAL's
# These hold offsets or the old pixels' values, or would make a reader expect the old channels.
_WRONG_IN_A_COPY = {
    *(288, 289, SUB_DIRECTORIES, 400, PHOTOSHOP_LAYERS, IMAGEJ_DATA, NO_DATA, 50674, 50740),
    *range(33628, 33632),  # MetaMorph
    *(34361, 34362, 34412, 33560, 51123, *range(65420, 65459)),  # other microscopes
}
_CLASSIC_KINDS = {*range(1, 13), 129}  # the rest are offsets, or only for BigTIFF
_SHAPE = re.compile(rb'\{\s*"shape": \[[\d, ]*\](, "axes": "\w*")?\}\0*|shape=\([\d, ]*\)\0*')
_DESCRIBES_PLANES = re.compile(rb'\A\{.*"shape":|<(\w+:)?OME[\s>]|\AAperio |<PerkinElmer-', re.S)
_IMAGEJ_SHOWING = re.compile(rb"^(images|channels|mode|min|max|cf|c\d|vunit)=.*\n?", re.M)
_NO_UNIT = 1
_INCHES = {2: 1.0, 3: 1 / 2.54}  # in each ResolutionUnit


def parse_exif(block: bytes) -> tuple[Directory, bool]:
    """The tags, and whether a thumbnail follows them."""
    while block.startswith(b"Exif\0"):
        block = block[6:]
    found, _ = read_directories(io.BytesIO(block))
    unreadable = Directory((Tag(IFD.Exif, UNREADABLE),) if block else ())
    return found[0] if found else unreadable, any(later.tags for later in found[1:])


def descriptive(directory: Directory) -> Directory:
    """Without what only says how the old pixels were stored and shown."""
    tags = []
    for tag in directory.without(_REPLACED).tags:
        if tag.number == Base.ImageDescription and tag.data.startswith(b"ImageJ="):
            tag = replace(tag, data=_IMAGEJ_SHOWING.sub(b"", tag.data))  # its scale stays true
        if not (tag.number == Base.ImageDescription and _SHAPE.fullmatch(tag.data)):
            tags.append(tag)
    return replace(directory, tags=tuple(tags))


def is_restated(parent: int, tag: Tag) -> bool:
    """Whether a copy has a value of its own in place of this one."""
    return tag.number in _RESTATED.get(parent, ()) or _is_resolution(tag)


def name(parent: int, tag: Tag) -> str:
    names = ExifTags.GPSTAGS if parent == IFD.GPSInfo else ExifTags.TAGS
    return f"{names[tag.number]} ({tag.number})" if tag.number in names else str(tag.number)


def dpi(directory: Directory) -> tuple[float, float] | None:
    across, down = directory.value(Base.XResolution), directory.value(Base.YResolution)
    inches = _INCHES.get(directory.value(Base.ResolutionUnit, 2))
    if not inches or not (0 < across < 2**31 and 0 <= down < 2**31) or across == down == 1:
        return None
    return across / inches, (down or across) / inches


def with_dpi(directory: Directory, wanted: tuple[float, float] | None) -> Directory:
    if wanted is None or wanted == dpi(directory):
        return directory
    for number, value in zip(_RESOLUTION, wanted, strict=False):
        terms = Fraction(value).limit_denominator(max(int(1e9 / max(value, 1e5)), 1))
        directory = directory.with_values(number, RATIONAL, terms.as_integer_ratio())
    return directory.with_values(Base.ResolutionUnit, SHORT, 2)


def transposed(directory: Directory) -> Directory:
    other = {Base.XResolution.value: Base.YResolution, Base.YResolution.value: Base.XResolution}
    tags = (replace(tag, number=other.get(tag.number, tag.number)) for tag in directory.tags)
    return replace(directory, tags=tuple(tags))


def for_tiff(directory: Directory, shape: tuple[int, ...]) -> Directory:
    """The tags for a page of this shape. Some readers fail on a resolution that is no number."""
    bad = [number for number in _RESOLUTION if not directory.value(number)]
    directory = directory.without([*bad, Base.YCbCrPositioning])
    if not directory.get(Base.XResolution):  # or some readers take it for one dot an inch
        directory = directory.with_values(Base.ResolutionUnit, SHORT, _NO_UNIT)
    return _for_copy(directory, shape)


def exif_block(directory: Directory, shape: tuple[int, ...], longest: int) -> bytes:
    """For a picture of this shape. The largest tags are left out until the rest fit."""
    directory = _for_copy(directory.without(GEOTIFF), shape)
    if directory.value(Base.XResolution) == directory.value(Base.YResolution) == 1:
        directory = directory.without(_RESOLUTION)  # it means none, but is read as a dot an inch
    while sizes := [len(tag.data) for _, tag in directory.leaves()]:
        tags, first = packed(directory, 8)
        if 8 + len(tags) <= longest:
            return header(directory.order, first) + tags
        directory = _copyable(directory, max(sizes))
    return b""


def _is_resolution(tag: Tag) -> bool:
    return tag.number in _RESOLUTION and tag.kind not in (ASCII, UNREADABLE)


def _for_copy(directory: Directory, shape: tuple[int, ...]) -> Directory:
    directory = _copyable(directory)
    photo = directory.inner(IFD.Exif).without([Base.Gamma])
    if not photo.tags:
        return directory.without([IFD.Exif])
    photo = photo.with_values(Base.ColorSpace, SHORT, 1)  # sRGB
    photo = photo.with_values(Base.ExifImageWidth, LONG, shape[1])
    photo = photo.with_values(Base.ExifImageHeight, LONG, shape[0])
    if (interop := photo.inner(IFD.Interop)).get(_INTEROP_INDEX):
        interop = interop.with_tag(Tag(_INTEROP_INDEX, ASCII, b"R98\0"))
        photo = photo.with_tag(Tag(IFD.Interop, LONG, inner=interop))
    return directory.with_tag(Tag(IFD.Exif, LONG, inner=photo))


def _copyable(directory: Directory, too_long: int = 2**31) -> Directory:
    """Of two tags with one number, only the first."""
    tags: dict[int, Tag] = {}
    for tag in directory.tags:
        if tag.inner:
            if (inner := _copyable(tag.inner, too_long)).tags:
                tags.setdefault(tag.number, replace(tag, inner=inner))
        elif (
            tag.kind in _CLASSIC_KINDS
            and len(tag.data) < too_long
            and tag.number not in _WRONG_IN_A_COPY
            and not (tag.number == Base.ImageDescription and _DESCRIBES_PLANES.search(tag.data))
        ):
            tags.setdefault(tag.number, tag)
    return replace(directory, tags=tuple(tags.values()))
