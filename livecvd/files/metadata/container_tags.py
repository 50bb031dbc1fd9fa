"""A video's tags that are not in the output when its header is read back."""

import re
import struct
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import av
from av.container import InputContainer

from livecvd.errors import UserError
from livecvd.files.metadata import matroska
from livecvd.files.metadata.losses import Item, losses, printable
from livecvd.files.reading.boxes import boxes
from livecvd.files.reading.opening import open_container

# These describe the old file's bytes.
_STALE = re.compile(
    r"(encoder(_options|_settings)?|major_brand|minor_version|compatible_brands|vendor_id|duration"
    r"|bps|number_of_(frames|bytes)|_statistics_\w+|rotate|alpha_mode|itunsmpb|variant_bitrate)"
    r"(-[a-z]{3})?",  # a language
    re.IGNORECASE,
)
# Each container spells these in its own way.
_RESPELLED = ("creation_time", "language", "location")
# What muxers write where nothing was said.
_PLACEHOLDER = re.compile(
    r"language=und|handler_name=(.*Handler?|Core Media \w+|ISO Media file .*)"
)
# The picture, the sound, their indexes and padding.
_MP4_MEDIA = b"ftyp styp moov mdat moof mfra sidx ssix prft pdin free skip wide junk"
_XMP_UUID = bytes.fromhex("be7acfcb")  # its start
_LANGUAGE = re.compile(r"-[a-z]{3}$")
# No frame is decoded, and an MP4's less usual tags are given too.
_HEADER_ONLY = {"codec_whitelist": "none", "probesize": "32", "export_all": "1", "export_xmp": "1"}

Tags = dict[int | str, Mapping[str, str]]  # by a track's index, or a name for another part


def is_stale(key: str) -> bool:
    return bool(_STALE.fullmatch(key))


def lost_tags(
    source: Path, opened: InputContainer, output: Path, tracks: Mapping[int, int]
) -> list[str]:
    """As notes. `tracks` has the output's index for each track of the input that it has."""
    went_in, is_mp4 = _tags(opened), "mov" in opened.format.name
    # A known tag that is blank says nothing. An MP4's unknown one is blank if it is not text.
    blank = {key for tags in went_in.values() for key, value in tags.items() if not value.strip()}
    went_in |= _read_back(source) if is_mp4 else {}
    wanted = [
        (tracks.get(part) if isinstance(part, int) else part, key, value)
        for part, tags in went_in.items()
        for key, value in tags.items()
        if not (is_stale(key) or key in blank or _PLACEHOLDER.fullmatch(f"{key.lower()}={value}"))
    ]
    came_out = _read_back(output) if wanted else {}
    own = {(part, key.lower()) for part, key, _ in wanted}
    lost = [
        Item("the tags", printable(_LANGUAGE.sub("", key) if is_mp4 else key))
        for part, key, value in wanted
        if part is not None
        and not any(
            _is_same(key.lower(), value, name.lower(), kept, (part, name.lower()) in own)
            for name, kept in came_out.get(part, {}).items()
        )
    ]
    lost += [Item("the maker's own boxes", kind) for kind in _own_boxes(source)] if is_mp4 else []
    repeated = (printable(name) for name in matroska.repeated_tags(source))
    lost += [Item("all but the last value of the tags", n) for n in repeated if not is_stale(n)]
    stream = opened.streams[next(iter(tracks))]
    assert isinstance(stream, av.VideoStream)
    cropped = _has_clean_aperture(source, stream) if is_mp4 else matroska.has_crop(source)
    return losses(lost + [Item("the container's crop, so the whole frame is shown")] * cropped)


def _is_same(key: str, value: str, name: str, kept: str, name_is_taken: bool) -> bool:
    """Containers rename some tags, but not to a name that another of the input's has."""
    if name == _LANGUAGE.sub("", key) or name == key:
        return kept == value or key.startswith(_RESPELLED)
    return bool(value) and kept == value and not (name_is_taken or is_stale(name))


def _own_boxes(path: Path) -> Iterator[str]:
    """Those beside the media, such as a camera's settings. FFmpeg gives XMP as a tag."""
    with path.open("rb") as file, suppress(struct.error):
        for kind, _ in boxes(file):
            if kind.isalnum() and kind not in _MP4_MEDIA and file.read(4) != _XMP_UUID:
                yield printable(kind)


def _tags(container: InputContainer) -> Tags:
    tags: Tags = {"file": dict(container.metadata)}
    tags |= {stream.index: dict(stream.metadata) for stream in container.streams}
    return tags | {f"chapter {n}": c["metadata"] for n, c in enumerate(container.chapters())}


def _read_back(path: Path) -> Tags:
    with suppress(UserError), open_container(path, **_HEADER_ONLY) as container:
        return _tags(container)
    return {}


def _has_clean_aperture(path: Path, stream: av.VideoStream) -> bool:
    """One that is smaller than the frame. It starts with its width and height, as fractions."""
    frame = stream.codec_context
    return any(
        width < (frame.width - 1) * per_width or height < (frame.height - 1) * per_height
        for width, per_width, height, per_height in _apertures(path)
    )


def _apertures(path: Path) -> Iterator[tuple[int, ...]]:
    with path.open("rb") as file, suppress(struct.error):
        for kind, (start, end) in boxes(file):
            if kind == b"moov":
                file.seek(start)
                for box in re.finditer(rb"\0\0\0\(clap(.{16})", file.read(end - start), re.DOTALL):
                    yield struct.unpack(">4I", box[1])
