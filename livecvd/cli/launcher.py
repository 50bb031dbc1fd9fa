"""`livecvd launcher`."""

import sys
from typing import Annotated

import typer


def launcher(
    remove: Annotated[bool, typer.Option("--remove", help="Take the entry out again.")] = False,
) -> None:
    """Add livecvd to the application menu, to start it with no terminal."""
    from livecvd.window import launcher as entry

    if not remove:
        message = f"added to your application menu, as {entry.add()}"
        if sys.platform == "darwin":
            message += "; for the camera and the screen, start livecvd in Terminal or use the app"
    elif removed := entry.remove():
        message = f"removed {removed}"
    else:
        message = "it was not in your application menu"
    typer.echo(f"livecvd: {message}", err=True)
