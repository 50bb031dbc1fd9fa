"""The pages of an OME-TIFF, whose XML says which directory is which plane of which picture."""

from collections.abc import Iterator, Sequence
from math import prod
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from PIL.ExifTags import Base

from livecvd.files.metadata.directory import Directory
from livecvd.files.reading.tiff import imagej, samples
from livecvd.files.reading.tiff.channels import WHITE, Channel, Look, Page, ramp, usual_table

Color = tuple[int, ...]

# Light up to each wavelength, in nanometers, is shown so. Far red is by custom magenta.
_EMITTED = {500: (0, 0, 255), 560: (0, 255, 0), 650: (255, 0, 0), 1000: (255, 0, 255)}


def pages(directories: Sequence[Directory], name: str) -> list[Page] | None:
    """A page for each depth and time. Planes that lie in other files are not read."""
    xml = directories[0].data(Base.ImageDescription).rstrip(b"\0")
    found: list[Page] = []
    try:
        root = ElementTree.fromstring(xml)
        for pixels in root.iterfind("{*}Image/{*}Pixels"):
            own = [d for d in pixels.iterfind("{*}TiffData") if _is_here(d, root, name)]
            found += _merged(pixels, own, directories)
    except (ElementTree.ParseError, LookupError, ValueError):
        return None
    used = {channel.index for page in found for channel in page.channels}
    return found + [Page(index) for index in range(len(directories)) if index not in used]


def _is_here(data: Element, root: Element, name: str) -> bool:
    file = data.find("{*}UUID")
    if file is None or len({uuid.text for uuid in root.iterfind(".//{*}UUID")}) == 1:
        return True
    return (file.text or "").strip() == root.get("UUID") or file.get("FileName") == name


def _merged(pixels: Element, own: list[Element], directories: Sequence[Directory]) -> list[Page]:
    planes = dict(_planes(pixels, own, len(directories)))
    stored = [directories[index] for index in planes.values()]
    if not stored or not all(map(samples.has_plain_samples, stored)):
        return []
    if any(samples.sample_count(directory) > 1 for directory in stored):
        return []
    looks = _looks(pixels, directories[0], max(channel for _, _, channel in planes) + 1)
    groups: dict[tuple[int, int], list[Channel]] = {}
    for (time, depth, channel), index in sorted(planes.items()):
        groups.setdefault((time, depth), []).append(Channel(index, looks[channel]))
    return [Page(group[0].index, tuple(group)) for group in groups.values()]


def _planes(
    pixels: Element, own: list[Element], available: int
) -> Iterator[tuple[tuple[int, int, int], int]]:
    """The time, depth and channel of each plane, and its directory."""
    axes = pixels.get("DimensionOrder", "XYCZT")[:1:-1]  # the slowest first
    shape = [int(pixels.get(f"Size{axis}", 1)) for axis in axes]
    for data in own:
        start = int(np.ravel_multi_index([int(data.get(f"First{a}", 0)) for a in axes], shape))
        first = int(data.get("IFD", 0))
        count = int(
            data.get("PlaneCount", data.get("NumPlanes", 1 if data.get("IFD") else available))
        )
        for step in range(min(count, available - first, prod(shape) - start)):
            place = dict(zip(axes, map(int, np.unravel_index(start + step, shape)), strict=True))
            yield (place["T"], place["Z"], place["C"]), first + step


def _looks(pixels: Element, first: Directory, count: int) -> list[Look]:
    """OME has no display ranges, but Micro-Manager adds ImageJ's data, which has."""
    if count > 1000:
        raise ValueError("too many channels")
    channels = pixels.findall("{*}Channel")
    colors = list(map(_color, channels))
    several = int(pixels.get("SizeC", 1)) > 1
    if several and set(colors) == {WHITE}:  # the schema's default, which some programs write out
        colors = [None] * len(channels)
    looks = [Look(usual_table(channel) if several else ramp(WHITE)) for channel in range(count)]
    if imagej.description(first).get("mode") == "composite":
        looks = imagej.looks(first, count)
    elif several and not any(colors):
        emitted = list(map(_emitted, channels))
        colors = emitted if len(set(emitted) - {None}) == len(channels) else colors
    for look, color in zip(looks, colors, strict=False):
        look.table = ramp(color) if color else look.table
    return looks


def _color(channel: Element) -> Color | None:
    """Black would hide the channel, and stands for no choice."""
    color = tuple((int(channel.get("Color") or 0) % 2**32).to_bytes(4)[:3])
    return color if any(color) else None


def _emitted(channel: Element) -> Color | None:
    length = float(channel.get("EmissionWavelength") or 0)
    return next((color for end, color in _EMITTED.items() if 380 <= length < end), None)
