"""Opening a video file safely, and finding its picture track, its decoder and its rate."""

from contextlib import suppress
from fractions import Fraction
from itertools import islice, pairwise
from pathlib import Path
from statistics import median_high
from typing import Any, cast

import av
from av.container import InputContainer
from av.stream import Disposition

from livecvd.errors import UserError
from livecvd.files.libav import ANY_TEXT, fraction, logged_cause, url
from livecvd.files.reading.inputs import MAX_PIXELS, read_head, too_large

# These open the files and addresses that a file lists, or would draw any text file as a video.
_REFUSED_FORMATS = {
    *("concat", "dash", "hls", "imf", "rtp", "rtsp", "sap", "sdp", "avisynth", "vapoursynth"),
    *("adf", "bin", "idf", "tty", "xbin"),
}
# Stills are Pillow's. FFmpeg would take a broken one for a video, and "%d" for a numbered series.
_STILL_FORMATS = {"image2", "ico", *(f for f in av.formats_available if f.endswith("_pipe"))}
# These find JPEGs anywhere in a file, so they get only one that begins with a JPEG.
_JPEG_STREAMS = {"jpeg_pipe", "mjpeg"}
_FORMATS = av.formats_available - _REFUSED_FORMATS - _STILL_FORMATS - _JPEG_STREAMS
_NOT_THE_PICTURE = Disposition.attached_pic | Disposition.timed_thumbnails
_FALLBACK_RATE = Fraction(25)
_MEASURED_FRAMES = 60
# WebM stores transparency as a second picture, which FFmpeg's own decoders skip.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
# Each decoding thread holds frames, and more than these would only wait for the encoder.
_THREADS = 4


def open_container(path: Path, **options: str) -> InputContainer:
    formats = _FORMATS | _JPEG_STREAMS if read_head(path).startswith(b"\xff\xd8") else _FORMATS
    limits = {
        "protocol_whitelist": "file",
        "format_whitelist": ",".join(formats),
        "max_pixels": str(MAX_PIXELS),
    }
    try:
        return av.open(url(path), "r", options=limits | options, **ANY_TEXT)
    except av.FFmpegError as error:
        _, log = logged_cause(error)
        if "moov atom" in log:
            raise UserError(
                f"{path} is incomplete or is not a video: it has no index (moov atom); "
                "copy or download it again"
            ) from error
        if "Picture size" in log:
            raise too_large(path) from error
        raise UserError(
            f"{path} is not a video or picture that can be read; "
            "if another program opens it, export it as MP4, JPEG or 8-bit PNG"
        ) from error


def picture_track(path: Path, container: InputContainer) -> av.VideoStream:
    """As players choose: the first default track that moves, whatever its size."""
    tracks = [s for s in container.streams.video if not s.disposition & _NOT_THE_PICTURE]
    if not tracks:
        content = "only audio" if container.streams.audio else "no video"
        raise UserError(f"{path} has {content}, so there is nothing to recolor; give a video")
    track = min(
        tracks,
        key=lambda s: (not s.codec_context, s.frames == 1, not s.disposition & Disposition.default),
    )
    if not track.codec_context:
        raise UserError(f"{path} uses a video codec that cannot be decoded; export it as H.264")
    return track


def decoding_context(stream: av.VideoStream) -> av.VideoCodecContext:
    context = stream.codec_context
    tags = {key.lower(): value for key, value in stream.metadata.items()}
    if tags.get("alpha_mode") == "1" and context.name in _ALPHA_DECODERS:
        context = cast(Any, av.CodecContext.create(_ALPHA_DECODERS[context.name], "r"))
        for tag in ("color_primaries", "color_trc"):  # which only the container states
            setattr(context, tag, getattr(stream.codec_context, tag))
    flags = "+unaligned"  # or a margin on the left, which the codec says to crop, stays
    if context.name == "hevc":  # or damage hides every frame up to the next key frame
        flags += "+output_corrupt"
    context.options = {"max_pixels": str(MAX_PIXELS), "flags": flags}
    context.thread_type, context.thread_count = "AUTO", _THREADS
    return context


def measured_rate(path: Path, track: int) -> Fraction:
    """The usual rate of the first frames, if they show one."""
    with open_container(path) as container:
        stream, stamps = container.streams[track], set()
        with suppress(av.FFmpegError, IndexError):
            for packet in islice(container.demux(stream), _MEASURED_FRAMES):
                stamps.add(packet.pts)
        steps = [b - a for a, b in pairwise(sorted(s for s in stamps if s is not None))]
        step = median_high(steps) * fraction(stream.time_base) if steps else 0
    return Fraction(min(max(round(1 / step), 1), 1000) if step else _FALLBACK_RATE)


def stated_rate(stream: av.VideoStream) -> Fraction:
    """Frames a second, nominally: only timestamps say when each is shown."""
    guessed, average = fraction(stream.guessed_rate), fraction(stream.average_rate)
    # The guess is the exact rate of a steady video, but a multiple where frames come unevenly.
    rates = (average, guessed) if guessed > 1.5 * average else (guessed, average)
    return next((r.limit_denominator(1001) for r in rates if 0.01 < r <= 1000), _FALLBACK_RATE)
