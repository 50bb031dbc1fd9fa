"""`livecvd convert` and `livecvd simulate`: videos and stills."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Annotated

from livecvd.cli.parameters import Argument, Option
from livecvd.cli.shared import Overwrite, announce, with_options
from livecvd.errors import UserError, either, tell
from livecvd.methods import GRAY_METHODS
from livecvd.options import Options

if TYPE_CHECKING:
    from livecvd.files.batch import Job
    from livecvd.files.convert import Converter

EXIT_FAILED, EXIT_DAMAGED = 1, 3


def _flag(metavar: str, text: str, *flags: str) -> object:
    return Option(*flags, metavar=metavar, help=text)


Names = Annotated[
    list[str],
    Argument(
        metavar="IN",
        help="Videos, stills or folders of them. Without -o, the last of two or more names is "
        "the output.",
    ),
]
Output = Annotated[
    str | None,
    _flag(
        "OUT",
        "A folder, or a file named for its format. [default: a new name beside IN]",
        "-o",
        "--output",
    ),
]
Codec = Annotated[
    str | None, _flag("NAME", "h264, hevc, vp9, av1, prores, or ffv1 (lossless, in .mkv).")
]
Crf = Annotated[float | None, _flag("N", "Video quality; lower is better. [default: 18 for h264]")]
Preset = Annotated[
    str | None, _flag("NAME", "From ultrafast to veryslow, which is smaller. [default: veryfast]")
]
Chroma = Annotated[
    str | None,
    _flag(
        "420|422|444",
        "Color resolution of a video. 444 keeps thin colored lines, but not every player shows it.",
    ),
]
Fps = Annotated[
    float | None,
    _flag("N", "Frames a second of a numbered sequence, such as frame%04d.png. [default: 25]"),
]


@with_options()
def convert(
    names: Names,
    options: Options,
    output: Output = None,
    codec: Codec = None,
    crf: Crf = None,
    preset: Preset = None,
    chroma: Chroma = None,
    fps: Fps = None,
    gray: Annotated[
        str | None, _flag("NAME", f"Convert to gray instead, by {either(GRAY_METHODS)}.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Recolor videos and stills, keeping sound, subtitles and timing."""
    from livecvd.files.convert import Converter
    from livecvd.files.writing.quality import Quality

    options, quality = replace(options, gray=gray), Quality(codec, crf, preset, chroma)
    _convert_all(Converter(options, quality, overwrite, fps=fps), names, output)


@with_options(leave_out=("method", "strength", "simulate", "smoothing"))
def simulate(
    names: Names,
    options: Options,
    output: Output = None,
    codec: Codec = None,
    crf: Crf = None,
    preset: Preset = None,
    chroma: Chroma = None,
    fps: Fps = None,
    overwrite: Overwrite = False,
) -> None:
    """Write videos and stills as a color-blind viewer sees them.

    Nothing is recolored. For the recolored picture as seen, use 'livecvd convert --simulate'.
    """
    from livecvd.files.convert import Converter
    from livecvd.files.writing.quality import Quality

    as_seen = replace(options, method="none", simulate=True)
    quality = Quality(codec, crf, preset, chroma)
    _convert_all(Converter(as_seen, quality, overwrite, fps=fps), names, output)


def _convert_all(converter: "Converter", names: list[str], output: str | None) -> None:
    from livecvd.backends import open_backend
    from livecvd.files.batch import plan

    options = converter.options
    open_backend(options.backend, options.threads)  # refuse a missing one once, not for each file
    batch = plan(names, output, options, converter.quality, overwrite=converter.overwrite)
    converter = replace(converter, inputs=batch.inputs, keep_replaced=batch.may_be_slip)
    announce_once = cache(partial(announce, options))
    count = len(batch.jobs) + len(batch.failures)
    if count == 1 and batch.failures:
        raise batch.failures[0]
    for message in (*batch.notes, *batch.failures):
        tell(str(message))
    if count == 1:
        sys.exit(_convert_one(converter, batch.jobs[0], announce_once))
    outcomes = Counter({EXIT_FAILED: len(batch.failures)})
    for job in batch.jobs:
        try:
            outcomes[_convert_one(converter, job, announce_once)] += 1
        except UserError as error:
            tell(str(error) if str(job.source) in str(error) else f"{job.source}: {error}")
            outcomes[EXIT_FAILED] += 1
    failed, damaged = outcomes[EXIT_FAILED], outcomes[EXIT_DAMAGED]
    summary = f"converted {count - failed} of {count} files"
    summary += f" into {batch.folder}" * bool(batch.folder and failed < count)
    tell(summary + f"; {damaged} damaged" * bool(damaged) + f"; {failed} failed" * bool(failed))
    sys.exit(EXIT_FAILED if failed else EXIT_DAMAGED if damaged else 0)


def _convert_one(converter: "Converter", job: "Job", announce_once: Callable[[], None]) -> int:
    source, output = job
    with _progress_bar(source.name, announce_once) as progress:
        report = converter.convert(source, output, progress)
    announce_once()
    for note in report.notes:
        tell(f"{source}: {note}")
    if report.replaced:
        tell(report.replaced)
    if report.damaged:
        tell(f"warning: {source} is damaged or truncated; {output} has what could be decoded")
        return EXIT_DAMAGED
    tell(f"wrote {output}")
    return 0


@contextmanager
def _progress_bar(
    name: str, announce_once: Callable[[], None]
) -> Iterator[Callable[[float, float | None], None]]:
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(name, total=None)

        def show(done: float, total: float | None) -> None:
            announce_once()  # whoever watches can stop a long run that has the wrong settings
            bar.update(task, completed=done, total=total)

        yield show
