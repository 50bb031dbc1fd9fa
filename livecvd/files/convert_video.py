"""Converting one video, animation or numbered sequence."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

import av

from livecvd.engine.filter import Engine
from livecvd.errors import UserError
from livecvd.files import notes
from livecvd.files.libav import Keep
from livecvd.files.metadata.container_tags import lost_tags
from livecvd.files.metadata.losses import items, losses
from livecvd.files.reading.sequence import numbered
from livecvd.files.reading.still_reader import count_plays, read_metadata
from livecvd.files.reading.video_reader import TimedFrame, VideoReader
from livecvd.files.still import visible
from livecvd.files.threaded_stages import ahead
from livecvd.files.writing.encoder_pixels import Picture
from livecvd.files.writing.encoding import Encoding, choose_encoding
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.tracks import SoundChangedError, Tracks
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options


@dataclass(frozen=True)
class VideoConversion:
    source: Path
    options: Options
    fps: float  # of a numbered sequence
    progress: Callable[[float, float | None], None]

    def write(self, temporary: Path, output: Path, quality: Quality) -> notes.Report:
        """Into a file that is staged for `output`."""
        try:
            plays = 0 if numbered(self.source) else count_plays(self.source)
            encoding = choose_encoding(output, quality, plays=plays)
        except UserError:
            VideoReader(self.source).close()  # if it is no video at all, that is the thing to say
            raise
        changing: dict[int, str] = {}
        while True:
            try:
                report = self._attempt(temporary, encoding, changing)
                break
            except SoundChangedError as change:  # too rare to read every file ahead for
                changing[change.track] = change.layout
            except av.FFmpegError as error:
                if isinstance(error, OSError):  # of the disk, which staging explains
                    raise
                raise UserError(
                    f"cannot convert {self.source}: {error.strerror}; "
                    "export it as H.264 and AAC first"
                ) from error
        if plays is not None and not numbered(self.source):
            report.notes += losses(items(read_metadata(self.source)[0]))
        return report

    def _attempt(self, file: Path, encoding: Encoding, changing: Mapping[int, str]) -> notes.Report:
        engine = Engine(self.options)
        with (
            VideoReader(self.source, self._keep(encoding), self.fps) as video,
            VideoWriter(
                file,
                encoding,
                rate=video.rate,
                time_base=video.decoder.time_base,
                display=video.display,
                alpha=video.alpha,
                chroma=video.chroma,
            ) as writer,
        ):
            decoder, start = video.decoder, video.decoder.start
            shift = decoder.origin - start
            tracks = Tracks(decoder.container, decoder.stream, writer.container, shift, changing)
            with (
                ahead(video.read(tracks.streams)) as decoded,
                ahead(_recolor(decoded, engine, video.alpha)) as recolored,
            ):
                for item in recolored:
                    if isinstance(item, TimedFrame):
                        writer.write(cast(Picture, item.frame), start + item.time, item.duration)
                        self.progress(float(item.time + item.duration), video.duration)
                    else:
                        writer.mux(tracks.carry(item))
            writer.mux(tracks.finish())
            writer.close()
            told = notes.of_video(video, encoding, writer) + tracks.notes
            if decoder.container is not None and not video.on_white:
                told += lost_tags(self.source, decoder.container, file, tracks.places)
        return notes.Report(told, tracks.damaged or writer.rejected > 0 or video.damaged)

    def _keep(self, encoding: Encoding) -> Keep:
        options = self.options
        # Methods and simulations work in sRGB. Without either, a wider gamut need not be clipped.
        untouched = options.method == "none" and not (options.simulate or options.gray)
        return Keep(
            sample_aspect=encoding.holds_sample_aspect,
            gamut=untouched and not encoding.is_animation,
            alpha=encoding.alpha_format is not None,
            deep=not (encoding.is_animation or encoding.is_lossless),
        )


def _recolor(stream: Iterator[Any], engine: Engine, keep_alpha: bool) -> Iterator[Any]:
    for item in stream:
        if isinstance(item, TimedFrame):
            frame, alpha = item.frame, None
            if keep_alpha and isinstance(frame, PackedFrame) and frame.layout == "bgra":
                alpha = frame.pixels[..., 3]
            with engine.at(visible(frame, alpha), float(item.time)) as tables:
                item = replace(item, frame=engine.backend.apply(tables, frame, engine.catch_up))
        yield item
