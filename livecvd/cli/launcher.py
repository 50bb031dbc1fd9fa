"""`livecvd launcher`."""

import sys
from typing import Annotated

from livecvd.cli.parameters import Option
from livecvd.errors import tell


def launcher(
    remove: Annotated[bool, Option("--remove", help="Take the entry out again.")] = False,
    at_login: Annotated[
        bool, Option("--at-login", help="An entry that starts the overlay at log-in instead.")
    ] = False,
) -> None:
    """Add livecvd to the application menu, or start its overlay at log-in."""
    from livecvd.window import launcher as entry

    if remove:
        absent = "it did not start at log-in" if at_login else "it was not in your application menu"
        message = f"removed {path}" if (path := entry.remove(at_login=at_login)) else absent
    elif at_login:
        message = f"the overlay starts at log-in from now on, by {entry.add(at_login=True)}"
    else:
        message = f"added to your application menu, as {entry.add()}"
        if sys.platform == "darwin":
            message += "; for the camera and the screen, start livecvd in Terminal or use the app"
    tell(message)
