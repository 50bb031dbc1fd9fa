"""Runs of frames for speed.py to time on: a film, a desktop, a still camera and a page."""

import itertools

import av
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from livecvd.frames.formats import PackedFrame, Yuv420Frame

FULL_HD, UHD = (1080, 1920), (2160, 3840)
RUN_FRAMES = 20
NOISE = 3  # σ, in code values
LINES = ("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728")  # Matplotlib's first four
INKS = ("#d3d7cf", "#d3d7cf", "#4e9a06", "#ef2929", "#fce94f", "#729fcf")  # of the Tango palette
SENTENCE = "The quick brown fox jumps over the lazy dog, and runs on until the line is full. "


def clips(folder):
    """The videos of 1080p or more."""
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() in (".mp4", ".mov", ".mkv", ".webm"):
            with av.open(path) as video:
                if any(s.width * s.height >= np.prod(FULL_HD) for s in video.streams.video[:1]):
                    yield path


def film(paths):
    """From each clip in turn, for ever, so that each run begins with a cut."""

    def runs(path):
        while True:
            with av.open(path) as video:
                frames = video.decode(video=0)
                while run := list(itertools.islice(frames, RUN_FRAMES)):
                    yield run

    return map(next, itertools.cycle([runs(path) for path in paths]))


def desktop(paths):
    """A chart, a terminal and the film at 640 × 360, on a wallpaper in which no row repeats."""
    down, across = np.indices(FULL_HD)[..., None] / 1920
    shades = [30, 60, 110] + down * [90, 40, 60] + across * [40, 70, 30]
    grain = np.random.default_rng(0).random(shades.shape)
    screen = Image.fromarray((shades + grain).astype(np.uint8))
    screen.paste(_chart(1000, 960), (40, 60))
    screen.paste(_text(780, 520, "#300a24", INKS), (1100, 500))
    for run in film(paths):
        for index, frame in enumerate(run):
            screen.paste(frame.reformat(640, 360, "rgb24").to_image(), (1170, 80))
            run[index] = av.VideoFrame.from_image(screen)
        yield run


def still_camera(paths):
    """The film's first frame, with new noise each time."""
    scene, random = converted(next(film(paths))[0], "array", FULL_HD), np.random.default_rng(0)
    noise = random.normal(0, NOISE, 2 * scene.size).round().astype(np.int16)

    def frame():
        noisy = scene + noise[random.integers(scene.size) :][: scene.size].reshape(scene.shape)
        return av.VideoFrame.from_ndarray(noisy.clip(0, 255).astype(np.uint8))

    while True:
        yield [frame() for _ in range(RUN_FRAMES)]


def page(paths):
    """Black text on white, with a blue link now and then."""
    inks = ["black"] * 11 + ["#0645ad"]
    return itertools.repeat(
        [av.VideoFrame.from_image(_text(1920, 1080, "white", inks))] * RUN_FRAMES
    )


def _text(width, height, ground, inks):
    image, font = Image.new("RGB", (width, height), ground), ImageFont.load_default(16)
    for line, top in enumerate(range(10, height - 20, 22)):
        words = (4 * SENTENCE)[line % 20 :][: width // 16 + line * 37 % (width // 18)]
        ImageDraw.Draw(image).text((12, top), words, inks[line % len(inks)], font)
    return image


def _chart(width, height):
    """Drawn at twice the size, for smooth lines."""
    image = Image.new("RGB", (2 * width, 2 * height), "white")
    draw, random = ImageDraw.Draw(image), np.random.default_rng(0)
    for y in range(200, 2 * height - 100, 200):
        draw.line([(160, y), (2 * width - 80, y)], "#dddddd", 2)
        draw.text((60, y - 16), str(y), "black", font_size=28)
    xs = np.linspace(160, 2 * width - 80, 60)
    for index, color in enumerate(LINES):
        ys = 500 + 300 * index + random.normal(0, 25, len(xs)).cumsum()
        draw.line(list(zip(xs, ys, strict=True)), color, 6)
        draw.text((200 + 300 * index, 80), f"series {index + 1}", color, font_size=32)
    return image.reduce(2)


def converted(frame, format, shape):
    """To a frame of livecvd's, an "array" or an "av" frame."""
    height, width = shape
    if format == "yuv420":
        planes = frame.reformat(width, height, "yuv420p").to_ndarray()
        u, v = planes[height:].reshape(2, height // 2, width // 2)
        return Yuv420Frame(planes[:height], u, v, "bt709", full_range=False)
    frame = frame.reformat(width, height, "bgra" if format == "bgra" else "rgb24")
    if format == "av":
        return frame
    pixels = frame.to_ndarray().copy()
    return pixels if format == "array" else PackedFrame(pixels, format)
