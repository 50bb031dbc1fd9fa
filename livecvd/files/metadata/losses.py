"""The check behind every note of lost metadata: what went in, less what is read back."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from PIL.ExifTags import IFD, Base

from livecvd.files.metadata import tags
from livecvd.files.metadata.contents import LAYERS, Metadata
from livecvd.files.metadata.directory import Directory

_MOST_NAMED = 12
_WORDS = {
    **dict.fromkeys(tags.GEOTIFF, "the place on Earth (GeoTIFF's tags); .tif keeps it"),
    IFD.Exif: "EXIF data that cannot be read",
    tags.NO_DATA: "the value that marks where a map has no data",
    tags.PHOTOSHOP_LAYERS: LAYERS,
    tags.SUB_DIRECTORIES: "the further pictures under a page, such as smaller copies or layers",
    tags.IMAGEJ_DATA: "ImageJ's own data, such as color tables, labels and overlays",
}


class Item(NamedTuple):
    """One thing that a file holds. Those with the same words share a note, which lists names."""

    words: str
    name: str = ""
    value: Hashable = None


def items(metadata: Metadata) -> Iterator[Item]:
    yield from tag_items(metadata.directory)
    if metadata.xmp:
        yield Item("the XMP data, such as a title, a rating or a panorama's tag", "", metadata.xmp)
    if metadata.iptc:
        yield Item("the IPTC data, such as a caption and keywords", "", metadata.iptc)
    if metadata.dpi:
        yield Item("the resolution")
    yield from (Item("the text", printable(text.key), text.value) for text in metadata.texts)
    yield from map(Item, metadata.others)


def tag_items(directory: Directory) -> Iterator[Item]:
    for parent, tag in tags.descriptive(directory).leaves():
        if tags.is_restated(parent, tag):
            continue
        value = parent, tag
        if tag.number == Base.ImageDescription and b"openmicroscopy.org" in tag.data:
            yield Item("the OME description, such as the channels' names and the scale", "", value)
        elif tag.number in _WORDS:
            yield Item(_WORDS[tag.number], "", value)
        else:
            yield Item("the EXIF or TIFF data", tags.name(parent, tag), value)


def losses(went_in: Iterable[Item], came_out: Iterable[Item] = ()) -> list[str]:
    """A note for each kind of thing that is missing or has changed."""
    kept = set(came_out)
    names: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for item in went_in:
        if item not in kept:
            names[item.words][item.name] = None
    return [f"dropped {words}{_listed([*filter(None, lost)])}" for words, lost in names.items()]


def printable(name: bytes | str) -> str:
    text = name if isinstance(name, str) else name.decode("latin-1")
    return "".join(filter(str.isprintable, text[:79])).strip()


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"and {len(names) - _MOST_NAMED + 1} more"]
    return ": " + ", ".join(names) if names else ""
