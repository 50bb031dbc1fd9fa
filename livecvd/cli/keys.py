"""The commands that people bind to keys.

They take no arguments, so they run without Typer, and they load nothing that is slow to load.
"""

from livecvd.errors import UnavailableError


def toggle() -> None:
    """Switch a running overlay or window off and on."""
    from livecvd.system import calling

    answers = calling.send(calling.TOGGLE)
    if not answers:
        raise UnavailableError("no overlay or window is running; start one with 'livecvd overlay'")
    if not all(answers):
        raise UnavailableError("livecvd is running but does not answer; quit it and start it again")
