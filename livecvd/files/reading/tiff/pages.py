"""A TIFF's pictures, with 8 bits a channel."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import PIL.Image
from numpy.typing import NDArray
from PIL.ExifTags import Base
from PIL.TiffImagePlugin import TiffImageFile

from livecvd.errors import UserError
from livecvd.files.metadata.contents import PREVIEW, Metadata
from livecvd.files.metadata.directory import SHORT, Directory, read_directories
from livecvd.files.metadata.formats import of_tiff_page
from livecvd.files.metadata.losses import tag_items
from livecvd.files.reading.inputs import check_size
from livecvd.files.reading.tiff import imagej, samples
from livecvd.files.reading.tiff.channels import (
    Channel,
    Look,
    Page,
    Range,
    merged,
    to_codes,
    usual_table,
    value_range,
)
from livecvd.files.reading.tiff.samples import BLACK_IS_ZERO, CMYK, RGB, WHITE_IS_ZERO

_SMALLER_COPY, _MASK = 1, 4  # of NewSubfileType
_PREMULTIPLIED, _ALPHA = 1, 2  # of ExtraSamples
_MODES = {WHITE_IS_ZERO: "L", BLACK_IS_ZERO: "L", RGB: "RGB", CMYK: "CMYK"}


@dataclass
class TiffPicture:
    image: PIL.Image.Image
    metadata: Metadata
    bits: int
    changes: list[str] = field(default_factory=list)  # each a whole note
    upright: bool = False  # whether its orientation has been applied


class Tiff:
    """Raises what Pillow would for a damaged file."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self._path, self._file = path, file
        found, whole = read_directories(file)
        if not found or not whole:
            raise EOFError("its list of pages is broken")
        if len(found) == 1:
            found += imagej.unlisted(found[0], file.seek(0, io.SEEK_END))
        roles = [int(page.value(Base.NewSubfileType)) & (_SMALLER_COPY | _MASK) for page in found]
        if all(roles):
            roles[0] = 0
        self._places = [place for place, role in enumerate(roles) if not role]
        self._directories = [_three_as_rgb(found[place]) for place in self._places]
        self._left_out = ["the mask" if role & _MASK else PREVIEW for role in set(roles) if role]
        if not all(map(samples.has_known_compression, self._directories)):
            raise self._unsupported()
        self._pages = self._find_pages()
        self._extent: Range | None = None  # of the values in a stack of deep pages

    def __len__(self) -> int:
        return len(self._pages)

    @property
    def is_stack(self) -> bool:
        """Whether its pages show the same channels, at other depths or times."""
        return all(page.channels for page in self._pages)

    def pictures(self, numbers: Sequence[int]) -> Iterator[TiffPicture]:
        """A channel with no stated range has the same one in all of them."""
        pages = [self._pages[number] for number in numbers]
        measured = self._measure([channel for page in pages for channel in page.channels])
        deep = [self._directories[page.index] for page in pages if not page.channels]
        deep = [page for page in deep if samples.bits(page) > 8 and samples.has_plain_samples(page)]
        if len(deep) > 1 and len({page.data(Base.BitsPerSample) for page in deep}) == 1:
            self._extent = value_range(map(self._samples, deep))
        for page in pages:
            directory = self._directories[page.index]
            check_size(self._path, *samples.size(directory))
            metadata = of_tiff_page(directory)
            metadata.others += self._left_out
            picture = TiffPicture(PIL.Image.Image(), metadata, samples.bits(directory))
            if page.channels:
                self._merge(page, picture)
                picture.changes += [
                    "showed each channel from its lowest value to its highest"
                ] * measured
            else:
                self._read(page.index, picture)
            yield picture

    def _find_pages(self) -> list[Page]:
        directories, pages = self._directories, None
        if b"OME" in directories[0].data(Base.ImageDescription):
            from livecvd.files.reading.tiff import ome  # the XML parser would slow other starts

            pages = ome.pages(directories, self._path.name)
        pages = pages or imagej.pages(directories) or [*map(Page, range(len(directories)))]
        looks: dict[int, Look] = {}
        for number, page in enumerate(pages):
            if count := _channels_in(directories[page.index]):
                own = (looks.setdefault(n, Look(usual_table(n))) for n in range(count))
                channels = (Channel(page.index, look, n) for n, look in enumerate(own))
                pages[number] = Page(page.index, tuple(channels))
        return pages

    def _measure(self, channels: Sequence[Channel]) -> bool:
        """Whether any had no range, and more than 8 bits."""
        deep = [c for c in channels if not samples.is_bytes(self._directories[c.index])]
        looks = {channel.look for channel in deep if channel.look.range is None}
        for look in looks:
            look.range = value_range(self._planes([c for c in deep if c.look is look]))
        return bool(looks)

    def _samples(self, directory: Directory) -> NDArray[Any]:
        check_size(self._path, *samples.size(directory))
        return samples.read_samples(self._file, directory)

    def _planes(self, channels: Sequence[Channel]) -> Iterator[NDArray[Any]]:
        index, values = None, np.zeros(0)
        for channel in channels:
            if channel.index != index:
                index, values = channel.index, self._samples(self._directories[channel.index])
            yield values[..., channel.sample]

    def _merge(self, page: Page, picture: TiffPicture) -> None:
        looks = (channel.look for channel in page.channels)
        planes = zip(self._planes(page.channels), looks, strict=True)
        picture.image = PIL.Image.fromarray(merged(planes, page.blend))
        if len(page.channels) > 1:
            picture.changes.append(f"merged {len(page.channels)} channels into one color picture")
        first, *rest = ({*tag_items(self._directories[c.index])} for c in page.channels)
        if any(tags - first for tags in rest):
            picture.metadata.others.append("the tags of the channels after the first")

    def _read(self, index: int, picture: TiffPicture) -> None:
        directory = self._directories[index]
        mode, extra = _MODES.get(samples.photometric(directory)), _extra_samples(directory)
        has_alpha = extra[:1] in ([_PREMULTIPLIED], [_ALPHA]) and mode != "CMYK"
        if further := len(extra) - has_alpha:
            picture.metadata.others.append(f"{further} of the channels, which have no color")
        unusual = not samples.is_bytes(directory) or samples.is_planar(directory) or extra
        if mode and unusual and samples.has_plain_samples(directory):
            values = self._samples(directory)
            colors = values[..., : len(mode)]
            shown = _shown_range(colors, directory, self._extent, picture.changes)
            codes = to_codes(colors, shown)
            codes = 255 - codes if samples.photometric(directory) == WHITE_IS_ZERO else codes
            if has_alpha:
                alpha = values[..., len(mode)]
                opaque = (0, 1) if alpha.dtype.kind == "f" else (0, 2**picture.bits - 1)
                codes = np.dstack([codes, to_codes(alpha, opaque)])
                mode += "a" if extra[0] == _PREMULTIPLIED else "A"
            image = PIL.Image.frombytes(mode, samples.size(directory), codes.tobytes())
            picture.image = image.convert(mode.upper()) if mode.endswith("a") else image
            return
        try:
            if samples.stands_alone(directory):
                picture.image = samples.read_image(self._file, directory)
            else:
                self._file.seek(0)
                whole = TiffImageFile(self._file)
                whole.seek(self._places[index])
                picture.image, picture.upright = whole.copy(), True
        except (SyntaxError, KeyError) as error:
            raise self._unsupported() from error

    def _unsupported(self) -> UserError:
        return UserError(
            f"{self._path} is a kind of TIFF that cannot be read; save it as RGB, "
            "with LZW or no compression"
        )


def _extra_samples(directory: Directory) -> list[int]:
    """The role of each sample after the colors. A fourth that has none is alpha, as for libtiff."""
    mode, count = _MODES.get(samples.photometric(directory)), samples.sample_count(directory)
    roles = directory.values(Base.ExtraSamples).tolist()
    if not mode:
        return roles
    roles = roles or [_ALPHA] * (mode == "RGB" and count == 4)
    return (roles + [0] * count)[: max(count - len(mode), 0)]


def _three_as_rgb(directory: Directory) -> Directory:
    """Many programs call a deep photo three gray bands. A range for each would change its hues."""
    if _channels_in(directory) != 3 or samples.photometric(directory) != BLACK_IS_ZERO:
        return directory
    plain = directory.without([Base.ExtraSamples])
    return plain.with_values(Base.PhotometricInterpretation, SHORT, RGB)


def _channels_in(directory: Directory) -> int:
    """How many of a directory's samples are channels with no color: none, if it is a picture."""
    count, kind = samples.sample_count(directory), samples.photometric(directory)
    gray = kind in (WHITE_IS_ZERO, BLACK_IS_ZERO) and _extra_samples(directory)[:1] == [0]
    # Zeiss calls any number of channels RGB.
    return (
        count if (gray or (kind, count) == (RGB, 2)) and samples.has_plain_samples(directory) else 0
    )


def _shown_range(
    values: NDArray[Any], directory: Directory, extent: Range | None, changes: list[str]
) -> Range:
    """All that its bits can hold, unless the tags say otherwise or that would show nothing."""
    depth, signed = samples.bits(directory), values.dtype.kind == "i"
    if values.dtype == np.uint8:
        return 0, 255
    low, high = extent or value_range([values])
    if values.dtype.kind == "f" or depth > 16:  # no tag says which value is white
        white = next((top for top in (1, 255, 65535) if high <= 2 * top), 65535)
    else:
        white = 2 ** (depth - signed) - 1
    stated = directory.value(Base.MaxSampleValue)
    if 1 < stated < white and high <= stated:
        return 0, stated
    if white / 16 < high <= 2 * white and low >= -high / 2:
        return 0, white
    if values.dtype.kind != "f":  # as from a camera that fills 12 of the 16 bits
        high = 2 ** int(high).bit_length() - 1
    if extent or values.any():
        changes.append(f"showed the values from {min(low, 0):g} to {high:g} as black to white")
    return min(low, 0), high
