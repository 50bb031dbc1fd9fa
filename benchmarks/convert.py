"""Time `livecvd convert` against a plain transcode, and measure its peak memory.

    python benchmarks/convert.py CLIP PHOTO

CLIP is 1080p H.264 footage, which is repeated to the length needed, and PHOTO any photograph, which
is tiled to 24 megapixels. The HDR rows use CLIP as 10-bit HEVC at a phone's bit rate, or the real
clips given with --hdr. Every row of `convert` is a whole process, start-up included, with the same
encoder and settings. Needs the `ffmpeg` program with zscale and x265, and Linux or macOS.
"""

import argparse
import itertools
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

CRF, PRESET = "18", "veryfast"
REPEATABLE = "cpu-independent=1"  # as livecvd/files/writing/encoding.py asks of x264
LIVECVD = (sys.executable, "-m", "livecvd")
FFMPEG = ("ffmpeg", "-v", "error", "-nostdin", "-y")
PARTS = ("sdr", "hlg", "play", "memory", "pq", "ffmpeg")  # the last two only if asked for
TRANSFERS = {"HLG": "arib-std-b67", "PQ": "smpte2084"}
MEGABITS = {1080: 10, 2160: 40}  # a second, about what phones record HDR with at 30 fps
HDR_FRAMES = 60  # that are encoded, and then repeated
MEMORY_FRAMES = 60  # and ten times as many; the encoder's queues are full by then

# PyAV has its own builds of FFmpeg and x264, so this is the transcode that `convert` adds to.
PYAV_TRANSCODE = """
import sys, av
source, output, crf, preset, more = sys.argv[1:]
with av.open(source) as reader, av.open(output, "w") as writer:
    old = reader.streams.video[0]
    options = {"crf": crf, "preset": preset, "x264-params": more}
    new = writer.add_stream("libx264", old.average_rate, options)
    decoder, encoder = old.codec_context, new.codec_context
    encoder.width, encoder.height = decoder.width, decoder.height
    decoder.thread_type = encoder.thread_type = "AUTO"
    for index, frame in enumerate(reader.decode(old)):
        frame.pict_type, frame.pts, frame.time_base = 0, index, 1 / old.average_rate
        writer.mux(new.encode(frame))
    writer.mux(new.encode(None))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(*command: object, folder: Path) -> Cost:
    """This script imports nothing large, since a child's peak memory starts from its parent's."""
    environment = {**os.environ, "LIVECVD_SETTINGS": str(folder / "no-settings.toml")}
    # As for a user, modules are compiled only once.
    environment |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        arguments = list(map(str, command))
        process = subprocess.Popen(arguments, cwd=folder, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(log.read().decode(errors="replace"))
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6)


def repeat_clip(clip: Path, frames: int, output: Path) -> Path:
    flags = ("-stream_loop", -1, "-i", f"file:{clip}", "-map", "0:V:0", "-c", "copy")
    measure(*FFMPEG, *flags, "-frames:v", frames, output, folder=output.parent)
    return output


def as_hdr(clip: Path, name: str, height: int, folder: Path) -> Path:
    """SDR white becomes 400 nits, so that the tone map has highlights to roll off."""
    transfer, output = TRANSFERS[name], folder / f"{name}-{height}.mp4"
    steps = (
        f"zscale=w=-2:h={height}:min=709:pin=709:tin=709:m=2020_ncl:p=2020:t={transfer}:npl=400"
        ":r=tv,format=yuv420p10le"
    )
    flags = ("-i", f"file:{clip}", "-map", "0:V:0", "-frames:v", HDR_FRAMES, "-vf", steps)
    encoder = ("-c:v", "libx265", "-preset", "superfast", "-b:v", f"{MEGABITS[height]}M")
    tags = ("-colorspace", "bt2020nc", "-color_primaries", "bt2020", "-color_trc", transfer)
    measure(*FFMPEG, *flags, *encoder, *tags, output, folder=folder)
    return output


def convert(source: Path, output: str, method: str) -> tuple[object, ...]:
    settings = ("--crf", CRF, "--preset", PRESET) if output.endswith(".mp4") else ()
    return *LIVECVD, "convert", source, output, "-m", method, "--overwrite", *settings


def rivals(source: Path, folder: Path) -> dict[str, tuple[object, ...]]:
    measure(*LIVECVD, "lut", "table.cube", "-m", "daltonize", folder=folder)
    ffmpeg = (*FFMPEG, "-i", source, "-c:v", "libx264", "-crf", CRF, "-preset", PRESET)
    ffmpeg += ("-x264-params", REPEATABLE)
    return {
        "plain transcode, ffmpeg": (*ffmpeg, "out.mp4"),
        "ffmpeg with lut3d": (*ffmpeg, "-vf", "lut3d=table.cube,format=yuv420p", "out.mp4"),
    }


def report_speed(
    title: str, source: Path, others: dict[str, tuple[object, ...]], arguments: argparse.Namespace
) -> None:
    plain = "plain transcode, PyAV"
    commands = {
        plain: (sys.executable, "-c", PYAV_TRANSCODE, source, "out.mp4", CRF, PRESET, REPEATABLE),
        **others,
        **{f"convert -m {name}": convert(source, "out.mp4", name) for name in arguments.methods},
    }
    first = repeat_clip(source, 2, source.with_name("first.mp4"))
    measure(*convert(first, "out.mp4", arguments.methods[0]), folder=source.parent)  # to compile
    # Taking turns spreads a machine's slow spells over all rows.
    runs = [
        {name: measure(*command, folder=source.parent) for name, command in commands.items()}
        for _ in range(arguments.rounds)
    ]
    seconds = {name: statistics.median(run[name].seconds for run in runs) for name in commands}
    cpu = {name: statistics.median(run[name].cpu_seconds for run in runs) for name in commands}
    print(f"\n| {title} | Seconds | Times PyAV's transcode | The same, in processor time |")
    print("|---|---|---|---|")
    for name in commands:
        ratios = f"{seconds[name] / seconds[plain]:.2f} | {cpu[name] / cpu[plain]:.2f}"
        print(f"| {name} | {seconds[name]:.2f} | {ratios} |", flush=True)


def report_play(source: Path, methods: list[str]) -> None:
    """The work that `play` does on a frame before it is painted. This loads what is large."""
    from livecvd.engine.filter import Engine
    from livecvd.files.libav import Keep
    from livecvd.files.reading.video_reader import VideoReader
    from livecvd.options import Options

    with VideoReader(source, Keep(deep=True)) as video:
        start = time.process_time()
        count = sum(1 for _ in video.frames())
        decoding = (time.process_time() - start) / count
        frames = list(itertools.islice(video.frames(), HDR_FRAMES // 2))
    print("\n| Playing 4K HLG | Processor time a frame, ms | Times decoding |\n|---|---|---|")
    print(f"| decoding | {1000 * decoding:.1f} | 1.00 |")
    for method in methods:
        engine, start = Engine(Options(method=method)), time.process_time()
        for index, timed in enumerate([*frames, *frames[::-1]] * 2):
            engine.backend.apply_packed(engine.tables(timed.frame, index / 30), timed.frame)
        cost = (time.process_time() - start) / (4 * len(frames))
        print(f"| tone map and {method}, to BGRA | {1000 * cost:.1f} | {cost / decoding:.2f} |")


def report_memory(clip: Path, photo: Path, frames: int, method: str, folder: Path) -> None:
    tiling = "scale=750:500,loop=63:1,tile=8x8"
    measure(*FFMPEG, "-i", f"file:{photo}", "-vf", tiling, "-q:v", 2, "photo.jpg", folder=folder)
    commands = {
        f"1080p, {count} frames": convert(
            repeat_clip(clip, count, folder / f"{count}.mp4"), "out.mp4", method
        )
        for count in (frames, 10 * frames)
    }
    for ending in ("jpg", "png", "webp"):
        photo_command = convert(folder / "photo.jpg", f"out.{ending}", method)
        commands[f"24-megapixel JPEG to .{ending}"] = photo_command
    print(f"\n| convert -m {method} | Peak memory, MB |\n|---|---|")
    for name, command in commands.items():
        print(f"| {name} | {math.ceil(measure(*command, folder=folder).megabytes)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("clip", type=Path)
    parser.add_argument("photo", type=Path)
    parser.add_argument("--hdr", type=Path, nargs="+", default=[], metavar="CLIP")
    parser.add_argument("--frames", type=int, default=300)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--methods", nargs="+", default=["auto"])
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:-2])
    arguments = parser.parse_args()
    clip, photo, frames = arguments.clip.absolute(), arguments.photo.absolute(), arguments.frames
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = repeat_clip(clip, frames, folder / "source.mp4")
        print(f"{frames} frames, x264 {PRESET} at CRF {CRF}, {os.cpu_count()} cores")
        if "sdr" in arguments.parts:
            others = rivals(source, folder) if "ffmpeg" in arguments.parts else {}
            report_speed("1080p SDR", source, others, arguments)
        kinds = [kind for kind in TRANSFERS if kind.lower() in arguments.parts]
        clips = {path.name: path.absolute() for path in arguments.hdr} or {
            f"1080p {kind}": as_hdr(source, kind, 1080, folder) for kind in kinds
        }
        for title, hdr in clips.items():
            report_speed(title, repeat_clip(hdr, frames, folder / "hdr.mp4"), {}, arguments)
        if "memory" in arguments.parts:
            report_memory(clip, photo, MEMORY_FRAMES, arguments.methods[0], folder)
        if "play" in arguments.parts:
            report_play(as_hdr(source, "HLG", 2160, folder), arguments.methods)


if __name__ == "__main__":
    main()
