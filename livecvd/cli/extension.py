"""`livecvd extension`."""

from typing import Annotated

from livecvd.cli.parameters import Option
from livecvd.errors import tell


def extension(
    remove: Annotated[bool, Option("--remove", help="Take it out again.")] = False,
) -> None:
    """Install the Shell extension that the overlay needs on GNOME with Wayland."""
    from livecvd.gnome import installation, link

    if remove:
        tell("removed the extension" if installation.remove() else "no extension was installed")
    else:
        installation.install()
        tell(f"installed the extension in {installation.folder()}")
        tell(link.next_step())
