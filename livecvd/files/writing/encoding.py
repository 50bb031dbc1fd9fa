"""Choosing a video's container and encoder from its name, and checking the choice."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import av

from livecvd.errors import OptionError, UserError, either
from livecvd.files.libav import chroma_of
from livecvd.files.writing.quality import (
    ANIMATED_STILLS,
    COMMON_CODECS,
    CONTAINERS,
    DEFAULT_PRESET,
    PRESETS,
    Quality,
    chroma_digits,
    encoder_for,
)

# Browsers, phones and televisions play these only as 4:2:0. The players of Matroska play any.
_ONLY_420_PLAYS = ("libx264", "libx265", "libvpx-vp9", "mpeg2video", "mjpeg")
_ALPHA_FORMATS = ("bgra", "rgba", "argb", "yuva444p10le", "yuva420p", "gbrap")
# Each thread holds frames of its own, so memory would otherwise grow with the processor.
_MOST_THREADS = 6


@dataclass(frozen=True)
class _Controls:
    """An encoder's scale of quality, and its own options for each of `PRESETS`."""

    default_crf: int
    highest_crf: int
    options: Mapping[str, object]  # a tuple holds a value for each preset


_X264 = _Controls(
    18,
    51,
    {
        "preset": PRESETS,
        # Looking less far ahead than the slower presets would keeps 1080p within bounds of memory.
        "rc-lookahead": (0, 0, 10, *[15] * 6),
        # With AVX-512, its look-ahead is swayed by memory that it never wrote, at widths such as
        # 320 and 720, and two runs differ. This takes the plain C for that step alone.
        "x264-params": "cpu-independent=1",
    },
)
_VPX = {"deadline": (*["realtime"] * 3, *["good"] * 6), "cpu-used": (8, 7, 6, 5, 4, 3, 2, 1, 0)}
_CONTROLS = {
    "libx264": _X264,
    "libx264rgb": _X264,
    "libx265": _Controls(
        20, 51, {"preset": PRESETS, "x265-params": "log-level=none:rc-lookahead=10"}
    ),
    "libvpx": _Controls(10, 63, {**_VPX, "b": "50M", "qmin": 0, "auto-alt-ref": 0}),
    "libvpx-vp9": _Controls(24, 63, {**_VPX, "b": 0, "row-mt": 1, "lag-in-frames": 10}),
    "libsvtav1": _Controls(
        26, 63, {"preset": (12, 11, 10, 9, 8, 6, 5, 4, 2), "svtav1-params": "hierarchical-levels=3"}
    ),
}
_FIXED_OPTIONS = {
    "ffv1": {"level": "3", "g": "1"},
    "libwebp_anim": {"lossless": "1"},
    "apng": {"pred": "up"},
    **{n: {"flags": "+qscale", "global_quality": "236"} for n in ("mpeg4", "mpeg2video", "mjpeg")},
}
_MUXER_OPTIONS = {
    "mp4": {"movflags": "+faststart"},  # the index comes first, so a browser starts at once
    "mov": {"movflags": "+faststart"},
}


@dataclass(frozen=True)
class Encoding:
    """FFmpeg's names and options for one output."""

    muxer: str
    encoder: str
    muxer_options: Mapping[str, str]
    encoder_options: Mapping[str, str]
    chroma: str | None = None  # if the user chose one

    @property
    def pixel_formats(self) -> list[str]:
        return [f.name for f in av.Codec(self.encoder, "w").video_formats or ()]

    @property
    def alpha_format(self) -> str | None:
        """The pixel format in which it holds transparency, if it does with the chroma chosen."""
        # Only Apple's players show HEVC's, and only Matroska has a place for VP9's.
        if self.encoder == "libx265" or (self.muxer == "mp4" and self.encoder == "libvpx-vp9"):
            return None
        if self.encoder == "gif":
            return "pal8"
        name = next((name for name in _ALPHA_FORMATS if name in self.pixel_formats), None)
        return name if name and self.chroma in (None, chroma_of(av.VideoFormat(name))) else None

    def yuv_format(self, chroma: str) -> str | None:
        """Its pixel format with this chroma, if it has one."""
        if self.is_animation:
            return None
        names = [f"yuvj{chroma}p"] if self.encoder == "mjpeg" else []
        names += f"yuv{chroma}p", f"yuv{chroma}p10le"
        return next((name for name in names if name in self.pixel_formats), None)

    def chroma_for(self, source: str) -> str:
        """What the user chose, or else the source's chroma if the output's players cope with it."""
        plays = self.muxer == "matroska" or self.encoder not in _ONLY_420_PLAYS
        return self.chroma or (source if plays else "420")

    @property
    def is_animation(self) -> bool:
        """Made for web pages: no color tags and no other tracks."""
        return self.muxer in ("gif", "apng", "webp")

    @property
    def is_lossless(self) -> bool:
        return self.encoder in ("ffv1", "apng", "libwebp_anim")

    @property
    def holds_sample_aspect(self) -> bool:
        """PyAV 18 cannot put it in a Matroska header, so there the codec has to carry it."""
        return self.muxer in ("mp4", "mov") or self.encoder in ("libx264", "libx265")


def choose_encoding(
    name: Path,
    quality: Quality = Quality(),  # noqa: B008 (it is frozen)
    *,
    plays: int | None = None,
) -> Encoding:
    """The encoding for an output of this name. Raises UserError if there is none.

    `plays` is given for an animated picture: how often it plays, where 0 is for ever.
    """
    containers = CONTAINERS if plays is None else CONTAINERS | ANIMATED_STILLS
    ending = name.suffix.lower()
    if ending not in containers:
        raise UserError(f"cannot write a video as {name}; end its name in {either(containers)}")
    muxer, encoder = containers[ending]
    if quality.codec is not None:
        encoder = encoder_for(quality.codec)
        if ending not in (endings := quality.endings()):
            remedy = f"end the name in {either(endings)}" if endings else f"use {COMMON_CODECS}"
            raise OptionError(f"{name} cannot hold the codec {quality.codec}; {remedy}")
    # Without bitexact, Matroska writes random identifiers, and no two runs give the same file.
    muxer_options = {"fflags": "+bitexact", **_MUXER_OPTIONS.get(muxer, {})}
    times = min(plays or 0, 65_535)
    if muxer == "gif":  # it counts the repeats, and takes -1 for none
        muxer_options["loop"] = str(times and (times - 1 or -1))
    elif muxer in ("apng", "webp"):
        muxer_options["plays" if muxer == "apng" else "loop"] = str(times)
    threads = {"threads": str(min((os.cpu_count() or 1) * 3 // 2, _MOST_THREADS))}
    chroma = None if quality.chroma is None else chroma_digits(quality.chroma)
    options = threads | _encoder_options(encoder, quality)
    encoding = Encoding(muxer, encoder, muxer_options, options, chroma)
    already = encoding.is_animation and chroma == "444"  # it has a color for every pixel
    if chroma and not already and not encoding.yuv_format(chroma):
        raise OptionError(
            f"the codec {encoder} has no --chroma {chroma}; leave it out, or use h264, hevc or vp9"
        )
    return encoding


def _encoder_options(encoder: str, quality: Quality) -> dict[str, str]:
    controls = _CONTROLS.get(encoder)
    if controls is None:
        for flag, value in (("--crf", quality.crf), ("--preset", quality.preset)):
            if value is not None:
                raise OptionError(f"the codec {encoder} takes no {flag}; leave it out")
        return _FIXED_OPTIONS.get(encoder, {})
    crf = controls.default_crf if quality.crf is None else quality.crf
    if crf > controls.highest_crf:
        raise OptionError(
            f"crf must be from 0 to {controls.highest_crf} for {encoder}, not {crf:g}"
        )
    preset = PRESETS.index((quality.preset or DEFAULT_PRESET).lower())
    options = {k: v[preset] if isinstance(v, tuple) else v for k, v in controls.options.items()}
    return {"crf": f"{crf:g}", **{key: str(value) for key, value in options.items()}}
