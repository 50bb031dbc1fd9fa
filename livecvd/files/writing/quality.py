"""What the user chooses of a video's encoding, and which endings can hold it.

Every conversion has such a choice, so FFmpeg is loaded only once a codec is named.
"""

import io
from dataclasses import dataclass

from livecvd.errors import OptionError, either

PRESETS = (
    *("ultrafast", "superfast", "veryfast", "faster", "fast"),
    *("medium", "slow", "slower", "veryslow"),
)
DEFAULT_PRESET = "veryfast"
CHROMAS = ("420", "422", "444")

# For each ending: FFmpeg's muxer, and the default encoder.
CONTAINERS = {
    ".mp4": ("mp4", "libx264"),
    ".m4v": ("mp4", "libx264"),
    ".mov": ("mov", "libx264"),
    ".mkv": ("matroska", "libx264"),
    ".webm": ("webm", "libvpx-vp9"),
    ".gif": ("gif", "gif"),
}
# These endings suggest a still, so they are written only from an animated picture.
ANIMATED_STILLS = {".png": ("apng", "apng"), ".webp": ("webp", "libwebp_anim")}

_ENCODERS = {
    **dict.fromkeys(("h264", "x264", "avc"), "libx264"),
    **dict.fromkeys(("hevc", "h265", "x265"), "libx265"),
    "vp8": "libvpx",
    "vp9": "libvpx-vp9",
    "av1": "libsvtav1",
    "prores": "prores_ks",
}
COMMON_CODECS = "h264, hevc, vp9, av1, prores or ffv1"
# FFmpeg accepts more in these than players do.
_HELD = {
    "mp4": ("h264", "hevc", "av1", "vp9", "mpeg4", "mpeg2video", "mjpeg"),
    "webm": ("vp8", "vp9", "av1"),
}


@dataclass(frozen=True)
class Quality:
    """`--codec`, `--crf`, `--preset` and `--chroma`. Creating one checks each value by itself."""

    codec: str | None = None
    crf: float | None = None
    preset: str | None = None
    chroma: str | None = None

    def __post_init__(self) -> None:
        if self.codec is not None:
            encoder_for(self.codec)
        if self.preset is not None and str(self.preset).lower() not in PRESETS:
            raise OptionError(f"unknown preset {self.preset!r}; use {either(PRESETS)}")
        if self.chroma is not None and chroma_digits(self.chroma) not in CHROMAS:
            raise OptionError(f"chroma must be {either(CHROMAS)}, not {self.chroma!r}")
        if self.crf is not None and not 0 <= self.crf <= 63:
            raise OptionError(f"crf must be from 0 to 51 (63 for vp9 and av1), not {self.crf:g}")

    def endings(self) -> list[str]:
        """The file endings that can hold the codec."""
        if self.codec is None:
            return list(CONTAINERS)
        encoder = encoder_for(self.codec)
        return [ending for ending, (muxer, _) in CONTAINERS.items() if _holds(muxer, encoder)]


def chroma_digits(chroma: str | int) -> str:
    return str(chroma).replace(":", "")


def encoder_for(codec: str) -> str:
    import av

    name = _ENCODERS.get(typed := str(codec).lower(), typed)
    try:
        if (found := av.Codec(name, "w")).type == "video":
            return found.name
    except ValueError:
        pass
    raise OptionError(f"unknown video codec {codec!r}; use {COMMON_CODECS}")


def _holds(muxer: str, encoder: str) -> bool:
    import av

    codec = av.Codec(encoder, "w").canonical_name
    if "gif" in (muxer, codec):
        return muxer == codec
    if muxer in _HELD:
        return codec in _HELD[muxer]
    if muxer == "mov" and codec in ("ffv1", *_HELD["webm"]):
        return False
    with av.open(io.BytesIO(), "w", format=muxer) as container:
        return encoder in container.supported_codecs
