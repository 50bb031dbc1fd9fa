"""Making test videos and reading them back with the system's FFmpeg, which is not PyAV's.

Starting that program costs more than most tests do, so its results are kept by their inputs.
"""

import hashlib
import json
import shlex
import shutil
import struct
import subprocess
from pathlib import Path

import av
import numpy as np
import PIL.Image
from PIL import ImageCms
from PIL.ImageSequence import Iterator as Frames

from livecvd.files.convert import Converter
from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.quality import Quality
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options
from tests.support import require

# Small drawings of our own, in files of kinds that are easy to get wrong.
SAMPLES = Path(__file__).parent / "files" / "samples"
MOVING = "-f lavfi -i testsrc2=s=96x64:r=25:d=1"
# Silence, then a tone from half a second on.
BEEP = "-f lavfi -i aevalsrc='gte(t\\,0.5)*sin(2*PI*440*t)/2':s=48000:d=1"
COLORS = np.array(
    [
        [(255, 0, 0), (0, 255, 0), (0, 0, 255), (230, 130, 30)],
        [(0, 0, 0), (255, 255, 255), (128, 128, 128), (60, 140, 90)],
    ],
    np.uint8,
)


_RESULTS = {}
_LONGEST_KEPT = 1 << 20


def _run(program, *arguments, output=None):
    """What it prints, or what it writes to `output`. Inputs are the arguments that are paths."""
    require(shutil.which(program), f"{program} is not installed")
    words = [f"file:{word}" if isinstance(word, Path) else word for word in arguments]
    key = program, output and output.suffix, *map(_identity, arguments)
    if key in _RESULTS:
        return _RESULTS[key]
    command = [program, "-v", "error", *words, *([f"file:{output}"] if output else [])]
    result = subprocess.run(command, capture_output=True)
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    data = output.read_bytes() if output else result.stdout
    if len(data) < _LONGEST_KEPT:
        _RESULTS[key] = data
    return data


def _identity(word):
    return (
        (word.suffix, hashlib.sha1(word.read_bytes()).digest()) if isinstance(word, Path) else word
    )


def ffmpeg(command, output, *inputs):
    """Run FFmpeg on the input files and then the words of `command`; give the output's path."""
    flags = [word for path in inputs for word in ("-i", Path(path))]
    output.write_bytes(_run("ffmpeg", "-y", *flags, *shlex.split(command), output=output))
    return output


def probe(path, *flags):
    flags = flags or ("-show_streams", "-show_format", "-show_chapters")
    return json.loads(_run("ffprobe", "-of", "json", *flags, Path(path)))


def tracks(path, kind):
    return [stream for stream in probe(path)["streams"] if stream["codec_type"] == kind]


def frame_times(path):
    """By plain PyAV, since nearly every test asks for these."""
    with av.open(f"file:{path}") as container:
        cover = av.stream.Disposition.attached_pic
        track = next(s for s in container.streams.video if not s.disposition & cover)
        return np.array([frame.time for frame in container.decode(track)])


def raw(path, flags):
    return _run("ffmpeg", "-i", Path(path), *shlex.split(flags), "-")


def pictures(path, filters="null", count=1000):
    """Upright RGB frames, count × height × width × 3, by the file's own color tags."""
    scale = "scale=flags=bicubic+accurate_rnd+full_chroma_int"
    data = raw(
        path,
        f"-map 0:V:0 -vsync passthrough -frames:v {count} -vf {filters},{scale} "
        "-pix_fmt rgb24 -c:v ppm -f image2pipe",
    )
    _, size, _, _ = data[:32].split(b"\n", 3)
    width, height = map(int, size.split())
    frames = np.frombuffer(data, np.uint8).reshape(-1, len(size) + 8 + width * height * 3)
    return frames[:, len(size) + 8 :].reshape(-1, height, width, 3).astype(np.int16)


def sound(path, track=0):
    """Mono samples at 8 kHz, placed by their timestamps from the first frame of the picture."""
    flags = f"-copyts -map 0:a:{track} -af aresample=8000:async=1:min_hard_comp=0.002:first_pts=0"
    samples = np.frombuffer(raw(path, f"{flags} -ac 1 -f f32le"), np.float32)
    return samples[round(frame_times(path)[0] * 8000) :]


def beep_time(path, track=0):
    samples = np.abs(sound(path, track))
    assert samples.max() > 0.02
    return np.argmax(samples > samples.max() / 3) / 8000


def patches(path, width=128, height=64):
    """Save `COLORS` as a picture of flat patches."""
    PIL.Image.fromarray(COLORS).resize((width, height), PIL.Image.NEAREST).save(path)
    return path


def patch_colors(picture):
    height, width = picture.shape[:2]
    return picture[height // 4 :: height // 2, width // 8 :: width // 4][:2, :4].astype(np.int16)


def own_video(path, count=25, shape=(64, 96)):
    """A video of noise, which needs no FFmpeg program."""
    random = np.random.default_rng(0)
    with VideoWriter(path, choose_encoding(path), rate=25) as writer:
        for index in range(count):
            writer.write(PackedFrame(random.integers(0, 256, (*shape, 3), np.uint8)), index / 25)
    return path


def convert(source, output, *, method="none", **quality):
    """Convert in this process; `output` is a path, or a name beside the source."""
    output = output if isinstance(output, Path) else source.with_name(output)
    report = Converter(Options(method=method), Quality(**quality)).convert(source, output)
    return output, report


def rgba_frames(path, decoder=""):
    """Frames with their alpha, count × height × width × 4."""
    (track,) = tracks(path, "video")
    flags = ["-c:v", decoder] if decoder else []
    data = _run("ffmpeg", *flags, "-i", path, "-pix_fmt", "rgba", "-f", "rawvideo", "-")
    return np.frombuffer(data, np.uint8).reshape(-1, track["height"], track["width"], 4).astype(int)


def animation_frames(path):
    """By Pillow: RGBA frames, and how many milliseconds each lasts."""
    with PIL.Image.open(path) as image:
        shown = [(np.array(f.convert("RGBA"), int), f.info["duration"]) for f in Frames(image)]
    return np.array([frame for frame, _ in shown]), [duration for _, duration in shown]


def display_p3():
    """LittleCMS's sRGB profile with Display P3's colorants (D50) in place of its own."""
    data = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    for tag, xyz in [
        (b"rXYZ", (0.51512, 0.24120, -0.00105)),
        (b"gXYZ", (0.29198, 0.69225, 0.04189)),
        (b"bXYZ", (0.15710, 0.06657, 0.78407)),
    ]:
        (offset,) = struct.unpack_from(">I", data, data.index(tag) + 4)
        struct.pack_into(">3i", data, offset + 8, *(round(value * 65536) for value in xyz))
    return bytes(data)
