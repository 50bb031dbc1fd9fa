"""`livecvd demo`: a built-in scene, before and after."""

from pathlib import Path
from typing import Annotated

from livecvd.cli.parameters import Argument
from livecvd.cli.shared import Overwrite, announce, with_options
from livecvd.errors import tell
from livecvd.options import Options


@with_options(leave_out=("simulate",))
def demo(
    options: Options,
    output: Annotated[
        str | None,
        Argument(
            metavar="OUT",
            help="A video, or a .png for one still. [default: livecvd-demo.mp4]",
        ),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a built-in scene, before and after. Needs no camera or display."""
    from rich.console import Console

    from livecvd.showcase.demo import default_output, write_demo

    path = default_output(overwrite=overwrite) if output is None else Path(output)
    with Console(stderr=True).status("Drawing the demo", spinner="line"):
        write_demo(path, options, overwrite=overwrite)
    announce(options)
    tell(f"wrote {path}; its right half shows what that viewer sees, before and after")
