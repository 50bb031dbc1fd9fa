"""The built-in scene in four labeled panels: before and after, and each as the viewer sees it."""

from dataclasses import replace
from fractions import Fraction
from itertools import count
from pathlib import Path

from livecvd.color.spaces import Image
from livecvd.engine.filter import Engine
from livecvd.errors import UserError, either
from livecvd.files.outputs import staged
from livecvd.files.threaded_stages import ahead
from livecvd.files.writing.encoding import choose_encoding
from livecvd.files.writing.quality import CONTAINERS, Quality
from livecvd.files.writing.still_writer import STILL_FORMATS, write_still
from livecvd.files.writing.video_writer import VideoWriter
from livecvd.frames.captions import labeled_grid
from livecvd.frames.formats import PackedFrame
from livecvd.options import Options
from livecvd.showcase.demo_scene import DURATION, DemoScene

RATE = 30
STILL_TIME = 0.0


class Panels:
    """`panels(time)` is the labeled sheet. Times should rise, as those of any video do."""

    def __init__(self, options: Options) -> None:
        self._scene = DemoScene(options.deficiency, options.model)
        self._recolor = Engine(replace(options, simulate=False))
        self._simulate = Engine(replace(options, method="none", simulate=True))
        viewer = f"a {options.deficiency} viewer"
        if options.severity < 1:
            viewer += f" (severity {options.severity:g})"
        self._captions = (
            "Original",
            f"Original, as seen by {viewer}",
            f"Recolored (method: {options.method})",
            f"Recolored, as seen by {viewer}",
        )

    def __call__(self, time: float) -> Image:
        original = PackedFrame(self._scene(time))
        pictures = []
        for frame in (original, self._recolor.process(original, time)):
            pictures += [frame.pixels, self._simulate.process(frame, time).pixels]
        return labeled_grid(list(zip(self._captions, pictures, strict=True)), columns=2)


def default_output(*, overwrite: bool) -> Path:
    """livecvd-demo.mp4, or the first free name after it."""
    names = (Path(f"livecvd-demo{f'-{n}' * (n > 1)}.mp4") for n in count(1))
    return next(name for name in names if overwrite or not (name.is_symlink() or name.exists()))


def write_demo(path: Path, options: Options, *, overwrite: bool) -> None:
    """Write the video, or a still from it if the name is a picture's."""
    ending = path.suffix.lower()
    if ending in CONTAINERS:
        quick = Quality() if ending == ".gif" else Quality(crf=21, preset="superfast")
        encoding, panels = choose_encoding(path, quick), Panels(options)
        times = [Fraction(index, RATE) for index in range(round(DURATION * RATE))]
        with (
            staged(path, overwrite=overwrite) as file,
            VideoWriter(file, encoding, rate=RATE) as writer,
            ahead(panels(float(time)) for time in times) as sheets,
        ):
            for time, sheet in zip(times, sheets, strict=True):
                writer.write(PackedFrame(sheet), time)
    elif ending in STILL_FORMATS:
        write_still(path, Panels(options)(STILL_TIME), overwrite=overwrite)
    else:
        raise UserError(
            f"cannot write the demo as {path}; end its name in {either(CONTAINERS)} for a video, "
            "or in .png for a still"
        )
