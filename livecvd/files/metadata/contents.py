"""What a picture holds besides its pixels, in a form that is the same for every format."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from livecvd.files.metadata import tags
from livecvd.files.metadata.chunks import photoshop_resources
from livecvd.files.metadata.directory import Directory

COMMENT = b"Comment"
PREVIEW = "the preview, which has the old colors"
LAYERS = "the layers, of which the merged picture is kept"
GAIN_MAP = "the HDR gain map"
IPTC_RESOURCE = 1028

_EXIF_RESOURCE, _XMP_RESOURCE, _THUMBNAILS, _PATHS = 1058, 1060, (1033, 1036), range(2000, 3000)
_RESTATED_RESOURCES = (1005, 1039, 1061)  # resolution, profile, and the IPTC data's checksum
_XMP_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:\s*=\s*["']|>\s*))([1-8])""")
# A copy is sRGB, and has no second part of the XMP data.
_STALE_XMP = re.compile(
    rb"""\s(?:%s)\s*=\s*(["']).*?\1|<(%s)>[^<]*</\2>"""
    % ((b"photoshop:ICCProfile|exif:ColorSpace|xmpNote:HasExtendedXMP",) * 2)
)


class Text(NamedTuple):
    key: bytes
    value: bytes
    language: bytes | None = None  # PNG's two fields for it, if the value is UTF-8


@dataclass
class Metadata:
    directory: Directory = field(default_factory=Directory)
    xmp: bytes = b""
    iptc: bytes = b""
    texts: list[Text] = field(default_factory=list)
    dpi: tuple[float, float] | None = None
    others: list[str] = field(default_factory=list)  # in words, since no output keeps them
    xmp_orientation: int = 1  # what the XMP data said, which now says upright

    def add_directory(self, directory: Directory) -> None:
        self.directory = directory
        self.add_xmp(directory.data(tags.XMP))
        self.iptc = self.iptc or directory.data(tags.IPTC)
        self.add_photoshop(directory.data(tags.PHOTOSHOP))

    def add_exif(self, block: bytes) -> None:
        directory, has_thumbnail = tags.parse_exif(block)
        if not self.directory.tags:
            self.add_directory(directory)
        elif directory.tags and directory != self.directory:
            self.others.append("a second block of EXIF data")
        self.others += [PREVIEW] * has_thumbnail

    def add_xmp(self, xmp: bytes) -> None:
        if stated := _XMP_ORIENTATION.search(xmp):
            self.xmp_orientation = int(stated[2])
        xmp = _STALE_XMP.sub(b"", _XMP_ORIENTATION.sub(rb"\g<1>1", xmp)).rstrip(b"\0")
        self.others += [GAIN_MAP] * (b"hdrgm:" in xmp)
        if self.xmp and xmp and xmp != self.xmp:
            self.others.append("a second block of XMP data")
        self.xmp = self.xmp or xmp

    def add_comment(self, comment: bytes) -> None:
        """From a format that does not say how its text is encoded."""
        is_utf8 = not comment.isascii() and comment == comment.decode(errors="ignore").encode()
        if comment := comment.rstrip(b"\0"):
            self.texts.append(Text(COMMENT, comment, b"\0" if is_utf8 else None))

    def add_photoshop(self, resources: bytes) -> None:
        for number, data in photoshop_resources(resources):
            if number == IPTC_RESOURCE:
                self.iptc = self.iptc or data
            elif number == _EXIF_RESOURCE and not self.directory.tags:
                self.add_exif(data)
            elif number == _XMP_RESOURCE:
                self.add_xmp(data)
            elif number in _THUMBNAILS:
                self.others.append(PREVIEW)
            elif number in _PATHS:
                self.others.append("Photoshop's paths")
            elif number not in _RESTATED_RESOURCES:
                self.others.append("Photoshop's settings, such as guides")

    @property
    def comments(self) -> list[bytes]:
        return [text.value for text in self.texts if text.key == COMMENT]

    @property
    def copyable_xmp(self) -> bytes:
        """None that promises a gain map, a depth map or a video, for which viewers would look."""
        promises = rb"hdrgm:|HDRGainMap|Container:Directory|MotionPhoto|MicroVideo|GDepth:"
        return b"" if re.search(promises, self.xmp) else self.xmp
