"""`livecvd lut`: the filter as a file for other programs."""

from pathlib import Path
from typing import Annotated

from livecvd.cli.parameters import Argument, Option
from livecvd.cli.shared import Overwrite, announce, with_options
from livecvd.errors import tell
from livecvd.options import Options


@with_options(leave_out=("smoothing", "areas", "backend", "threads"))
def lut(
    output: Annotated[str, Argument(metavar="OUT.cube", help="The file to write.")],
    options: Options,
    source: Annotated[
        str | None,
        Option(
            "--from", metavar="IN", help="A still or video to fit to. [default: a broad palette]"
        ),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write the filter as a .cube file for OBS, mpv, FFmpeg and editors."""

    from livecvd.files.cube import write_cube
    from livecvd.files.input_names import one_input

    subject = None if source is None else one_input(source)
    write_cube(Path(output), options, subject, overwrite=overwrite)
    announce(options)
    tell(f"wrote {output}")
