"""Damage that FFmpeg skips, and mentions only in its log.

The whole process has one last error, which may be another file's or hide this one's. So it only
raises a doubt, and a file in doubt is read again on one thread, whose log is its own.
"""

from contextlib import suppress
from functools import cached_property
from pathlib import Path
from threading import Lock

import av

from livecvd.errors import UserError
from livecvd.files.libav import count_errors
from livecvd.files.reading.opening import decoding_context, open_container, picture_track

_LOG_SETTINGS = Lock()


class LoggedDamage:
    """Watches the log from before a file is opened until it is closed."""

    _open: set[int] = set()  # noqa: RUF012 (all that are watching)

    def __init__(self, path: Path) -> None:
        self._path, self._count, self._in_doubt = path, count_errors(), False

    def watch(self, demuxer: str) -> None:
        """Call it after each step of reading."""
        self._open.add(id(self))
        count, last = av.logging.get_last_error()
        if count != self._count and last:
            self._count = count
            self._in_doubt |= len(self._open) > 1 or _means_damage(last, demuxer)

    def close(self) -> None:
        self._open.discard(id(self))

    def __bool__(self) -> bool:
        return self._in_doubt and self._is_confirmed

    @cached_property
    def _is_confirmed(self) -> bool:
        # The outer capture keeps other threads' errors, which are now logged, off the terminal.
        with _LOG_SETTINGS, av.logging.Capture(local=False), av.logging.Capture() as log:
            level, skips = av.logging.get_level(), av.logging.get_skip_repeated()
            av.logging.set_level(max(level or 0, av.logging.ERROR))
            av.logging.set_skip_repeated(False)
            try:
                return _logs_damage(self._path, log)
            except (av.FFmpegError, IndexError, UserError):
                return True
            finally:
                av.logging.set_level(level)
                av.logging.set_skip_repeated(skips)


def _logs_damage(path: Path, log: list[tuple[int, str, str]]) -> bool:
    with open_container(path) as container:
        stream = picture_track(path, container)
        context = decoding_context(stream)
        context.thread_count = 1
        for packet in container.demux():
            if packet.stream_index == stream.index and context.name in ("h264", "hevc"):
                with suppress(av.FFmpegError):
                    context.decode(packet)
            if any(_means_damage(entry, container.format.name) for entry in log):
                return True
            log.clear()
    return False


def _means_damage(entry: tuple[int, str, str], demuxer: str) -> bool:
    """The H.264 decoder also marks a broken frame, but on several threads it often loses that."""
    level, part, words = entry
    broken_h264 = part == "h264" and words.startswith("error while decoding MB")
    return level <= av.logging.ERROR and (part in (demuxer, "hevc") or broken_h264)
