"""Recording a live run, into a file that plays however the run ends."""

import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from livecvd.errors import UserError
from livecvd.files.outputs import begun_in_place, staged
from livecvd.files.writing.encoding import Encoding, choose_encoding
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.resizing import Shape, letterboxed
from livecvd.live.handoff import Handoff
from livecvd.live.sources.contract import Shot

# A muxer writes a fragment only when the next one starts, so a silent source's frame is repeated.
_REPEAT_AFTER = 0.4
_KEY_FRAME_SECONDS = 2
_SMALL_PIXELS = 1280 * 720

# Half a second at a time goes to the disk. A hybrid MP4 becomes an ordinary one when it is closed.
_MP4 = {"movflags": "+hybrid_fragmented+empty_moov+default_base_moof", "frag_duration": "500000"}
_MATROSKA = {"cluster_time_limit": "500"}
_MUXER_OPTIONS = {"mp4": _MP4, "mov": _MP4, "matroska": _MATROSKA, "webm": _MATROSKA}
# No frame may wait in the encoder for later ones.
_ENCODER_OPTIONS = {
    "libx264": {"tune": "zerolatency", "thread_type": "slice"},
    "libvpx-vp9": {"deadline": "realtime", "lag-in-frames": "0", "cpu-used": "8"},
}


class _RehearsalError(Exception):
    """Leaves a staged file before it takes its name."""


class Recorder:
    """Keeps the capture's timestamps and the first frame's size."""

    backlog = 8  # rides out a key frame or a slow write

    def __init__(
        self, path: Path, shape: Shape, fps: float, *, overwrite: bool, inputs: Iterable[Path] = ()
    ) -> None:
        self._encoding = _live_encoding(path, shape, fps)
        # A folder that cannot be written to is refused now, and not at the first frame.
        with suppress(_RehearsalError), staged(path, overwrite=overwrite, inputs=inputs):
            raise _RehearsalError
        self.path, self._fps, self._overwrite = path, fps, overwrite
        self.activity = f"Recording to {path}"

    def run(self, feed: Handoff[Shot]) -> None:
        while (first := feed.take(_REPEAT_AFTER)) is None:
            if feed.finished:
                return
        # It is not staged: a temporary file would be lost with a killed process.
        try:
            with self._begin(first) as writer:
                _record(first, feed, writer)
        except OSError as error:
            raise UserError(
                f"recording to {self.path} stopped: {error.strerror}; free some space or choose"
                " another disk"
            ) from error

    def close(self) -> None:
        pass

    def _begin(self, first: Shot) -> VideoWriter:
        """The first frame opens the encoder, and only then is an earlier file given up."""
        with begun_in_place(self.path, overwrite=self._overwrite), ExitStack() as on_failure:
            writer = on_failure.enter_context(
                VideoWriter(self.path, self._encoding, rate=self._fps)
            )
            writer.write(first.frame, 0)
            on_failure.pop_all()
        return writer


def _record(first: Shot, feed: Handoff[Shot], writer: VideoWriter) -> None:
    shot = first
    while not feed.finished:
        if (newer := feed.take(_REPEAT_AFTER)) is not None:
            shot = newer
        elif not feed.finished:
            # Backdated, so that a frame already on its way keeps its own time.
            shot = replace(shot, time=time.perf_counter() - _REPEAT_AFTER / 2)
        else:
            return
        writer.write(letterboxed(shot.frame, first.frame.shape), shot.time - first.time)


def _live_encoding(path: Path, shape: Shape, fps: float) -> Encoding:
    preset = "superfast" if shape[0] * shape[1] <= _SMALL_PIXELS else "ultrafast"
    quality = Quality() if path.suffix.lower() == ".gif" else Quality(preset=preset)
    encoding = choose_encoding(path, quality)
    return replace(
        encoding,
        muxer_options={"flush_packets": "1", **_MUXER_OPTIONS.get(encoding.muxer, {})},
        encoder_options={
            **encoding.encoder_options,
            **_ENCODER_OPTIONS.get(encoding.encoder, {}),
            "g": str(max(round(_KEY_FRAME_SECONDS * fps), 1)),
        },
    )
