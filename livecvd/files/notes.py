"""Saying what an input had that its output lacks, and how to keep it where that can be done."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from livecvd.files.still import Still, Traits, is_translucent
from livecvd.files.writing.still_writer import StillFormat

if TYPE_CHECKING:  # they load FFmpeg
    from livecvd.files.reading.video_reader import VideoReader
    from livecvd.files.writing.encoding import Encoding
    from livecvd.files.writing.video_writer import VideoWriter

_HARDENED = "made each partly transparent pixel clear or opaque, as GIF needs; {} keeps them"


@dataclass
class Report:
    """What the user should know of a conversion that gave an output."""

    notes: list[str] = field(default_factory=list)
    damaged: bool = False
    replaced: str = ""  # where the file that it replaced has gone


def of_still(still: Still, kind: StillFormat) -> list[str]:
    notes = _of_traits(still.traits)
    if still.is_transparent and not kind.has_alpha:
        notes.append(f"{kind.name} has no transparency, so it was laid on white; .png keeps it")
    if kind.name == "GIF" and still.alpha is not None and is_translucent(still.alpha):
        notes.append(_HARDENED.format(".png"))
    return notes


def of_video(video: "VideoReader", encoding: "Encoding", writer: "VideoWriter") -> list[str]:
    notes = _of_traits(video.traits)
    if video.interlaced:
        notes.append("deinterlaced the picture")
    if video.flattened:
        behind = "white" if video.on_white else "black"
        note = f"dropped the transparency (alpha), and laid the picture on {behind}"
        remedy = "; .mov with --codec prores keeps it"
        remedy += "" if encoding.chroma else ", and so does .webm"
        notes.append(note if encoding.alpha_format else note + remedy)
    if writer.pixels and writer.pixels.hardened:
        notes.append(_HARDENED.format(".webm"))
    if writer.pixels and writer.pixels.chroma < min(video.chroma, encoding.chroma or "444"):
        notes.append(_of_chroma(video, encoding, writer.pixels.chroma))
    if writer.skipped:
        notes.append(f"left out {writer.skipped} frames, since a GIF plays at most 50 a second")
    if writer.delayed:
        notes.append(
            f"delayed {writer.delayed} frames that came too fast for the container's clock"
        )
    return notes


def _of_chroma(video: "VideoReader", encoding: "Encoding", written: str) -> str:
    remedy = f"--chroma {video.chroma} keeps it, though not every player shows that"
    if video.alpha:
        remedy = f"--chroma {video.chroma} keeps it but no transparency; ProRes in .mov keeps both"
    if not encoding.yuv_format(video.chroma):
        remedy = f"another --codec with --chroma {video.chroma} keeps it"
    return f"reduced chroma to {':'.join(written)}, which dulls thin colored lines; {remedy}"


def _of_traits(traits: Traits) -> list[str]:
    notes = []
    if traits.hdr:
        notes.append(f"tone-mapped HDR ({traits.hdr}) to SDR")
    elif traits.bits > 8:
        notes.append(f"reduced {traits.bits} bits a channel to 8")
    if traits.profile_failed:
        notes.append("its color profile cannot be used, and was ignored")
    return [*notes, *traits.changes]
