"""Converting sound that the output's container cannot hold as it is."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
from av.container import OutputContainer
from av.filter import Graph

from livecvd.files.libav import fraction, link, run
from livecvd.files.writing.channels import choose_routing, routing, speakers

_SOUND_ENCODERS = {
    "mp4": ("aac", "flac"),
    "mov": ("aac",),
    "webm": ("libopus",),
    "matroska": ("aac", "flac"),
}
# These containers give these codecs only a number of channels, and players assume the rest.
_ASSUMED_LAYOUTS = {
    ("matroska", "pcm"): ("5.1", "5.1(side)", "7.1"),
    ("mp4", "flac"): ("3.0", "quad", "5.0", "5.0(side)", "5.1", "5.1(side)", "6.1", "7.1"),
}
_BITS_A_CHANNEL = 96_000


def loses_speakers(stream: Any, muxer: str) -> bool:
    """Whether a copy of this lossless sound could no longer say which channel is which."""
    names = speakers(stream.codec_context.layout) if stream.type == "audio" else []
    codec = stream.codec_context.name.partition("_")[0]
    assumed = _ASSUMED_LAYOUTS.get((muxer, codec))
    if assumed is None or not 2 < len(names) <= 8:
        return False
    return names not in (speakers(av.AudioLayout(layout)) for layout in assumed)


class AudioConversion:
    """To the first encoder that the container takes and that has a place for every channel.

    `widest` is a layout that the sound is known to take later on.
    """

    def __init__(self, source: Any, output: OutputContainer, widest: str = "mono") -> None:
        self._decoder, muxer = source.codec_context, output.format.name
        names = ("flac",) if loses_speakers(source, muxer) else _SOUND_ENCODERS[muxer]
        layout = max(self._decoder.layout, av.AudioLayout(widest), key=lambda one: one.nb_channels)
        routings = {name: choose_routing(layout, name) for name in names}
        name = min(names, key=lambda name: routings[name].mixes)
        self.layout, rate = routings[name].layout, self._decoder.sample_rate
        self.mixed = False  # so far
        channels = len(routings[name].sources)
        # At a low rate, AAC's channel for the subwoofer stops short of its tones.
        too_low = name == "aac" and channels > 5 and rate < 32_000
        if name == "libopus" or too_low or rate not in (av.Codec(name, "w").audio_rates or [rate]):
            rate = 48_000
        self.stream: Any = output.add_stream(name, rate, time_base=Fraction(1, rate))
        encoder: Any = self.stream.codec_context
        encoder.layout = self.layout
        if name != "flac":
            encoder.bit_rate = min(_BITS_A_CHANNEL, 4 * rate) * channels
        elif self._decoder.format.bytes > 2:
            encoder.format = "s32"
        if name == "libopus" and channels > 2:  # by default, FFmpeg swaps the channels of 6.1
            encoder.options = {"mapping_family": "1"}
        self._format: tuple[object, ...] | None = None
        self._graph: Graph | None = None
        self._next_pts: int | None = None

    def carry(self, packet: "av.Packet[Any] | None") -> Iterator["av.Packet[Any]"]:
        for frame in self._decoder.decode(packet):
            # Broadcasts switch between stereo and 5.1 in mid-stream.
            current = frame.format.name, frame.layout.name, frame.sample_rate
            if current != self._format:
                yield from self._encode(None)
                self._format, self._graph = current, self._build(frame)
            yield from self._encode(_unnamed(frame))
        if packet is None:
            yield from self._encode(None)
            yield from self.stream.encode(None)

    def _build(self, frame: av.AudioFrame) -> Graph:
        encoder, graph = self.stream.codec_context, Graph()
        source = graph.add(
            "abuffer",
            sample_fmt=frame.format.name,
            sample_rate=str(frame.sample_rate),
            channel_layout=f"{frame.layout.nb_channels}C",
            time_base=str(fraction(frame.time_base)),
        )
        routes = routing(frame.layout, self.layout)
        if routes.mixes and frame.layout.nb_channels > 1:
            # If a track gains channels in mid-stream, FFmpeg mixes them down at the usual levels.
            self.mixed, routes = True, choose_routing(frame.layout, encoder.name)
        steps = [
            routes.filter,
            # Gaps are filled with silence, so that what follows them stays with the picture.
            f"aresample={encoder.sample_rate}:async=1:min_hard_comp=0.01",
            f"aformat=sample_fmts={encoder.format.name}:channel_layouts={self.layout}",
            "abuffersink",
        ]
        link(graph, source, steps)
        graph.configure()
        return graph

    def _encode(self, frame: av.AudioFrame | None) -> Iterator["av.Packet[Any]"]:
        for resampled in run(self._graph, frame) if self._graph else ():
            if self._next_pts is not None:
                resampled.pts = self._next_pts
            resampled.pts = resampled.pts or 0
            self._next_pts = resampled.pts + resampled.samples
            yield from self.stream.encode(resampled)


def _unnamed(frame: av.AudioFrame) -> av.AudioFrame:
    """Without its speakers' names, by which FFmpeg would reorder channels before `pan` does."""
    twin = av.AudioFrame(frame.format.name, f"{frame.layout.nb_channels}C", frame.samples)
    twin.sample_rate, twin.time_base, twin.pts = frame.sample_rate, frame.time_base, frame.pts
    for old, new in zip(frame.planes, twin.planes, strict=True):
        new.update(bytes(old)[: new.buffer_size].ljust(new.buffer_size, b"\0"))
    return twin
